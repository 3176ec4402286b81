"""A carrier: two plates that are screwed together on posts, with the pins held in both.

The lower plate bears the posts, the bosses under the planets and any printed pins. The upper one is
flat below, so that the next sun or the output can grow from its top. Both print as they stand.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from epicycle.profiles.outline import Point, circle

from ..catalog.bearings import bearing_size
from ..catalog.fasteners import dowel_length
from ..graph.motion import placements, pose
from ..graph.rigid import rigid
from ..parts import bought
from ..parts.body import boss, cylinder, hole, prism
from ..parts.bought import Stock
from ..parts.hubs import mounting_of
from ..parts.wall_body import WallBody
from .gearbox import JointKind
from .joints.screws import Bolting, bolted, bolting, insert_plate, inserts
from .joints.shafts import spacers
from .kit import Blank, Kit
from .links import Hold, Pin
from .margins import (
    FLOOR,
    LEAST_WALL,
    NESTED,
    PIN_PLAY,
    SPACER,
    THINNEST_WALL,
    THRUST_RING,
    UNDER_HEAD,
    WALL,
)
from .posts import PinsAndPosts, edge_margin, pins_and_posts, record_pins
from .stage import Discs, Rider, Stage

PIN_DEPTH = 2.5
"""The least that a pin enters each of two plates, mm."""
LONE_PIN_DEPTH = 1.5
"""The depth of a pin in a carrier with one plate, in pin diameters."""
LEAST_GUIDE = 0.05
"""How far a bearing must stand out of its planet to guide a keeper ring, mm."""
PILOT = 4.0
"""Diameter and length of the peg that guides a carrier whose planets do not center it, mm."""
WINDOW = 3.0
"""The diameter of a window over a timing dot, mm."""
LEAST_BOSS = 0.05
"""The height of the lowest boss or thrust ring that is drawn, mm."""


@dataclass(frozen=True, eq=False)
class Carrier:
    stage: Stage

    @cached_property
    def pins_and_posts(self) -> PinsAndPosts:
        return pins_and_posts(self.stage)

    @cached_property
    def riders(self) -> list[Rider]:
        """What lies between the plates at each pin."""
        if isinstance(self.stage, Discs):
            places = self.pins_and_posts.pins
            return [Rider(at, self.stage.bottom, self.stage.top, None) for at in places]
        return self.stage.riders

    def thrust(self, rider: Rider) -> float:
        """Return the diameter of a planet's thrust boss, mm. A disc rests beside its holes."""
        stage = self.stage
        if not isinstance(stage, Discs):
            return stage.thrust(rider)
        wanted = stage.hole(stage.pin) + THINNEST_WALL - stage.eccentricity
        # Where there is no room at all, the check says so.
        return max(min(wanted, 2 * (stage.pin_room - NESTED)), THINNEST_WALL)

    @property
    def has_two_plates(self) -> bool:
        return self.stage.hardware.plates == 2

    @property
    def _grows_pins(self) -> bool:
        """Whether the pins are one piece with the lower plate."""
        return self.stage.hardware.pins == "printed" and self.has_two_plates

    @cached_property
    def radius(self) -> float:
        stage, (pins, posts, screw) = self.stage, self.pins_and_posts
        margin = max(stage.pin / 2 + WALL, *(self.thrust(r) / 2 + NESTED for r in self.riders))
        margin = max(margin, edge_margin(stage, stage.pin_screw) + NESTED if stage.pin_screw else 0)
        edges = [np.hypot(*at) + margin for at in pins]
        for post in posts:
            around = edge_margin(stage, screw) + NESTED if screw else 0.0
            edges.append(np.hypot(*post.place) + max(post.diameter / 2 + NESTED, around))
        return float(min(max(edges), stage.outer))

    # Its heights, from the bottom up.

    @property
    def floor(self) -> float:
        """The top of the lower plate; with one plate, the bottom of the washers on the pins."""
        gaps = self.stage.gaps
        return self.stage.bottom - (gaps.axial if self.has_two_plates else SPACER + gaps.end)

    @property
    def ceiling(self) -> float:
        """The bottom of the upper plate."""
        gaps = self.stage.gaps
        return self.stage.top + max(gaps.axial, SPACER + gaps.end)

    @cached_property
    def bolting(self) -> Bolting | None:
        """The screws that close the carrier: its pins, or else those in its posts."""
        screw = self.stage.pin_screw or self.pins_and_posts.screw
        seat = self.floor - UNDER_HEAD * self.has_two_plates
        return bolting(screw, seat, self.ceiling) if screw else None

    @property
    def heads_are_sunk(self) -> bool:
        stage = self.stage
        has_room = not stage.pin_screw or edge_margin(stage, stage.pin_screw) <= stage.pin_room
        return self.has_two_plates and has_room

    @cached_property
    def pin_depth(self) -> float:
        """How deep a pin enters each plate, mm."""
        pin, span = self.stage.pin, self.ceiling - self.floor
        depth = PIN_DEPTH if self.has_two_plates else float(np.clip(LONE_PIN_DEPTH * pin, 4, 12))
        plates = self.stage.hardware.plates
        if self.stage.hardware.pins == "dowel":
            return (dowel_length(pin, span + plates * depth) - span) / plates
        return max(depth, min(pin, self.stage.plate - FLOOR - PIN_PLAY))

    @cached_property
    def underside(self) -> float:
        """The bottom of the lower plate, or where the heads of lone bolts rest."""
        joint = self.bolting
        if joint and not self.heads_are_sunk:
            return joint.seat
        if not self.has_two_plates:
            return self.floor
        has_pin_holes = self.stage.hardware.pins != "bolt" and not self._grows_pins
        blind = (self.pin_depth + FLOOR) * has_pin_holes
        return min(self.floor - max(self.stage.plate, blind), joint.sunk if joint else np.inf)

    @property
    def lowest(self) -> float:
        proud = self.bolting and not self.heads_are_sunk
        return self.underside - (self.stage.pin if proud else 0.0)

    @cached_property
    def top(self) -> float:
        blind = 0.0 if self.stage.pin_screw else self.pin_depth + PIN_PLAY + FLOOR
        threads = insert_plate(self.bolting.screw) if self.bolting else 0.0
        return self.ceiling + max(self.stage.plate, blind, threads, PILOT + NESTED + FLOOR)

    # What it asks of its neighbors.

    @property
    def is_closed(self) -> bool:
        """Whether it keeps its planets and pins without a floor under it."""
        return bool(self.bolting)

    @property
    def thrust_ring(self) -> tuple[float, float] | None:
        """The radii of a ring that the carrier can rest on, mm, or None if it needs a flat."""
        if not self.heads_are_sunk:
            return None
        return self.stage.inner + NESTED, self.stage.inner + NESTED + THRUST_RING

    @property
    def floor_radius(self) -> float:
        """The radius that a floor under the carrier needs, mm."""
        ring = self.thrust_ring
        return ring[1] + NESTED if ring else self.radius

    @property
    def floor_gap(self) -> float:
        """The gap between the carrier and the flat of the floor under it, mm."""
        return self.stage.gaps.axial if self.thrust_ring else self.stage.gaps.end

    def rest_on(self, floor: Blank) -> None:
        low, high = self.lowest - self.floor_gap, self.lowest - self.stage.gaps.end
        if self.thrust_ring:
            thrust_ring(floor, self.thrust_ring, low, high)

    # Its parts.

    def draw(
        self, kit: Kit, name: str, shaft: str, radius: float = 0.0, opening: float = 0.0
    ) -> Blank:
        """Draw the carrier, and return its upper plate: `radius` or more, hollow to `opening`."""
        kit.record(plate_thickness=self.stage.plate)
        heights = self.ceiling, self.top
        walls = [cylinder(2 * max(self.radius, radius), *heights, name="plate")]
        upper = kit.make(name, shaft, "carrier", walls)
        if opening:
            upper.add(hole(2 * opening, *heights, name="opening"))
        lower = self._lower_plate(kit, upper) if self.has_two_plates else None
        pin = self._pins(kit, upper, lower)
        record_pins(kit, self.stage, self.pins_and_posts, self._pin_link(pin, upper, lower), shaft)
        self._washers(kit, upper, lower)
        self._keep_on_bearings(kit)
        planets = [b for b in kit.blanks if b.shaft in self.stage.planets and b.part.gears]
        if not any(rider.abutment for rider in self.stage.riders):
            kit.join(JointKind.SLIDE, planets, lower or upper, "grease the pins")
        if isinstance(self.stage, Discs) and len(planets) > 1:
            advice = "keep their dots up, one over the other"
            kit.join(JointKind.SLIDE, planets, lower or upper, advice)
        self._windows(upper)
        return upper

    def _windows(self, upper: Blank) -> None:
        """Cut windows in the upper plate over the timing dots of stepped planets."""
        train = self.stage.train
        shafts = placements(train, pose(train))
        for part in (part for part in self.stage.planet_parts if len(part.gears) > 1):
            dot = next((wall.sections[0].offset for wall in part.body.walls if wall.mark), (0, 0))
            radius = float(np.hypot(*dot))
            center = max(radius, (self.stage.gaps.snug(self.stage.pin) + WINDOW) / 2 + LEAST_WALL)
            if center - radius < WINDOW / 2:
                place = shafts[part.shaft] @ (*np.multiply(dot, center / radius), 0, 1)
                x, y, *_ = np.linalg.solve(shafts[upper.shaft], place)
                heights = self.ceiling - NESTED, self.top + NESTED
                upper.cuts.append(cylinder(WINDOW, *heights, (float(x), float(y))))

    def _lower_plate(self, kit: Kit, upper: Blank) -> Blank:
        heights, (_, posts, screw) = (self.underside, self.floor), self.pins_and_posts
        walls = [cylinder(2 * self.radius, *heights, name="plate")]
        walls += [hole(2 * self.stage.inner, *heights, name="opening")] * bool(self.stage.inner)
        walls += [cylinder(size, self.floor, self.ceiling, at, "post") for at, size in posts]
        lower = kit.make(f"{upper.name}_lower", upper.shaft, "carrier", walls)
        if screw and self.bolting:
            places = [post.place for post in posts]
            through = [(lower, self.underside, self.ceiling)]
            bolted(kit, f"{upper.name}_screw", self.bolting, places, through, upper)
        return lower

    def _boss_top(self, rider: Rider) -> float:
        top = rider.low - self.stage.gaps.end
        return top if top - self.floor > LEAST_BOSS else self.floor

    def _pins(self, kit: Kit, upper: Blank, lower: Blank | None) -> Blank:
        """Draw the pins, and return one of them or the plate that they are part of."""
        stage, depth, places = self.stage, self.pin_depth, self.pins_and_posts.pins
        snug, kind = stage.gaps.snug(stage.pin), stage.hardware.pins
        if lower:
            for rider in self.riders:
                top, at = self._boss_top(rider), rider.place
                if top > self.floor:
                    lower.add(boss(self.thrust(rider), self.floor, top, at))
                if self._grows_pins:
                    lower.add(cylinder(stage.pin, top, self.ceiling + depth, at, "pin"))
                elif kind != "bolt":
                    lower.add(hole(snug, self.floor - depth, top, at, "pin hole"))
        if kind == "bolt":
            return self._bolts(kit, upper, lower)
        end = self.ceiling + depth + PIN_PLAY * bool(lower)
        upper.add(*(hole(snug, self.ceiling, end, at, "pin hole") for at in places))
        if lower and self._grows_pins:
            return lower
        start = self.floor - depth * bool(lower)
        length = round(self.ceiling + depth - start, 6)
        stock = bought.pin(stage.pin, length)
        if kind == "printed":
            stock = Stock(WallBody((cylinder(stage.pin, 0.0, length),)), None, "carrier")
        pins = kit.put(stock, f"{upper.name}_pin", upper.shaft, bought.at_height(start, places))
        kit.join(JointKind.PRESS, pins, lower or upper, "until they bottom")
        return pins[0]

    def _pin_link(self, pin: Blank, upper: Blank, lower: Blank | None) -> Pin:
        """Return how each pin is held. `record_pins` fills in the planet that rides on it."""
        stage, screw = self.stage, self.stage.pin_screw
        above = Hold(upper.name, stage.pin, self.pin_depth)
        depth = self.pin_depth * (not self._grows_pins)
        if screw and self.bolting:
            above = Hold(upper.name, screw.insert.hole, screw.insert.length)
            depth = self.floor - self.bolting.seat
        below = Hold(lower.name, stage.pin, depth, self.floor - self.underside) if lower else None
        diameter = screw.core if screw else stage.pin
        return Pin(pin.name, "", diameter, (self.floor, self.ceiling), above, below)

    def _bolts(self, kit: Kit, upper: Blank, lower: Blank | None) -> Blank:
        joint, name = self.bolting, f"{upper.name}_bolt"
        assert joint
        places = self.pins_and_posts.pins
        stock = bought.screw(joint.screw, joint.length, 1)
        bolts = kit.put(stock, name, upper.shaft, bought.at_height(joint.seat, places))
        inserts(kit, f"{name}_insert", joint.screw, places, upper, self.ceiling, 1)
        advice = f"tighten with a {joint.screw.key:g} mm key; the planets must still turn"
        kit.join(JointKind.THREAD, bolts, upper, advice)
        if not lower:
            return bolts[0]
        kit.join(JointKind.PRESS, bolts, lower)
        for rider in self.riders:
            gaps, at = self.stage.gaps, rider.place
            top = self._boss_top(rider)
            lower.add(hole(gaps.snug(self.stage.pin), joint.seat, top, at, "pin hole"))
            if self.heads_are_sunk:
                bore = gaps.counterbore(joint.screw)
                lower.add(hole(bore, self.underside, joint.seat, at, "counterbore"))
        return bolts[0]

    def _keep_on_bearings(self, kit: Kit) -> None:
        """A planet that is no wider than its bearing has no shoulder, and gets a ring instead."""
        stage = self.stage
        for part in stage.planet_parts if not isinstance(stage, Discs) else ():
            name, levels = mounting_of(stage.train.gears_on(part.shaft)).bearing, part.body.levels
            if name and (size := bearing_size(name)).width >= levels[-1] - levels[0]:
                gap, low = stage.train.allowances.running_gap, levels[-1]
                inside, bearing_top = size.outside, levels[0] + size.width
                if bearing_top - low < LEAST_GUIDE:  # then it runs around the washer
                    rider = self.riders[stage.planets.index(part.shaft)]
                    sturdy = stage.gaps.snug(stage.pin) + 2 * THINNEST_WALL
                    inside, low = max(self.thrust(rider), sturdy), bearing_top
                sizes = inside + gap, stage.gaps.snug(size.outside + gap) + 2 * WALL
                ends = low, self.ceiling - stage.gaps.end
                (ring,) = spacers(kit, f"{part.name}_keeper", part.shaft, sizes, ends)
                ring.part = replace(ring.part, group=f"{part.group}_keeper")

    def _washers(self, kit: Kit, upper: Blank, lower: Blank | None) -> None:
        """Add a washer over each planet, since no boss can hang from the upper plate. With no lower
        plate, add one under it too."""
        end, alike = self.stage.gaps.end, dict[tuple[float, float, float, int], list[Point]]()
        for rider in self.riders:
            size = self.thrust(rider)
            alike.setdefault((size, rider.high + end, self.ceiling, -1), []).append(rider.place)
            if not lower:
                alike.setdefault((size, self.underside, rider.low - end, 1), []).append(rider.place)
        for number, ((size, low, high, nose), places) in enumerate(alike.items()):
            name = f"{upper.name}_washer{'_' + chr(ord('a') + number) if len(alike) > 1 else ''}"
            frames = [rigid(*at) for at in places]
            spacers(kit, name, upper.shaft, (self.stage.pin, size), (low, high), frames, nose)


def thrust_ring(blank: Blank, radii: tuple[float, float], low: float, high: float) -> None:
    """Add a thrust ring to the face at the height `low`, reaching to `high`."""
    if abs(high - low) > LEAST_BOSS:
        ring = partial(prism, bottom=low, top=high, name="thrust ring", mark=True)
        blank.add(ring(circle(2 * radii[1])), ring(circle(2 * radii[0]), hole=True))
