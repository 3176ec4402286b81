"""Gaps between parts that do not mesh, through every turn that either can make.

What turns about an axis fills rings around it. Sweeping each part's slices about
each of its axes in turn leaves intervals of radius, which are simply compared.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized
from epicycle.profiles.slices import swept

from ...graph.motion import Motion, pose
from ...parts.body import INSET, Body, cylinder
from ...parts.part import Part, PartKind
from ...parts.triangles import placed_vertices
from ...parts.wall_body import WallBody
from .scene import Scene, overlap
from .slicing import shared_height, slice_at
from .swept_rings import around

PASSING_POSES = 12
SEARCH = 0.25
"""The range within which gaps are measured in 3D, mm."""


@memoized
def _rings(body: Body, tolerance: float, z: float, x: float, y: float) -> list[tuple[float, float]]:
    return swept(slice_at(body, tolerance, z) - (x, y))


class _Sweep(NamedTuple):
    """A body that turns about a point of its own, which turns in `steps` about other centers."""

    body: Body
    lift: float
    x: float
    y: float
    steps: tuple[float, ...]


Teeth = tuple[float, float, float, float]
"""The heights between which each of two mates has the teeth of their mesh."""


class PassingGauge:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._cylinders: dict[tuple[Part, complex], Body] = {}
        self._known: dict[tuple[_Sweep, _Sweep, tuple[Teeth, ...]], float] = {}

    def gap(self, first: Part, second: Part, meshing: Sequence[tuple[str, str]]) -> float | None:
        """Return the least gap outside the teeth of the `meshing` gears, mm. Return None if the
        parts do not move against each other, or mesh and cannot be swept in slices."""
        scene = self.scene
        axes = [scene.axes(first), scene.axes(second)]
        own = [
            [shaft for shaft in mine if shaft not in theirs and not scene.train.slides(shaft)]
            for mine, theirs in (axes, axes[::-1])
        ]
        if not any(own):
            return None
        coupled = any({first.shaft, second.shaft} == set(pair) for pair in scene.train.couplings)
        center = self._center((own[0] or own[1])[-1])
        one, other = self._sweep(first, own[0], center), self._sweep(second, own[1], center)
        level = all(abs(scene.shafts[shaft][2, 2]) > 1 - 1e-9 for shaft in (*own[0], *own[1]))
        if coupled or not (level and scene.is_upright(first) and scene.is_upright(second)):
            if meshing:
                return None
            gap = self._between(one, other, ()) if level and not coupled else 0.0
            return gap if gap >= SEARCH else self._posed_gap(first, second)
        teeth = tuple(
            (first.gears[a].bottom, first.gears[a].top, second.gears[b].bottom, second.gears[b].top)
            for a, b in meshing
        )
        return self._between(one, other, teeth)

    def _sweep(self, part: Part, axes: Sequence[str], center: complex) -> _Sweep:
        """Return the part's sweep about each of its `axes` in turn, and then about `center`."""
        matrix, centers = self.scene.matrices[part], [*map(self._center, axes), center]
        origin = complex(*matrix[:2, 3])
        if not self.scene.is_upright(part):
            body, offset, lift = self._cylinder(part, centers[0]), 0j, 0.0
        else:
            # Bought parts are round, so all of their copies sweep alike.
            if part.bought and part.kind is not PartKind.MOTOR:
                centers.insert(0, origin)
            body, lift = part.body, matrix[2, 3]
            offset = (centers[0] - origin) * complex(matrix[0, 0], -matrix[1, 0])
        steps = tuple(round(abs(there - here), 7) for here, there in pairwise(centers))
        x, y = (round(value, 7) + 0.0 for value in (offset.real, offset.imag))
        return _Sweep(body, round(float(lift), 9), x, y, steps)

    def _cylinder(self, part: Part, center: complex) -> Body:
        """Return a cylinder around a part that slices cannot describe. Most parts clear it."""
        if (part, center) not in self._cylinders:
            matrix = self.scene.matrices[part]
            points = placed_vertices(part.body, matrix, self.scene.train.tolerance)
            radius = np.hypot(*(points[:, :2] - (center.real, center.imag)).T).max()
            wall = cylinder(2 * radius, points[:, 2].min(), points[:, 2].max())
            self._cylinders[part, center] = WallBody((wall,))
        return self._cylinders[part, center]

    def _between(self, first: _Sweep, second: _Sweep, teeth: tuple[Teeth, ...]) -> float:
        if (first, second, teeth) not in self._known:
            self._known[first, second, teeth] = self._least(first, second, teeth)
        return self._known[first, second, teeth]

    def _least(self, first: _Sweep, second: _Sweep, teeth: tuple[Teeth, ...]) -> float:
        levels = {
            round(z + each.lift, 7) for each in (first, second) for z in each.body.slice_heights
        }
        one, other = (self._swept(each, sorted(levels)) for each in (first, second))
        radial = np.maximum(one[:, None, 1] - other[:, 2], other[:, 1] - one[:, None, 2])
        axial = np.abs(one[:, None, 0] - other[:, 0])
        diagonal = np.hypot(np.maximum(radial, 0), np.maximum(axial - 2 * INSET - 1e-6, 0))
        gaps = np.where(axial > 0, diagonal, radial)
        for low, high, bottom, top in teeth:
            own, theirs = one[:, 0] - first.lift, other[:, 0] - second.lift
            gaps[np.ix_((low < own) & (own < high), (bottom < theirs) & (theirs < top))] = np.inf
        return float(gaps.min())

    def _center(self, shaft: str) -> complex:
        return complex(*self.scene.shafts[shaft][:2, 3])

    def _swept(self, sweep: _Sweep, levels: Sequence[float]) -> Array:
        """Return the rings that the sweep fills, as rows (z, inner, outer)."""
        (body, lift, x, y, steps), tolerance = sweep, self.scene.train.tolerance
        low, high = body.levels[0] + lift, body.levels[-1] + lift
        cuts = ((z, shared_height(body, z - lift)) for z in levels if low < z < high)
        rows = [(z, *ring) for z, at in cuts for ring in _rings(body, tolerance, at, x, y)]
        rings = np.array(rows)
        for step in steps:
            rings = around(rings, step)
        return rings

    @cached_property
    def _poses(self) -> list[Scene]:
        """The train at uneven steps through a whole turn of its slowest carrier."""
        train = self.scene.train
        rates = Motion(train, train.states[0]).rates(dict.fromkeys(train.states[0].inputs[:1], 1.0))
        speeds = (abs(float(rates[name])) for name in train.carriers if rates[name])
        cycle = 360 / min(speeds, default=1.0)
        steps = (step + 0.37 * (step % 3) for step in range(PASSING_POSES))
        angles = (cycle * step / PASSING_POSES for step in steps)
        return [Scene(self.scene.model, pose(train, angle)) for angle in angles]

    def _posed_gap(self, first: Part, second: Part) -> float:
        least = np.inf
        for scene in self._poses:
            apart = scene.box_gap(first, second)
            if apart < min(SEARCH, least):
                one, other = scene.solid(first), scene.solid(second)
                apart = one.min_gap(other, min(SEARCH, max(least, 1e-3))) or -overlap(one, other)[0]
            least = min(least, apart)
            if least < -2 * self.scene.train.tolerance:
                break
        return float(least)
