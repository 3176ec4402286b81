"""A body that is described by its walls. Triangles and CAD solids are both built from them.

Walls never cross, so the flat faces follow from how their ends nest, and no boolean is needed.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.moments import moments
from epicycle.profiles.triangles import Triangles
from epicycle.profiles.wall import LEVEL, Section, Wall, is_prism

from .body import INSET, Body, Cap, Drill, WallEnd, contains


def _untwisted(wall: Wall) -> Wall:
    """Return the wall without its helix, which costs triangles and changes no mass or size."""
    if not wall.teeth or type(wall) is not Wall:
        return wall
    return replace(wall, sections=tuple(replace(each, angle=0.0) for each in wall.sections))


@dataclass(frozen=True, eq=False)
class WallBody(Body):
    """A body between walls: outlines that are carried from one height to another."""

    walls: tuple[Wall, ...]
    drills: tuple[Drill, ...] = ()
    cuts: tuple[Wall, ...] = ()
    """Solids that are taken away, and may cross walls. Like drills, they need a boolean."""

    def __post_init__(self) -> None:
        pieces = tuple(piece for wall in self.walls for piece in wall.pieces or (wall,))
        object.__setattr__(self, "walls", pieces)

    @cached_property
    def levels(self) -> list[float]:
        """Heights at which a wall starts or ends."""
        heights = sorted(z for wall in self.walls for z in (wall.bottom, wall.top))
        return heights[:1] + [upper for lower, upper in pairwise(heights) if upper - lower > LEVEL]

    def triangles(self, tolerance: float) -> Triangles:
        from .wall_triangles import capped, drilled  # analysis needs none, and starts sooner

        cuts = [WallBody((cut,)).triangles(tolerance) for cut in self.cuts]
        whole = capped(self.walls, self.caps, tolerance)
        return drilled(whole, cuts, self.drills, tolerance) if cuts or self.drills else whole

    @property
    def is_prismatic(self) -> bool:
        return all(type(wall) is Wall for wall in self.walls)

    @cached_property
    def slice_heights(self) -> tuple[float, ...]:
        found = [z + side * INSET for z in self.levels for side in (-1, 1)][1:-1]
        for wall in self.walls:
            found += [section.z + INSET for section in wall.sections[1:-1]]
            for lower, upper in pairwise(wall.sections):
                moves = (lower.angle, lower.offset) != (upper.angle, upper.offset)
                if moves and lower.outline is upper.outline:
                    found.append(lower.z + 0.43 * (upper.z - lower.z))
        return tuple(sorted({round(z, 7) for z in found}))

    @cached_property
    def prisms(self) -> list[tuple[float, float]]:
        changing = [
            (lower.z, upper.z)
            for wall in self.walls
            for lower, upper in pairwise(wall.sections)
            if not is_prism(lower, upper)
        ]
        changing += [(d.z - d.diameter / 2, d.z + d.diameter / 2) for d in self.drills]
        sections = (section.z for wall in (*self.walls, *self.cuts) for section in wall.sections)
        breaks = sorted({*sections, *(z for band in changing for z in band)})
        return [
            (low, high)
            for low, high in pairwise(breaks)
            if not any(start < (low + high) / 2 < end for start, end in changing)
        ]

    def moments(self, tolerance: float) -> Array:
        """Return the body's volume moments. The few holes drilled across it count as full."""
        each = (
            (-1 if wall.hole else 1) * moments(_untwisted(wall).tube(tolerance))
            for wall in self.walls
        )
        return sum(each, np.zeros((4, 4)))

    def outer_points(self, tolerance: float) -> Array:
        outer = (wall for wall in self.walls if not wall.hole)
        return np.concatenate([_untwisted(wall).tube(tolerance).vertices for wall in outer])

    @cached_property
    def caps(self) -> list[Cap]:
        return [cap for z in self.levels for cap in self._caps_at(z)]

    def _caps_at(self, z: float) -> Iterator[Cap]:
        def section(end: WallEnd) -> Section:
            return self.walls[end.wall].sections[end.section]

        ends = [
            end
            for index in range(len(self.walls))
            for end in (WallEnd(index, 0), WallEnd(index, -1))
            if abs(section(end).z - z) <= LEVEL
        ]

        def encloses(other: WallEnd, end: WallEnd) -> bool:
            # A rim around teeth is not within them, which spares working out their polygon.
            may_be_rim = self.walls[other.wall].teeth and not self.walls[end.wall].teeth
            if other == end or (may_be_rim and encloses(end, other)):
                return False
            return contains(section(other).polygon, section(end).first_point)

        around = {end: [other for other in ends if encloses(other, end)] for end in ends}
        for end in ends:
            # Material that ends here faces up; material that starts here, down.
            facing = sum(
                (1 if loop.section else -1) * (-1 if self.walls[loop.wall].hole else 1)
                for loop in (end, *around[end])
            )
            if facing:
                inner = [
                    other
                    for other in ends
                    if end in around[other] and len(around[other]) == len(around[end]) + 1
                ]
                yield Cap(z, facing > 0, end, inner)
