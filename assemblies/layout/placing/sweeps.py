"""The solids of revolution that turning gears fill, and the gaps between them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import dist

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import polar

from ...graph.rigid import direction_of, rigid, transformed

_AROUND = polar(1.0, 2 * np.pi * np.arange(72) / 72)
_ALONG_EDGE = np.linspace(0, 1, 5)[:-1, None, None]


@dataclass(frozen=True)
class Sweep:
    section: tuple[tuple[float, float], ...]
    """The radius and height of each corner of the axial section, in order, mm."""

    @classmethod
    def of(cls, corners: Array) -> "Sweep":
        return cls(tuple((radius, z) for radius, z in corners.round(7).tolist()))

    @classmethod
    def cylinder(cls, radius: float, low: float, high: float) -> "Sweep":
        return cls.of(np.array([(0, low), (radius, low), (radius, high), (0, high)]))

    @cached_property
    def corners(self) -> Array:
        return np.array(self.section)

    @cached_property
    def heights(self) -> tuple[float, float]:
        return min(z for _, z in self.section), max(z for _, z in self.section)

    @cached_property
    def radius(self) -> float:
        return max(radius for radius, _ in self.section)

    @cached_property
    def ball(self) -> tuple[float, float]:
        """The center's height and the radius of a sphere around the solid, mm."""
        middle = sum(self.heights) / 2
        return middle, float(np.hypot(*(self.corners - (0, middle)).T).max())

    @cached_property
    def _edges(self) -> Array:
        return np.roll(self.corners, -1, axis=0) - self.corners

    @cached_property
    def points(self) -> Array:
        """The points that sample the solid's surface, shape (n, 3)."""
        radii, heights = (self.corners + _ALONG_EDGE * self._edges).reshape(-1, 2).T
        flat = radii[:, None, None] * _AROUND
        return np.dstack([flat, np.broadcast_to(heights[:, None], flat.shape[:2])]).reshape(-1, 3)

    def distance(self, points: Array) -> float:
        """Return the distance to the nearest of `points` (n, 3), or zero if one is inside."""
        places = np.column_stack([np.hypot(points[:, 0], points[:, 1]) + 1e-9, points[:, 2]])
        offsets, edges = places[:, None] - self.corners, self._edges
        with np.errstate(divide="ignore", invalid="ignore"):
            rising = offsets[..., 1] / edges[:, 1]
            is_crossed = (rising >= 0) & (rising < 1) & (rising * edges[:, 0] > offsets[..., 0])
        if np.any(is_crossed.sum(axis=1) % 2):
            return 0.0
        shares = np.clip(np.sum(offsets * edges, -1) / np.maximum(np.sum(edges**2, 1), 1e-18), 0, 1)
        return float(np.sqrt(np.sum((offsets - shares[..., None] * edges) ** 2, axis=-1).min()))


def are_closer(first: Sweep, second: Sweep, between: Array, gap: float) -> bool:
    """Whether two solids come within `gap`. `between` is the second's frame in the first's."""
    (height, radius), (other_height, other_radius) = first.ball, second.ball
    origin, axis = between[:3, 3], between[:3, 2]
    if dist(origin + other_height * axis, (0, 0, height)) > radius + other_radius + gap:
        return False
    # Turning either about its own axis changes nothing, so many poses share one cached answer.
    azimuth, tilt = direction_of(between)
    offset = complex(*origin[:2])
    offset = offset * np.exp(-1j * np.radians(azimuth)) if tilt % 180 else abs(offset)
    x, y, z = (round(float(size), 7) for size in (offset.real, abs(offset.imag), origin[2]))
    return _are_closer(first, second, (x, y, z), tilt, gap)


@lru_cache(maxsize=4096)
def _are_closer(
    first: Sweep, second: Sweep, origin: tuple[float, float, float], tilt: float, gap: float
) -> bool:
    between = rigid(*origin, tilt=tilt)
    back = np.linalg.inv(between).astype(float)
    for own, other, matrix in ((first, second, between), (second, first, back)):
        points, (low, high) = transformed(other.points, matrix), own.heights
        is_near = (low - gap < points[:, 2]) & (points[:, 2] < high + gap)
        is_near &= np.hypot(points[:, 0], points[:, 1]) < own.radius + gap
        if is_near.any() and own.distance(points[is_near]) < gap:
            return True
    return False
