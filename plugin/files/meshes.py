"""Triangle files: STL for printing, and GLB for viewing."""

from collections.abc import Sequence

import numpy as np
import trimesh
from trimesh.exchange.gltf import export_glb
from trimesh.exchange.stl import export_stl
from trimesh.visual.material import PBRMaterial

from epicycle.assemblies.parts.body import COLORS
from epicycle.assemblies.parts.plates import Placed
from epicycle.assemblies.parts.triangles import placed_vertices, triangles


def stl(placed: Sequence[Placed], tolerance: float) -> bytes:
    """Binary, in mm."""
    meshes = [
        trimesh.Trimesh(
            placed_vertices(part.body, matrix, tolerance),
            triangles(part.body, tolerance).faces,
            process=False,
        )
        for part, matrix in placed
    ]
    return bytes(export_stl(meshes[0] if len(meshes) == 1 else trimesh.util.concatenate(meshes)))


def glb(placed: Sequence[Placed], tolerance: float) -> bytes:
    """In meters with Y up, as glTF wants it."""
    to_gltf = np.array([[0.001, 0, 0, 0], [0, 0, 0.001, 0], [0, -0.001, 0, 0], [0, 0, 0, 1]])
    scene, names = trimesh.Scene(base_frame="epicycle train"), {}
    for part, matrix in placed:
        if part.body not in names:
            source, names[part.body] = triangles(part.body, tolerance), part.name
            linear = [(channel / 255) ** 2.2 for channel in bytes.fromhex(COLORS[part.role][1:])]
            visual = trimesh.visual.TextureVisuals(
                material=PBRMaterial(
                    name=part.role,
                    baseColorFactor=[*linear, 1.0],
                    metallicFactor=0.1,
                    roughnessFactor=0.6,
                )
            )
            scene.geometry[part.name] = trimesh.Trimesh(
                source.vertices, source.faces, visual=visual, process=False
            )
        scene.graph.update(frame_to=part.name, matrix=to_gltf @ matrix, geometry=names[part.body])
    return bytes(export_glb(scene, include_normals=False))
