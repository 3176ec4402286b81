"""An outline's curves as the splines that a solid is built on, made to be chamfered and filleted.

OpenCascade's blends fail on a short face, and on a seam with a slight kink. So a root's land and
both its fillets become one curve, and curves that meet smoothly share their tangent exactly.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from epicycle.profiles.outline import Arc, Curve, Line, Outline, rotated

from .fitting import Course, Spline, fitted_splines, nodes

PROFILE_ERROR = 4e-4
"""Of flanks and roots, per mm of module."""

SLIGHT_KINK = np.radians(1.0)
"""Seams that turn by less are made smooth."""

_ROOT = ["fillet", "root", "fillet"]
_NUDGE = 1e-4
_SHARES = np.concatenate([np.linspace(0, 1, 41), [_NUDGE, 1 - _NUDGE]])
_LAND_SHARES = np.concatenate([nodes(40), [_NUDGE, 1 - _NUDGE]])
"""Closer toward the ends, where a spline would swing wide of a small fillet unseen."""

Stretch = Line | Arc | Spline


class _Run(NamedTuple):
    """Segments that become one edge, by their indexes; past the last, the next repeat begins."""

    indexes: Sequence[int]
    curved: bool


def _runs(outline: Outline) -> list[_Run]:
    segments, count = outline.segments, len(outline.segments)
    names = [segment.name for segment in segments] * 2
    # A tooth that starts with its fillet leaves that to the root before it.
    start = int(names[count - 2 : count + 1] == _ROOT)
    runs, index = [], start
    while index < start + count:
        length = len(_ROOT) if names[index : index + len(_ROOT)] == _ROOT else 1
        runs.append(_Run(range(index, index + length), isinstance(segments[index % count], Curve)))
        index += length
    return runs


def _course(outline: Outline, run: _Run) -> Course:
    count, sampled = len(outline.segments), []
    for index in run.indexes:
        segment = outline.segments[index % count]
        points = segment.points(_SHARES if isinstance(segment, Curve) else _LAND_SHARES)
        sampled.append(rotated(points, 2 * np.pi / outline.repeats) if index >= count else points)
    points = np.concatenate([sampled[0][:1], *(each[1:-2] for each in sampled)])
    steps = np.array([sampled[0][-2] - points[0], points[-1] - sampled[-1][-1]])
    return Course(points, steps / np.hypot(*steps.T)[:, None])


def _smoothed(outline: Outline, runs: Sequence[_Run]) -> list[Course]:
    """The course of each run. A root takes the direction of the flank that it nearly has."""
    courses = [_course(outline, run) for run in runs]
    for index, run in enumerate(runs):
        for end, other in ((0, index - 1), (1, index + 1)) if len(run.indexes) > 1 else ():
            turn = 2 * np.pi / outline.repeats * (other // len(runs))
            direction = rotated(courses[other % len(runs)].directions[1 - end], turn)
            if direction @ courses[index].directions[end] > np.cos(SLIGHT_KINK):
                courses[index].directions[end] = direction
    return courses


@lru_cache(maxsize=64)
def sections(outlines: tuple[Outline, ...], module: float) -> dict[Outline, list[Stretch]]:
    """The stretches of one repeat of each outline. Splines that correspond have the same knots."""
    runs = _runs(outlines[0])
    courses = [_smoothed(outline, runs) for outline in outlines]
    stretches: dict[Outline, list[Stretch]] = {outline: [] for outline in outlines}
    for run, alike in zip(runs, zip(*courses, strict=True), strict=True):
        splines = fitted_splines(alike, PROFILE_ERROR * module) if run.curved else ()
        for number, outline in enumerate(outlines):
            exact = outline.segments[run.indexes[0]]
            stretches[outline].append(splines[number] if isinstance(exact, Curve) else exact)
    return stretches
