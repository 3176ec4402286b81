"""Triangles straight from walls: closed by construction, within an absolute tolerance."""

from collections.abc import Sequence
from typing import Any

import manifold3d
import numpy as np

from epicycle.profiles.triangles import Triangles
from epicycle.profiles.wall import Wall

from ..graph.rigid import rigid
from .body import Cap, Drill


def to_manifold(mesh: Triangles) -> Any:
    """Return a manifold of copied arrays, since manifold3d takes none read-only or out of order."""
    faces = np.array(mesh.faces, dtype=np.uint64, order="C")
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices, order="C"), faces))


def triangles_of(solid: Any) -> Triangles:
    mesh = solid.to_mesh64()
    vertices = np.array(mesh.vert_properties)[:, :3]
    return Triangles(vertices=vertices, faces=np.array(mesh.tri_verts, dtype=np.int64))


def capped(walls: Sequence[Wall], caps: Sequence[Cap], tolerance: float) -> Triangles:
    """Return the triangles of the walls, and of the flat faces between their ends."""
    points, faces, ends, count = [], [], [], 0
    for wall in walls:
        tube = wall.tube(tolerance)
        points.append(tube.vertices)
        faces.append(count + (tube.faces[:, ::-1] if wall.hole else tube.faces))
        ends.append([count + loop for loop in tube.ends])
        count += len(tube.vertices)
    vertices = np.concatenate(points)
    for cap in caps:
        loops = [ends[cap.outer.wall][cap.outer.section]]
        loops += [ends[end.wall][end.section][::-1] for end in cap.inner]
        flat = np.concatenate(loops)[manifold3d.triangulate([vertices[loop, :2] for loop in loops])]
        faces.append(flat if cap.faces_up else flat[:, ::-1])
    return Triangles(vertices=vertices, faces=np.concatenate(faces))


def drilled(
    whole: Triangles, cuts: Sequence[Triangles], drills: Sequence[Drill], tolerance: float
) -> Triangles:
    """Return what the cuts and the drills leave."""
    solid = to_manifold(whole)
    for cut in cuts:
        solid -= to_manifold(cut)
    for drill in drills:
        sides = 4 * int(np.ceil(np.pi / 2 / np.sqrt(16 * tolerance / drill.diameter)))
        tool = manifold3d.Manifold.cylinder(drill.length, drill.diameter / 2, -1, sides)
        solid -= tool.transform((drill.frame @ rigid(turn=180 / sides))[:3])
    # Slivers would not survive an STL's single precision.
    return triangles_of(solid.simplify(tolerance / 20))
