"""The tips and roots of a linkage's gears, once their shifts and distances are known."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import partial, reduce

import numpy as np

from epicycle.profiles import Gear, Pair
from epicycle.profiles.involute import Real, where
from epicycle.profiles.roots import (
    corner_gap,
    opened_until,
    with_less_undercut,
    with_open_root,
    with_root,
)
from epicycle.profiles.tips import LEAST_TIP, blunt_tip, longest_tips, passing_ring_tip

from ...graph.limits import CORNER_SHARE, PREFERRED_NEIGHBOR_GAP
from .members import LinkedGear, LinkedMesh, pairs_of

LEAST_CLEARANCE = 0.1
"""The least tip clearance, even where the basic rack leaves less, in modules."""

SHARP_TIP = 0.1
"""The thickness of a tip that is left long for the sake of contact, in modules."""


class Remake(Enum):
    """How far open tips and roots depart from the basic rack, the least first."""

    NONE = auto()
    """Roots are standard, and tips are cut back to suit them."""
    ROOTS = auto()
    """Roots make room for given tips. In all but NONE, planets' tips also clear their neighbors."""
    FULL_TIPS = auto()
    """Tips stay whole, and each root is only as deep as they need."""
    USEFUL_TIPS = auto()
    """Tips end with the mate's involute, which spares the mate its undercut."""
    SHARP_TIPS = auto()
    """Tips stay whole as in FULL_TIPS, and may come nearer to a point than is usual."""


def _shorter(gear: Gear, tip: Real, other: Real) -> Real:
    return (np.maximum if gear.internal else np.minimum)(tip, other)


class Heights:
    """The tips and roots of gears whose axes stand `apart`. Misplaced gears are cut for their `own`
    distances, and keep those tips unless something has to give way."""

    def __init__(
        self,
        members: Sequence[LinkedGear],
        links: Sequence[LinkedMesh],
        apart: Sequence[Real],
        own: Sequence[Real],
    ) -> None:
        self.members, self.links, self.apart, self.own = members, links, apart, own

    def applied(self, gears: Sequence[Gear], remake: Remake) -> list[Gear]:
        gears = [
            gear if member.fixed_root else with_open_root(gear)
            for gear, member in zip(gears, self.members, strict=True)
        ]
        thickness = SHARP_TIP if remake is Remake.SHARP_TIPS else LEAST_TIP
        tips = [blunt_tip(gear, thickness) for gear in gears]
        usual = self._tipped(gears, tips, self.own, close=False)
        if remake is Remake.NONE:
            return usual
        if remake in (Remake.ROOTS, Remake.USEFUL_TIPS):
            tips = [gear.tip_radius for gear in usual]
        tips = self._within_reach(gears, tips, useful=remake is Remake.USEFUL_TIPS)
        wished = self._kept([self._cut(i, gear, tips[i]) for i, gear in enumerate(gears)], usual)
        sparing = remake is not Remake.ROOTS
        rooted = [self._rooted(index, wished, sparing=sparing) for index in range(len(gears))]
        return self._kept(self._tipped(rooted, tips, self.apart, close=True), usual)

    def _kept(self, gears: Sequence[Gear], usual: Sequence[Gear]) -> list[Gear]:
        """Return the gears with each tip whose addendum is given shortened no more than `usual`."""
        kept = list(gears)
        for index, (gear, other) in enumerate(zip(gears, usual, strict=True)):
            if self.members[index].fixed_addendum:
                tip = where(gear.shortening > other.shortening, other.tip_radius, gear.tip_radius)
                kept[index] = gear.with_tip(tip)
        return kept

    def _pairs(self, gears: Sequence[Gear]) -> list[tuple[LinkedMesh, Pair]]:
        return list(zip(self.links, pairs_of(self.links, gears, self.apart), strict=True))

    def _cut(self, index: int, gear: Gear, tip: Real) -> Gear:
        negligible = np.abs(tip - gear.tip_radius) < 1e-4 * gear.module
        given = self.members[index].tip_radius
        return gear.with_tip(given or where(negligible, gear.tip_radius, tip))

    def _clearances(self, link: LinkedMesh, *, close: bool) -> tuple[float, float]:
        """Return the clearances wanted under the pinion's tip and the wheel's, mm: the basic
        rack's, or if `close` the least that will do."""
        pinion, wheel = (self.members[index].gear for index in (link.pinion, link.wheel))
        most = max(LEAST_CLEARANCE * pinion.module, link.least_clearance) if close else np.inf
        first, second = (
            min(max(mate.rack.dedendum - own.rack.addendum, LEAST_CLEARANCE) * own.module, most)
            for own, mate in ((pinion, wheel), (wheel, pinion))
        )
        return first, second

    def _tipped(
        self, gears: Sequence[Gear], tips: Sequence[Real], apart: Sequence[Real], *, close: bool
    ) -> list[Gear]:
        """Return the gears with open `tips` cut back until they clear their mates."""
        tips = list(tips)
        for link, pair in zip(self.links, pairs_of(self.links, gears, apart), strict=True):
            longest = longest_tips(pair, self._clearances(link, close=close))
            for index, tip in zip((link.pinion, link.wheel), longest, strict=True):
                tips[index] = _shorter(gears[index], tips[index], tip)
        gears = [self._cut(index, gear, tips[index]) for index, gear in enumerate(gears)]
        for link, distance in zip(self.links, apart, strict=True):
            if (ring := gears[link.wheel]).internal:
                pair = Pair(pinion=gears[link.pinion], wheel=ring, distance=distance)
                gears[link.wheel] = self._cut(link.wheel, ring, passing_ring_tip(pair))
        return gears

    def _within_reach(
        self, gears: Sequence[Gear], tips: Sequence[Real], *, useful: bool
    ) -> list[Real]:
        """Return the tip radii, clear of neighboring planets. A ring's tip, and if `useful` every
        tip, ends before it passes its mate's base circle."""
        tips = list(tips)
        for link, pair in self._pairs(gears):
            for index, own in ((link.pinion, pair.pinion), (link.wheel, pair.wheel)):
                if own.internal or (useful and not pair.wheel.internal):
                    reach = np.hypot(own.base_radius, pair.action_length)
                    tips[index] = _shorter(own, tips[index], reach)
            if link.neighbor_angle is not None:
                room = link.neighbor_chord(pair) - PREFERRED_NEIGHBOR_GAP * pair.pinion.module
                tips[link.planet] = np.minimum(tips[link.planet], room / 2)
        return tips

    def _rooted(self, index: int, gears: Sequence[Gear], *, sparing: bool) -> Gear:
        """Return a gear with its root opened for its mates' tips; if `sparing`, no further."""
        gear, member = gears[index], self.members[index]
        meshes = [
            (link, pair, int(index == link.wheel))
            for link, pair in self._pairs(gears)
            if index in (link.pinion, link.wheel)
        ]

        def spare_depth(*, close: bool) -> Real:
            spares = (
                pair.root_clearances[1 - side] - self._clearances(link, close=close)[1 - side]
                for link, pair, side in meshes
            )
            return reduce(np.minimum, spares) * (not member.fixed_root)

        if sparing and not gear.internal:
            reaches = (
                pair.wheel_roll(pair.tip_rolls[1]) if side else pair.tip_rolls[0]
                for _, pair, side in meshes
            )
            reach = reduce(np.minimum, reaches)
            spare = spare_depth(close=True)
            gear = with_less_undercut(gear, reach, spare, may_round=not member.fixed_rounding)
        if not member.fixed_root:
            gear = with_open_root(with_root(gear, deeper=np.maximum(-spare_depth(close=False), 0)))
        for _, pair, side in meshes:
            gear = opened_until(
                gear,
                partial(_clears_tip, pair, side, barely=member.fixed_rounding),
                may_sharpen=not member.fixed_rounding,
                may_deepen=not member.fixed_root,
            )
        return gear


def _clears_tip(pair: Pair, side: int, gear: Gear, *, barely: bool) -> Real:
    """Whether the mate's tip stays off the fillet of `gear`, as the pair's pinion or wheel.

    If it need only `barely` do so, or has passed the involute anyway, the play counts too.
    """
    pair = replace(pair, wheel=gear) if side else replace(pair, pinion=gear)
    on_involute = pair.fillet_margins[side] >= -1e-3 * gear.module
    if gear.internal:
        return on_involute
    in_play = barely | (pair.wheel.internal & (pair.tip_rolls[0] < 0))
    gap = corner_gap(gear, pair.pinion if side else pair.wheel, pair.distance)
    wanted = CORNER_SHARE * pair.backlash / pair.pitch_scale - 1e-3 * gear.module
    return (on_involute | in_play) & (gap >= wanted)
