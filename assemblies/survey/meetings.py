"""Which gears stand in each other's teeth, and rolling them as our own meshes are rolled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from epicycle.profiles.involute import Array, arccos
from epicycle.profiles.outline import polar

from ..checks.rolling import Envelope, Stance, envelope, roll
from ..graph.rigid import seen_from
from .flanks import facing_out
from .measured import Measured
from .shapes import Shape
from .site import Site

PARALLEL = np.radians(5)
STRAIGHT_SLICES, TWISTED_SLICES = 3, 7
BURIED = 0.6
"""In tooth heights: tips that reach so far past the mate's roots were never meant to mesh."""


def are_parallel(one: Site, other: Site) -> bool:
    return bool(one.axis @ other.axis > np.cos(PARALLEL))


def are_coaxial(one: Site, other: Site) -> bool:
    if one.is_rack or other.is_rack or not are_parallel(one, other):
        return False
    off = np.hypot(*seen_from(one.matrix, other.matrix)[:2, 3])
    return bool(
        off < 0.1 * min(one.module, other.module) + 1e-3 * np.linalg.norm(one.origin - other.origin)
    )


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
        return self.second.site.sign

    @property
    def module(self) -> float:
        return min(gear.site.module for gear in self.gears)

    @cached_property
    def face(self) -> tuple[float, float]:
        """The heights between which both have teeth."""
        own, other = self.first.site, self.second.site
        lift = -float(seen_from(other.matrix, own.matrix)[2, 3])
        return max(own.bottom, other.bottom + lift), min(own.top, other.top + lift)

    def place(self, z: float) -> Array:
        """The first's axis at that height, in the second's frame."""
        return (seen_from(self.second.site.matrix, self.first.site.matrix) @ (0, 0, z, 1))[:3]

    @cached_property
    def distance(self) -> float:
        """To a rack's far axis."""
        site = self.second.site
        return site.datum + float(site.out(self.place(sum(self.face) / 2)))

    @property
    def reach(self) -> float:
        """By how much the tips pass each other."""
        site = self.second.site
        return self.first.site.tip + self.sign * (site.datum + site.tip - self.distance)

    @property
    def root_clearance(self) -> float:
        return min(gear.site.height for gear in self.gears) - self.reach

    @property
    def is_buried(self) -> bool:
        return -self.root_clearance > BURIED * max(gear.site.height for gear in self.gears)

    @property
    def is_fused(self) -> bool:
        """They are one body, and the teeth in mesh have run together."""
        is_one = self.first.part is self.second.part
        return is_one and any(gear.present < gear.site.teeth for gear in self.gears)

    @property
    def tilt(self) -> float:
        """Between their axes."""
        return float(np.linalg.norm(np.cross(self.first.site.axis, self.second.site.axis)))

    @property
    def is_spline(self) -> bool:
        own, other = self.first.site, self.second.site
        return other.internal and own.teeth == other.teeth and self.distance < own.height

    @property
    def pitch_radius(self) -> float:
        """Of the first, working."""
        own, other = self.first.site.count, self.second.site.count
        return self.distance * own / (other + self.sign * own)

    @property
    def pitch(self) -> float:
        return 2 * np.pi * self.pitch_radius / self.first.site.count

    @property
    def working_angle(self) -> float:
        bases = self.second.flank.base_radius + self.sign * self.first.flank.base_radius
        return float(arccos(bases / self.distance))

    @property
    def flank_play(self) -> float:
        """That which the two involutes leave, by formula."""
        own, other = (
            2
            * gear.flank.half(
                gear.site, self.pitch * gear.site.count / (2 * np.pi) - gear.site.datum
            )
            for gear in self.gears
        )
        return float(((other if self.sign < 0 else 1 - other) - own) * self.pitch)

    @property
    def contact_ratios(self) -> tuple[float, float] | None:
        """Transverse and total, of the involutes that are really there."""
        if not (self.first.involute and self.second.involute):
            return None
        own, other = (gear.flank.roll(gear.site, np.array(gear.active)) for gear in self.gears)
        other = self.sign * (self.distance * np.sin(self.working_angle) - other)
        site = self.first.site
        length = min(own[0], other[1]) - max(own[1], other[0])
        transverse = max(float(length / self.first.flank.base_pitch(site)), 0.0)
        low, high = self.face
        run = (
            max(high, -low) - site.groove / 2 if site.herringbone and low < 0 < high else high - low
        )
        return transverse, transverse + abs(site.twist) * run

    @property
    def allowed(self) -> float:
        """Facets of teeth that only touch may overlap by this much."""
        strays = sum(gear.sag for gear in self.gears if gear.involute)
        return min(strays, 0.02 * self.module) + 0.003 * self.module


def meetings(gears: Sequence[Measured]) -> Iterator[Meeting]:
    """Of all gears that share a plane, and whose tips pass or nearly do."""
    for pair in combinations(gears, 2):
        meeting = Meeting(*sorted(pair, key=lambda gear: (gear.site.internal, gear.site.count)))
        own, other = (gear.site for gear in meeting.gears)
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


class Rolling(NamedTuple):
    gap: float
    """As placed; negative where they overlap."""
    best_gap: float
    """With the first turned to the middle of its play."""
    phase: float
    """By how many pitches it has to turn for that, counterclockwise."""
    backlash: tuple[float, float]
    spot: Array
    """Where the gap is least, in the first's frame."""
    stances: tuple[Stance, Stance]
    """In the middle of their play."""
    best_spot: complex


class Gauge:
    """Rolls meetings, and cuts the same slice of gears that are alike but once."""

    def __init__(self) -> None:
        self._known: dict[tuple[Shape, float], Envelope | None] = {}

    def _envelope(self, gear: Measured, z: float) -> Envelope | None:
        site = gear.site
        z = site.across(float(np.clip((z - site.bottom) / site.width, 1e-3, 0.999)))
        if (key := (gear.teeth, round(z / site.module, 4))) not in self._known:
            segments = facing_out(site, gear.teeth.section(z), z)
            out = site.at_depth(np.minimum(site.depth(site.out(segments)), 1.0))
            x, y = segments.transpose(2, 0, 1)
            angles = y / site.datum if site.is_rack else np.arctan2(y, x)
            tolerance = float(np.clip(gear.sag, 1e-3 * site.module, 0.01 * site.height))
            flags = {"internal": site.internal, "rounded": not gear.involute}
            points = polar(site.datum + out, angles)
            with np.errstate(invalid="ignore"):  # where a radius meets no flank
                found = (
                    envelope(points, site.count, tolerance, **flags) if len(points) > 8 else None
                )
            is_whole = found and np.isfinite([found.low, found.high]).all()
            self._known[key] = found if is_whole else None
        return self._known[key]

    def _stances(self, meeting: Meeting, z: float) -> tuple[Stance, Stance] | None:
        own, other, place = meeting.first.site, meeting.second.site, meeting.place(z)
        shapes = self._envelope(meeting.first, z), self._envelope(meeting.second, place[2])
        if not (shapes[0] and shapes[1]):
            return None
        # A rack is taken where the pinion is, since far from there it is not quite a circle.
        other = other.shifted(round(place[1] / other.pitch) * other.is_rack, place[2])
        matrix = seen_from(own.matrix, other.matrix)
        angle = float(np.arctan2(matrix[1, 0], matrix[0, 0]))
        center = complex(*matrix[:2, 3]) - other.datum * np.exp(1j * angle)
        return Stance(shapes[0], 0j, 0.0), Stance(shapes[1], center, angle)

    def rolled(self, meeting: Meeting) -> Rolling | None:
        """None if one of them has no teeth there."""
        (low, high), is_twisted = meeting.face, any(gear.site.twist for gear in meeting.gears)
        count = TWISTED_SLICES if is_twisted else STRAIGHT_SLICES
        heights = low + (np.arange(count) + 0.47) / count * (high - low)
        slices = {z: both for z in heights.tolist() if (both := self._stances(meeting, z))}
        if not slices:
            return None
        placed = {z: roll(*both) for z, both in slices.items()}
        z = min(placed, key=lambda each: placed[each].gap)
        gap, spot, turned, phase = placed[z].gap, placed[z].spot, placed, 0.0
        if gap < -meeting.allowed:
            phase = float(np.angle(sum(_phase(*both) for both in slices.values())) / (2 * np.pi))
            slices = {
                at: (own._replace(angle=phase * own.shape.pitch), other)
                for at, (own, other) in slices.items()
            }
            turned = {at: roll(*both) for at, both in slices.items()}
        free = np.min([result.free for result in turned.values()], axis=0)
        forward, back = free.min(axis=1)
        phase += (forward - back) / 2 / meeting.pitch if np.isfinite(forward + back) else 0.0
        play, tightest = free.sum(axis=0), min(turned, key=lambda each: turned[each].gap)
        return Rolling(
            gap=gap,
            best_gap=max(turned[tightest].gap, gap),
            phase=float(phase),
            backlash=(float(play.min()), float(play.max())),
            spot=np.array([spot.real, spot.imag, z]),
            stances=slices[tightest],
            best_spot=turned[tightest].spot,
        )


def _phase(own: Stance, other: Stance) -> complex:
    """As a turn for each pitch: how far the first's teeth stand from the middle of the spaces."""
    sign = -1 if other.shape.internal else 1
    toward = np.exp(1j * np.angle(sign * (other.center - own.center)))
    pitches = [
        np.angle(contact * np.exp(-1j * (each.angle + each.shape.middle))) / each.shape.pitch
        for each, contact in ((own, toward), (other, -sign * toward))
    ]
    return complex(np.exp(2j * np.pi * (pitches[0] + sign * pitches[1] - 0.5)))
