"""Which gears stand in each other's teeth, and what formulas say of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from epicycle.profiles.involute import Array, arccos

from ...graph.rigid import seen_from
from ..finding.tooth_row import ToothRow
from ..measuring.gears import Measured

PARALLEL = np.radians(5)
BURIED = 0.6
"""Tips that reach this many tooth heights past the mate's roots were never meant to mesh."""


def are_parallel(one: ToothRow, other: ToothRow) -> bool:
    return bool(one.axis @ other.axis > np.cos(PARALLEL))


def are_coaxial(one: ToothRow, other: ToothRow) -> bool:
    if one.is_rack or other.is_rack or not are_parallel(one, other):
        return False
    off = np.hypot(*seen_from(one.matrix, other.matrix)[:2, 3])
    allowed = 0.1 * min(one.module, other.module) + 1e-3 * np.linalg.norm(one.origin - other.origin)
    return bool(off < allowed)


@dataclass(frozen=True, eq=False)
class Meeting:
    """Two gears on parallel axes, seen from the first. Only the second may be a ring or a rack."""

    first: Measured
    second: Measured

    @property
    def gears(self) -> tuple[Measured, Measured]:
        return self.first, self.second

    @property
    def names(self) -> tuple[str, str]:
        return self.first.name, self.second.name

    @property
    def sign(self) -> int:
        return self.second.row.sign

    @property
    def module(self) -> float:
        return min(gear.row.module for gear in self.gears)

    @cached_property
    def face(self) -> tuple[float, float]:
        """The heights between which both gears have teeth, mm, in the first gear's frame."""
        own, other = self.first.row, self.second.row
        lift = -float(seen_from(other.matrix, own.matrix)[2, 3])
        return max(own.bottom, other.bottom + lift), min(own.top, other.top + lift)

    def place(self, z: float) -> Array:
        """Return the point at `z` on the first gear's axis, in the second gear's frame."""
        return (seen_from(self.second.row.matrix, self.first.row.matrix) @ (0, 0, z, 1))[:3]

    @cached_property
    def distance(self) -> float:
        """The center distance a, mm. A rack counts as a very large gear, with a far axis."""
        row = self.second.row
        return row.datum + float(row.out(self.place(sum(self.face) / 2)))

    @property
    def reach(self) -> float:
        """How far the tip circles overlap, mm; negative where they miss."""
        row = self.second.row
        return self.first.row.tip + self.sign * (row.datum + row.tip - self.distance)

    @property
    def root_clearance(self) -> float:
        return min(gear.row.height for gear in self.gears) - self.reach

    @property
    def is_buried(self) -> bool:
        return -self.root_clearance > BURIED * max(gear.row.height for gear in self.gears)

    @property
    def is_fused(self) -> bool:
        """Whether the gears are one body, whose teeth in mesh have run together."""
        is_one = self.first.part is self.second.part
        return is_one and any(gear.present < gear.row.teeth for gear in self.gears)

    @property
    def tilt(self) -> float:
        """The sine of the angle between the two axes."""
        return float(np.linalg.norm(np.cross(self.first.row.axis, self.second.row.axis)))

    @property
    def cannot_roll(self) -> bool:
        """Whether the first gear stands in a ring with its own number of teeth."""
        return self.second.row.internal and self.first.row.teeth == self.second.row.teeth

    @property
    def is_spline(self) -> bool:
        return self.cannot_roll and self.distance < self.first.row.height

    @property
    def pitch(self) -> float:
        """The circular pitch on the working pitch circles, mm."""
        own, other = self.first.row.count, self.second.row.count
        radius = self.distance * own / (other + self.sign * own)
        return 2 * np.pi * radius / own

    @property
    def working_angle(self) -> float:
        bases = self.second.flank.base_radius + self.sign * self.first.flank.base_radius
        return float(arccos(bases / self.distance))

    @property
    def flank_play(self) -> float:
        """The circumferential backlash that the two fitted involutes leave by formula, mm."""
        outs = (self.pitch * gear.row.count / (2 * np.pi) - gear.row.datum for gear in self.gears)
        own, other = (2 * g.flank.half(g.row, out) for g, out in zip(self.gears, outs, strict=True))
        return float(((other if self.sign < 0 else 1 - other) - own) * self.pitch)

    @property
    def contact_ratios(self) -> tuple[float, float] | None:
        """The transverse and total contact ratios, ε_α and ε_γ, of the involutes as measured."""
        if not (self.first.involute and self.second.involute):
            return None
        own, other = (gear.flank.roll(gear.row, np.array(gear.active)) for gear in self.gears)
        other = self.sign * (self.distance * np.sin(self.working_angle) - other)
        row = self.first.row
        length = min(own[0], other[1]) - max(own[1], other[0])
        transverse = max(float(length / self.first.flank.base_pitch(row)), 0.0)
        low, high = self.face
        run = max(high, -low) - row.groove / 2 if row.herringbone and low < 0 < high else high - low
        return transverse, transverse + abs(row.twist) * run

    @property
    def allowed(self) -> float:
        """How far the facets of teeth that only touch may overlap, mm."""
        strays = sum(gear.sag for gear in self.gears if gear.involute)
        return min(strays, 0.02 * self.module) + 0.003 * self.module


def meetings(gears: Sequence[Measured]) -> Iterator[Meeting]:
    """Yield each pair of gears that share a plane, and whose tip circles overlap or nearly do."""
    for pair in combinations(gears, 2):
        meeting = Meeting(*sorted(pair, key=lambda gear: (gear.row.internal, gear.row.count)))
        own, other = (gear.row for gear in meeting.gears)
        apart = np.linalg.norm(own.origin - other.origin) - own.width - other.width
        if not other.is_rack and apart > own.tip + other.tip + 2 * own.height:
            continue
        if own.internal or own.is_rack or not are_parallel(own, other):
            continue
        (low, high), place = meeting.face, meeting.place(0.0)
        if other.is_rack:
            ends = other.along(meeting.second.teeth.vertices)
            is_beside = place[0] > other.root and ends.min() < other.along(place) < ends.max()
        else:
            is_beside = not other.internal or max(meeting.distance, own.tip) < other.root
        is_whole = meeting.first.part is meeting.second.part and are_coaxial(own, other)
        is_near = high - low > 0.2 * meeting.module and meeting.reach > -meeting.module
        if is_near and is_beside and not is_whole:
            yield meeting
