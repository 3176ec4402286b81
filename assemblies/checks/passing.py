"""Gaps between parts that do not mesh, through every turn that either can make.

What turns about an axis fills rings around it. Sweeping each part's slices about
each of its axes in turn leaves intervals of radius, which are simply compared.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.slices import swept

from ..graph.motion import Motion, pose
from ..parts.body import Body, Part
from .scene import Scene, overlap
from .slicing import INSET, heights, like, section

POSES = 12
SEARCH = 0.25
"""Gaps that are measured in 3D are followed this far, mm."""


@lru_cache(maxsize=4096)
def _rings(body: Body, tolerance: float, z: float, x: float, y: float) -> list[tuple[float, float]]:
    return swept(section(body, tolerance, z) - (x, y))


def _seen_from(rings: Array, distance: float) -> Array:
    """Rows (z, inner, outer) about one center, as rings about another `distance` away."""
    z, inner, outer = rings.T
    return np.column_stack(
        [z, np.maximum(np.maximum(distance - outer, inner - distance), 0), distance + outer]
    )


class PassingGauge:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def gap(self, first: Part, second: Part, meshing: Sequence[tuple[str, str]]) -> float | None:
        """The least gap outside the teeth of the `meshing` wheels; None if neither moves on the
        other."""
        scene = self.scene
        axes = [scene.axes(first), scene.axes(second)]
        own = [
            [shaft for shaft in mine if shaft not in theirs and not scene.train.slides(shaft)]
            for mine, theirs in (axes, axes[::-1])
        ]
        if not any(own):
            return None
        coupled = any({first.shaft, second.shaft} == set(pair) for pair in scene.train.couplings)
        if coupled or not (scene.is_upright(first) and scene.is_upright(second)):
            return None if meshing else self._posed_gap(first, second)
        lifts = [scene.matrices[part][2, 3] for part in (first, second)]
        levels = {
            round(z + lift, 7)
            for part, lift in zip((first, second), lifts, strict=True)
            for z in heights(part.body)
        }
        center = self._center((own[0] or own[1])[-1])
        one, other = (
            self._swept(part, chain, center, sorted(levels))
            for part, chain in zip((first, second), own, strict=True)
        )
        radial = np.maximum(one[:, None, 1] - other[:, 2], other[:, 1] - one[:, None, 2])
        axial = np.abs(one[:, None, 0] - other[:, 0])
        gaps = np.where(
            axial > 0,
            np.hypot(np.maximum(radial, 0), np.maximum(axial - 2 * INSET - 1e-6, 0)),
            radial,
        )
        for names in meshing:
            inside = [
                (part.wheels[name].bottom < rows[:, 0] - lift)
                & (rows[:, 0] - lift < part.wheels[name].top)
                for part, name, rows, lift in zip(
                    (first, second), names, (one, other), lifts, strict=True
                )
            ]
            gaps[np.ix_(*inside)] = np.inf
        return float(gaps.min())

    def _center(self, shaft: str) -> complex:
        return complex(*self.scene.shafts[shaft][:2, 3])

    def _swept(
        self, part: Part, axes: Sequence[str], center: complex, levels: Sequence[float]
    ) -> Array:
        """Rows (z, inner, outer): the rings about `center` that the part fills as `axes` turn."""
        matrix, centers = self.scene.matrices[part], [*map(self._center, axes), center]
        own_axis = np.array([centers[0].real, centers[0].imag])
        x, y = np.round(matrix[:2, :2].T @ (own_axis - matrix[:2, 3]), 7) + 0.0
        low, high = part.body.levels[0] + matrix[2, 3], part.body.levels[-1] + matrix[2, 3]
        body, tolerance = part.body, self.scene.train.tolerance
        cuts = ((z, like(body, z - matrix[2, 3])) for z in levels if low < z < high)
        rings = np.array(
            [(z, *ring) for z, at in cuts for ring in _rings(body, tolerance, at, x, y)]
        )
        for here, there in pairwise(centers):
            rings = _seen_from(rings, abs(there - here))
        return rings

    @cached_property
    def _poses(self) -> list[Scene]:
        """The train at uneven steps through a whole turn of its slowest carrier."""
        train = self.scene.train
        rates = Motion(train, train.states[0]).rates(dict.fromkeys(train.states[0].inputs[:1], 1.0))
        slowest = min(
            (abs(float(rates[name])) for name in train.carriers if rates[name]), default=1.0
        )
        return [
            Scene(train, pose(train, 360 / slowest * (step + 0.37 * (step % 3)) / POSES))
            for step in range(POSES)
        ]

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
