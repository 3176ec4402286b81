"""The gears of a linkage and the meshes between them, with what the user has fixed."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from epicycle.profiles import Gear, Pair
from epicycle.profiles.involute import Real


@dataclass(frozen=True, kw_only=True)
class LinkedGear:
    """A gear before shifts, and which of its values the user has fixed."""

    gear: Gear
    shift: float | None = None
    tip_radius: float | None = None
    thinning: float | None = None
    fixed_addendum: bool = False
    fixed_root: bool = False
    fixed_rounding: bool = False
    lone_thinning: float = 0.0
    """The thinning where no mate decides it, mm: half the backlash."""
    nozzle: float = 0.0


@dataclass(frozen=True, kw_only=True)
class LinkedMesh:
    """A mesh between the members at two indexes. Links of one `span` join the same two axes."""

    pinion: int
    wheel: int
    span: Hashable
    run: float
    backlash: float
    normal_gap: float = 0.0
    """The least normal gap between flanks, mm. The backlash is raised to give it."""
    least_clearance: float = 0.0
    distance: float | None = None
    neighbor_angle: float | None = None
    """The angle between the planet and its nearest copy, radians."""
    planet: int = 0

    def neighbor_chord(self, pair: Pair) -> Real:
        """Return the distance from the planet's axis to that of its nearest copy, mm."""
        return 2 * pair.distance * np.sin((self.neighbor_angle or 0.0) / 2)


def pairs_of(
    links: Sequence[LinkedMesh], gears: Sequence[Gear], apart: Sequence[Real]
) -> list[Pair]:
    return [
        Pair(pinion=gears[link.pinion], wheel=gears[link.wheel], distance=distance)
        for link, distance in zip(links, apart, strict=True)
    ]
