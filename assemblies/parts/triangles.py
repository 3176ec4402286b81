"""Triangles straight from a body's walls: closed by construction, within an absolute tolerance."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Outline, polar, rotated

from ..graph.findings import InputError
from ..graph.motion import rigid
from ..graph.train import COARSEST_TOLERANCE, Train
from .body import Body, ConeWall, Part, Station, Wall, blend

Indexes = NDArray[np.int64]

MOST_TRIANGLES = 2_000_000
"""On the different gears of one set. Checking that many takes under 1 GB."""


class Tube(NamedTuple):
    """A wall's triangles, facing away from its axis, and the counterclockwise loops at its ends."""

    vertices: Array
    faces: Indexes
    ends: tuple[Indexes, Indexes]


def _quads(grid: Indexes, *, closed: bool = True) -> Indexes:
    """Two triangles for each cell of a grid (..., rows, columns) of vertex numbers."""
    here, beside = (grid, np.roll(grid, -1, axis=-1)) if closed else (grid[..., :-1], grid[..., 1:])
    corners = here[..., :-1, :], beside[..., :-1, :], beside[..., 1:, :], here[..., 1:, :]
    return np.stack([corners[index] for index in (0, 1, 2, 0, 2, 3)], axis=-1).reshape(-1, 3)


def _layers(lower: Station, upper: Station, below: Array, above: Array, tolerance: float) -> int:
    """How many layers keep the triangles of a twisted or tapered band within `tolerance` of it."""
    twist = abs(upper.angle - lower.angle)
    radii = np.hypot(*below.T)
    # A twisted quad leaves its diagonal by a quarter of its warp, and a helix its chord by r φ² /
    # 8.
    edges = np.diff(below * lower.scale, axis=0), np.diff(above * upper.scale, axis=0)
    lengths = np.maximum(np.hypot(*edges[0].T), 1e-12)
    turning = np.abs(edges[0][:, 0] * edges[1][:, 1] - edges[0][:, 1] * edges[1][:, 0]) / lengths
    warp, sag = np.max(lengths * twist + turning) / 4, np.max(radii) * twist**2 / 8
    return max(
        1, int(np.ceil((warp + np.sqrt(warp**2 + 4 * sag * tolerance)) / (2 * tolerance) - 1e-9))
    )


@lru_cache(maxsize=512)
def _grid(wall: Wall, tolerance: float) -> tuple[dict[Outline, Array], list[int]]:
    """The points of each of a wall's outlines, and the layers between each two stations."""
    first = wall.stations[0]
    outlines = list(dict.fromkeys(station.outline for station in wall.stations))
    straight = len(outlines) == 1 and all(station.angle == first.angle for station in wall.stations)
    across = tolerance if straight and not wall.teeth else tolerance / 2
    shares = [
        max(options, key=len)
        for options in zip(*(outline.shares(across) for outline in outlines), strict=True)
    ]
    loops = {outline: outline.sampled(shares) for outline in outlines}
    period = len(loops[first.outline]) // first.outline.repeats + 1
    return loops, [
        _layers(low, high, loops[low.outline][:period], loops[high.outline][:period], tolerance / 2)
        for low, high in pairwise(wall.stations)
    ]


def _count(walls: Iterable[Wall], tolerance: float) -> int:
    grids = (_grid(wall, tolerance) for wall in walls)
    return sum(2 * len(next(iter(loops.values()))) * sum(layers) for loops, layers in grids)


def refuse_too_many(train: Train, parts: Iterable[Part]) -> None:
    """Before any are made: gears that are measured against each other have to fit in memory."""
    stages: dict[int, set[Wall]] = {}
    for part in parts:
        for name, wall in part.wheels.items():
            stages.setdefault(train.wheels[name].stage, set()).add(wall)
    for walls in stages.values():
        if (count := _count(walls, train.tolerance)) > MOST_TRIANGLES:
            coarsest = COARSEST_TOLERANCE * min(
                wheel.gear.module for wheel in train.wheels.values()
            )
            options = (float(f"{size:.2g}") for size in train.tolerance * 1.25 ** np.arange(1, 26))
            enough = (t for t in options if t <= coarsest and _count(walls, t) <= MOST_TRIANGLES)
            advice = (
                f"Give tolerance = {size:g}, or lower" if (size := next(enough, 0)) else "Lower"
            )
            raise InputError(
                f"tolerance: at {train.tolerance:g} mm these teeth need {count:,} triangles, and "
                f"the limit is {MOST_TRIANGLES:,}. {advice} the width or the helix."
            )


def _tube(wall: Wall, tolerance: float) -> Tube:
    loops, layers = _grid(wall, tolerance)
    rows: list[Array] = []
    for (lower, upper), count in zip(pairwise(wall.stations), layers, strict=True):
        below, above = loops[lower.outline], loops[upper.outline]
        rows.append(blend(lower, upper, below, above, np.linspace(0, 1, count + 1)[bool(rows) :]))
    vertices = np.concatenate(rows)
    grid = np.arange(vertices.size // 3).reshape(vertices.shape[:2])
    return Tube(vertices.reshape(-1, 3), _quads(grid), (grid[0], grid[-1]))


def _cone_tube(wall: ConeWall, tolerance: float) -> Tube:
    """The flanks are flat strips toward the apex; each end is a ladder across every tooth."""
    gear, outline = wall.gear, wall.gear.outline()
    shares = outline.shares(tolerance / 3)
    tip = next(index for index, segment in enumerate(outline.segments) if segment.name == "tip")
    shares[tip + 1 : 2 * tip + 1] = [1 - at[::-1] for at in reversed(shares[:tip])]
    rising = np.concatenate(
        [
            segment.points(at[:-1])
            for segment, at in zip(outline.segments[:tip], shares, strict=False)
        ]
    )
    radii, sides = np.hypot(*rising.T), np.arctan2(rising[:, 1], rising[:, 0])
    widest = max(gear.pitch_radius, np.max(np.abs(wall.stations[-1].polygon)))
    columns = int(np.ceil(-2 * sides[0] / np.sqrt(4 * tolerance / widest))) + 1
    shares[tip] = np.linspace(0, 1, columns + 1)
    loop, rows = outline.period(shares), len(rising)
    ladder = polar(radii[:, None], sides[:, None] * (1 - 2 * shares[tip][1:-1]))
    one = wall.outer(np.concatenate([loop, ladder.reshape(-1, 2)]))
    inside = len(loop) + np.arange(rows * (columns - 1)).reshape(rows, -1)
    left = np.arange(rows)[:, None]
    tooth = np.vstack(
        [np.hstack([left, inside, 2 * rows + columns - left]), rows + np.arange(columns + 1)]
    )
    foot = np.concatenate([tooth[0], np.arange(2 * rows + columns + 1, len(loop))])
    azimuths = np.arctan2(one[foot, 1], one[foot, 0])
    turns = 2 * np.pi * np.arange(gear.teeth)[:, None] / gear.teeth
    size = len(one) + len(foot)
    vertices, faces, loops, ends = [], [], [], []
    for end, (station, scale) in enumerate(
        zip(wall.stations, (gear.inner_scale, 1.0), strict=True)
    ):
        rim = np.column_stack(
            [polar(np.hypot(*station.polygon[0]), azimuths), np.full(len(foot), station.z)]
        )
        vertices.append(rotated(np.concatenate([one * scale, rim]), turns).reshape(-1, 3))
        starts = size * (end * gear.teeth + np.arange(gear.teeth)[:, None])
        ends.append((starts + len(one) + np.arange(len(foot))).ravel())
        loops.append((starts + np.arange(len(loop))).ravel())
        skin = np.concatenate(
            [
                _quads(starts[..., None] + tooth, closed=False),
                _quads(np.stack([ends[-1], (starts + foot).ravel()])),
            ]
        )
        faces.append(skin[:, ::-1] if end else skin)
    return Tube(
        np.concatenate(vertices),
        np.concatenate([*faces, _quads(np.stack(loops))]),
        (ends[0], ends[1]),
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
        tube = _cone_tube(wall, tolerance) if isinstance(wall, ConeWall) else _tube(wall, tolerance)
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
    if not body.drills:
        return trimesh.Trimesh(vertices, np.concatenate(faces), process=False)
    solid = to_manifold(vertices, np.concatenate(faces))
    for drill in body.drills:
        sides = 4 * int(np.ceil(np.pi / 2 / np.sqrt(16 * tolerance / drill.diameter)))
        place = rigid(z=drill.z, turn=drill.direction, tilt=90) @ rigid(
            z=drill.start, turn=180 / sides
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
