"""As each part lies on the bed, does anything start in the air, or overhang without a bridge?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from manifold3d import JoinType

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized
from epicycle.profiles.outline import polar

from ...graph.findings import Code, Finding, warning
from ...parts.body import Body
from ...parts.part import one_of_each
from ...parts.triangles import manifold, triangles
from ..measuring.scene import Scene

LEDGE = 1.2
"""How far a layer may stand out over the one under it, mm: three lines of a common nozzle."""

LONGEST_BRIDGE = 25.0
STEEPEST = np.radians(50)
SLOPE_STEP = 1.0
"""The height over which a slope at STEEPEST stands out by LEDGE, mm."""

ROOF = 2.5
"""The height of the steep part of a round hole that can just be bridged, mm."""

_BRIDGE_WAYS = polar(1.0, np.pi * np.arange(36) / 36)
_OFF_FACE = 1e-3


def overhang_findings(scene: Scene) -> Iterator[Finding]:
    if not scene.train.needs_bridges:
        return
    for part in one_of_each(part for part in scene.parts if part.is_printable):
        if found := _overhang(part.body, scene.train.tolerance, part.upside_down):
            height, size, afloat = found
            how = "starts in the air" if afloat else "overhangs with no bridge"
            message = f"{size:.0f} mm² of {part.name} {how}, {height:.1f} mm above the bed."
            remedy = "Print it with support there."
            yield warning(Code.OVERHANG, message, part.name, value=size, limit=0, remedy=remedy)


@memoized
def _overhang(body: Body, tolerance: float, upside_down: bool) -> tuple[float, float, bool] | None:
    """Return the lowest overhang's height over the bed, its area, and whether it starts in air."""
    mesh, solid, sense = triangles(body, tolerance), manifold(body, tolerance), 1 - 2 * upside_down
    normals, heights = mesh.areas(), sense * mesh.vertices[:, 2][mesh.faces]
    bed = heights.min()
    hanging = -sense * normals[:, 2] > np.sin(STEEPEST) * np.linalg.norm(normals, axis=1)
    lows, highs = heights[hanging].min(axis=1), heights[hanging].max(axis=1)
    flat = highs - lows < _OFF_FACE
    steps = [(z - _OFF_FACE, z + _OFF_FACE) for z in np.unique(lows[flat].round(5))]
    firsts, lasts = ((each[~flat] - bed) // SLOPE_STEP for each in (lows, highs))
    spans = set(zip(firsts, lasts, strict=True))
    sloping = {step for first, last in spans for step in range(int(first), int(last) + 1)}
    steps += [(z + 2 * _OFF_FACE, z + SLOPE_STEP) for z in bed + SLOPE_STEP * np.array([*sloping])]
    for low, high in sorted(step for step in steps if step[0] > bed):
        under, over = solid.slice(sense * low), solid.slice(sense * high)
        added = (over - under).simplify(tolerance / 10)  # a sliver can turn an offset inside out
        if added.offset(-LEDGE / 4, JoinType.Miter).is_empty():
            continue
        near = added.hull().offset(2 * LEDGE, JoinType.Miter)
        for island in (over ^ near).decompose():
            if (island ^ under).is_empty():
                return high - bed, island.area(), True
        held = (under ^ near).simplify(tolerance).offset(LEDGE + 2 * tolerance, JoinType.Round)
        if high - low > 3 * _OFF_FACE:  # the roof of a round hole closes a little higher up
            over += solid.slice(sense * (high + ROOF))
        for piece in (added - held).decompose():
            if not _is_bridged(piece, under, over):
                return high - bed, piece.area(), False
    return None


def _runs(points: Array, shape: Any) -> Array:
    """Return the distances (points, ways, 2) to the shape's nearest edge, forward and back."""
    # Each loop is closed, and a row of NaN keeps it from the next.
    loops = (np.vstack([loop, loop[:1], [np.nan] * 2]) for loop in shape.to_polygons())
    corners, across = np.concatenate(list(loops)), _BRIDGE_WAYS[:, ::-1] * (-1, 1)
    runs = np.full((len(points), len(_BRIDGE_WAYS), 2), np.inf)
    for point, found in zip(points, runs, strict=True):
        seen = corners - point
        beside = across @ seen.T
        way, edge = np.nonzero((beside[:, :-1] * beside[:, 1:] <= 0) & (np.diff(beside) != 0))
        share = beside[way, edge] / (beside[way, edge] - beside[way, edge + 1])
        hits = seen[edge] + share[:, None] * (seen[edge + 1] - seen[edge])
        along = np.sum(hits * _BRIDGE_WAYS[way], axis=1)
        np.minimum.at(found, (way, (along < 0).astype(int)), np.where(along, abs(along), np.inf))
    return runs


def _is_bridged(piece: Any, under: Any, over: Any) -> bool:
    """Tell whether straight bridges in one direction, as a slicer lays them, cover the piece."""
    inside = piece.offset(-LEDGE / 6, JoinType.Miter)
    if inside.area() < LEDGE**2 / 2:
        return True
    start = np.concatenate(inside.to_polygons())
    points = start[:: max(1, len(start) // 12)]
    middle = np.mean(start, axis=0)
    if not (inside ^ type(inside).square((0.01, 0.01)).translate(middle)).is_empty():
        points = np.vstack([points, middle])
    near = piece.offset(LONGEST_BRIDGE, JoinType.Miter).hull()
    supports, ends = _runs(points, under ^ near), _runs(points, over ^ near)
    spans = np.where(supports <= ends + _OFF_FACE, supports, np.inf).sum(axis=-1)
    return bool(spans.max(axis=0).min() <= LONGEST_BRIDGE)
