"""Rolling two gears whose axes are not parallel, by booleans on their triangles."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from manifold3d import Manifold

from ...graph import Mesh
from ...graph.rigid import rigid, seen_from, transformed
from ...parts.part import Part
from ...parts.triangles import manifold, triangles
from .scene import Scene, overlap

POSES_IN_SPACE = 6


def _within_reach(scene: Scene, part: Part, mate: Part, swing: float) -> Any:
    """Return, in its own frame, all of a part that can meet its mate within `swing` radians."""
    tolerance = scene.train.tolerance
    own, other = (triangles(each.body, tolerance).vertices for each in (part, mate))
    between = seen_from(*(scene.shafts[each.shaft] @ each.location for each in (mate, part)))
    radius, low, high = np.hypot(*other[:, :2].T).max(), other[:, 2].min(), other[:, 2].max()
    seen = transformed(own, between)
    slack = min(swing, 2.0) * np.hypot(*own[:, :2].T) + max(scene.train.modules) / 2
    is_near = (np.hypot(*seen[:, :2].T) < radius + slack) & (low - slack < seen[:, 2])
    near = own[is_near & (seen[:, 2] < high + slack)]
    solid = manifold(part.body, tolerance)
    # Few vertices may stand for long faces, which a box around them would cut.
    if not 0 < len(near) < len(own) / 2:
        return solid
    corner, size = near.min(axis=0) - 1.0, np.ptp(near, axis=0) + 2.0
    corner[2], size[2] = own[:, 2].min() - 1.0, np.ptp(own[:, 2]) + 2.0
    return solid ^ Manifold.cube(size).translate(corner)


def in_space(
    scene: Scene, mesh: Mesh, first: Part, second: Part
) -> tuple[float, tuple[float, float]]:
    """Return the least gap, and the least and most backlash, mm."""
    train, (gear, mate) = scene.train, scene.train.mates(mesh)
    tolerance, half, radius = train.tolerance, mesh.backlash / 2, train.geometry(mesh).play_radius
    farthest = 2 * half + 0.2 * mate.toothing.module
    solids = {
        first: _within_reach(scene, first, second, np.pi / gear.teeth),
        second: _within_reach(scene, second, first, np.pi / mate.teeth + farthest / radius),
    }

    def turned(part: Part, angle: float) -> Any:
        placed = scene.shafts[part.shaft] @ rigid(turn=angle) @ part.location
        return solids[part].transform(placed[:3])

    def is_clear(other: Any, angle: float, side: int, run: float) -> bool:
        return bool((turned(second, angle + side * np.degrees(run / radius)) ^ other).is_empty())

    gaps, plays = [], []
    for share in np.arange(POSES_IN_SPACE) / POSES_IN_SPACE - 0.5:
        other = turned(first, 360 * share / gear.teeth)
        angle = -mesh.sign * 360 * share / mate.teeth
        gap = turned(second, angle).min_gap(other, half + 2 * tolerance)
        gaps.append(gap or -overlap(turned(second, angle), other)[0])
        sides = (partial(is_clear, other, angle, side) for side in (1, -1))
        plays.append(sum(_free_run(side, half, farthest, tolerance) for side in sides))
    return float(min(gaps)), (min(plays), max(plays))


def _free_run(
    is_clear: Callable[[float], bool], likely: float, farthest: float, step: float
) -> float:
    """Return how far a gear turns until it touches, mm of arc: within half of `step`, and closer if
    that is not the `likely` run. Each try is a 3D boolean."""
    short, long = max(likely - step / 2, 0.0), likely + 1.5 * step
    if not is_clear(middle := (short + long) / 2):
        low, high = (short, middle) if is_clear(short) else (0.0, short)
    elif not is_clear(long):
        low, high = middle, long
    elif is_clear(farthest):
        return np.inf
    else:
        low, high = long, farthest
    while high - low > 1.01 * (step if low <= likely <= high else step / 2):
        middle = (low + high) / 2
        low, high = (middle, high) if is_clear(middle) else (low, middle)
    return (low + high) / 2
