"""The outside of a housing: a square with cut corners, or a circle with ears."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from epicycle.profiles.outline import Arc, Line, Outline, circle

from ..gearbox import Spot

LEAST_CORNER = 1.0
"""The least that is cut off a square's corner, along its diagonal, mm."""
LEAST_EAR = 0.5
"""The least that an ear must stand out to be worth having, mm."""


def cut_square(half: float, corner: float) -> Outline:
    """Return a square with its flats `half` and its cut corners `corner` from its center."""
    end = corner * float(np.sqrt(2)) - half
    sides = Line(start=(half, -end), end=(half, end)), Line(start=(half, end), end=(end, half))
    return Outline(segments=sides, repeats=4)


@dataclass(frozen=True)
class Square:
    half: float
    corner: float
    angle = 0.0

    def around(self, spots: Iterable[Spot]) -> Self:
        """Return the square grown to hold these circles."""
        half, corner = self.half, self.corner
        for (x, y), radius in spots:
            half = max(half, max(abs(x), abs(y)) + radius)
            corner = max(corner, (abs(x) + abs(y)) / np.sqrt(2) + radius)
        corner = float(np.clip(corner, half, half * np.sqrt(2) - LEAST_CORNER))
        return type(self)(half, corner)

    @property
    def reach(self) -> float:
        return float(np.hypot(self.half, self.corner * np.sqrt(2) - self.half))

    def outline(self, inset: float = 0.0) -> Outline:
        return cut_square(self.half - inset, self.corner - inset)


@dataclass(frozen=True)
class Round:
    half: float
    """The radius without the ears, mm."""
    ears: tuple[Spot, ...] = ()
    """The circles around the bolts, equally spaced."""

    def around(self, spots: Iterable[Spot]) -> Self:
        edges = (float(np.hypot(*at)) + radius for at, radius in spots)
        return replace(self, half=max(self.half, *edges, 0.0))

    @property
    def angle(self) -> float:
        return float(np.arctan2(*self.ears[0][0][::-1])) if self.ears else 0.0

    @property
    def reach(self) -> float:
        return self.around(self.ears).half

    def outline(self, inset: float = 0.0) -> Outline:
        (at, size), count = self.ears[0] if self.ears else ((0.0, 0.0), 0.0), len(self.ears)
        center, widest = float(np.hypot(*at)), np.arcsin(min(size / self.half, 1.0))
        if self.reach < self.half + LEAST_EAR or widest > 0.8 * np.pi / max(count, 1):
            return circle(2 * (self.reach - inset))
        radius, size = self.half - inset, size - inset
        # An ear whose bolt lies inside the circle has no straight sides but these short ones.
        foot = float(np.sqrt(radius**2 - size**2))
        center = max(center, float(np.sqrt(self.half**2 - (size + inset) ** 2)) + LEAST_EAR)
        side = float(np.arcsin(size / radius))
        segments = (
            Line(start=(foot, -size), end=(center, -size)),
            Arc(radius=size, start=-np.pi / 2, end=np.pi / 2, center=(center, 0.0)),
            Line(start=(center, size), end=(foot, size)),
            Arc(radius=radius, start=side, end=2 * np.pi / count - side),
        )
        return Outline(segments=segments, repeats=count)
