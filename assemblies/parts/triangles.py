"""Triangles straight from a body's walls: closed by construction, within an absolute tolerance."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import manifold3d
import numpy as np
import trimesh

from epicycle.profiles.involute import Array
from epicycle.profiles.wall import Indexes, Wall

from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.rigid import rigid
from ..graph.train import COARSEST_TOLERANCE
from .body import Body, Part

MOST_TRIANGLES = 2_000_000
"""On the different gears of one set. Checking that many takes under 1 GB."""


def _count(walls: Iterable[Wall], tolerance: float) -> int:
    return sum(wall.triangle_count(tolerance) for wall in walls)


def refuse_too_many(train: Train, parts: Iterable[Part]) -> None:
    """Before any are made: gears that are measured against each other have to fit in memory."""
    stages: dict[int, set[Wall]] = {}
    for part in parts:
        for name, wall in part.wheels.items():
            stages.setdefault(train.wheels[name].stage, set()).add(wall)
    for walls in stages.values():
        if (count := _count(walls, train.tolerance)) > MOST_TRIANGLES:
            coarsest = COARSEST_TOLERANCE * min(train.modules)
            options = (float(f"{size:.2g}") for size in train.tolerance * 1.25 ** np.arange(1, 26))
            enough = (t for t in options if t <= coarsest and _count(walls, t) <= MOST_TRIANGLES)
            advice = (
                f"Give tolerance = {size:g}, or lower" if (size := next(enough, 0)) else "Lower"
            )
            raise InputError(
                f"tolerance: at {train.tolerance:g} mm these teeth need {count:,} triangles, and "
                f"the limit is {MOST_TRIANGLES:,}. {advice} the width or the helix.",
                "tolerance",
            )


def to_manifold(vertices: Array, faces: Indexes) -> Any:
    return manifold3d.Manifold(
        manifold3d.Mesh64(
            np.ascontiguousarray(vertices), np.ascontiguousarray(faces, dtype=np.uint64)
        )
    )


@lru_cache(maxsize=128)
def triangles(body: Body, tolerance: float) -> trimesh.Trimesh:
    """The mesh that is checked and then written. It is shared: do not change it."""
    points, faces, ends, count = [], [], [], 0
    for wall in body.walls:
        tube = wall.tube(tolerance)
        points.append(tube.vertices)
        faces.append(count + (tube.faces[:, ::-1] if wall.hole else tube.faces))
        ends.append([count + loop for loop in tube.ends])
        count += len(tube.vertices)
    vertices = np.concatenate(points)
    for cap in body.caps:
        loops = [
            ends[cap.outer.wall][cap.outer.station],
            *(ends[end.wall][end.station][::-1] for end in cap.inner),
        ]
        flat = np.concatenate(loops)[manifold3d.triangulate([vertices[loop, :2] for loop in loops])]
        faces.append(flat if cap.faces_up else flat[:, ::-1])
    if not body.drills and not body.cuts:
        return trimesh.Trimesh(vertices, np.concatenate(faces), process=False)
    solid = to_manifold(vertices, np.concatenate(faces))
    for cut in body.cuts:
        solid -= manifold(Body((cut,)), tolerance)
    for drill in body.drills:
        sides = 4 * int(np.ceil(np.pi / 2 / np.sqrt(16 * tolerance / drill.diameter)))
        place = rigid(z=drill.z, turn=drill.direction, tilt=90) @ rigid(
            y=drill.aside, z=drill.start, turn=180 / sides
        )
        solid -= manifold3d.Manifold.cylinder(
            drill.end - drill.start, drill.diameter / 2, -1, sides
        ).transform(place[:3])
    mesh = solid.simplify(
        tolerance / 20
    ).to_mesh64()  # slivers would not survive an STL's single precision
    return trimesh.Trimesh(
        np.array(mesh.vert_properties)[:, :3],
        np.array(mesh.tri_verts, dtype=np.int64),
        process=False,
    )


@lru_cache(maxsize=128)
def manifold(body: Body, tolerance: float) -> Any:
    """The same triangles, for exact intersections and distances."""
    mesh = triangles(body, tolerance)
    return to_manifold(np.array(mesh.vertices), mesh.faces)


def placed_vertices(body: Body, matrix: Array, tolerance: float) -> Array:
    """The vertices of the body's triangles, moved by a 4x4 matrix."""
    vertices = np.asarray(triangles(body, tolerance).vertices)
    return np.asarray(vertices @ matrix[:3, :3].T + matrix[:3, 3])


def is_solid(mesh: trimesh.Trimesh) -> bool:
    """Whether every edge is run once in each direction, around a positive volume."""
    faces, count = np.asarray(mesh.faces), len(mesh.vertices)
    ahead = np.roll(faces, -1, axis=1)
    forth, back = (
        np.sort(faces * count + ahead, axis=None),
        np.sort(ahead * count + faces, axis=None),
    )
    x, y, z = np.asarray(mesh.vertices).T[:, faces.T]
    areas = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    return bool(
        np.array_equal(forth, back) and np.all(np.diff(forth)) and areas @ z.sum(axis=0) > 0
    )
