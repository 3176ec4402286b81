"""A reducer's housing: a base, the held rings and a cover, centered on each other and bolted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import dist
from typing import NamedTuple

import numpy as np

from epicycle.profiles.outline import Outline, Point
from epicycle.profiles.wall import Section, Wall

from ...catalog.fasteners import SCREWS, Screw
from ...graph import HardwareSettings
from ...parts.body import prism
from ...parts.bought import circle_points
from ..ends import OutputEnd, into_inserts, threads
from ..gearbox import HolePattern, JointKind, Spot
from ..joints.screws import Bolting, bolted, bolting, insert_plate, inserts
from ..kit import Blank, Kit
from ..links import HOUSING_TORQUE
from ..margins import HEAD_SINK, LEAST_WALL, LENGTH_STEP, UNDER_HEAD, Gaps
from .drive import MotorMount
from .motors import entering, stepper_holes
from .outlines import Round, Square

LIP = LEAST_WALL
"""Thickness of the rim on top of each piece, in which the next one stands, mm."""
LIP_HEIGHT = 1.5
OVER_LIP = 0.2
"""The gap over a lip, so that the pieces close on their faces and not on the lip, mm."""
STEP = 0.25
"""The step in which places for bolts are tried, mm."""


class HousingPiece(NamedTuple):
    """The size of one piece of the housing, before it is drawn."""

    bottom: float
    top: float
    hollow: float
    """The largest radius inside it."""


class Run(NamedTuple):
    """Screws from piece number `head` down into piece number `thread`. -1 is the motor."""

    head: int
    thread: int
    bolting: Bolting


def least_height(screw: Screw) -> float:
    """Return the least height of a piece that takes inserts, or heads of stock screws, mm."""
    heads = LIP_HEIGHT + OVER_LIP + LIP + screw.diameter + HEAD_SINK + LENGTH_STEP
    return max(insert_plate(screw), heads)


@dataclass(frozen=True, eq=False)
class Housing:
    hardware: HardwareSettings
    gaps: Gaps
    pieces: Sequence[HousingPiece]
    drive: MotorMount
    end: OutputEnd
    usual_screw: Screw
    rim: float
    """The radius inside which no hole may weaken the rings' teeth."""
    least: float
    """The smallest half width that leaves the rings their rims."""

    @cached_property
    def hollow(self) -> float:
        return max(piece.hollow for piece in self.pieces[:-1])

    def _seat(self, number: int) -> float:
        """Return the lowest seat for a head in a piece, clear of the step at its bottom."""
        return self.pieces[number].bottom + max(UNDER_HEAD, self._lip_height + OVER_LIP + LIP)

    @cached_property
    def into_motor(self) -> Run | None:
        """The one run of screws that holds it all, if the motor's holes lie outside the gears."""
        drive, hardware, last = self.drive, self.hardware, len(self.pieces) - 1
        if not (motor := hardware.stepper) or motor.flange or hardware.bolts != 4:
            return None
        screw, radius = SCREWS[motor.screw], np.hypot(*stepper_holes(motor)[0]) - LEAST_WALL
        joint = bolting(screw, self._seat(last), drive.face, entering(motor))
        fits = radius - self.gaps.passage(screw) / 2 >= self.hollow
        fits &= radius - self.gaps.counterbore(screw) / 2 >= self.pieces[last].hollow
        fits &= radius + LEAST_WALL - self.gaps.passage(screw) / 2 >= self.rim
        fits &= hardware.bolt in (None, screw.name) and joint.length <= screw.longest
        return Run(last, -1, joint) if fits and joint.sunk <= self.pieces[last].top else None

    @cached_property
    def screw(self) -> Screw:
        return self.into_motor.bolting.screw if self.into_motor else self.usual_screw

    @cached_property
    def runs(self) -> list[Run]:
        """The runs of screws from the cover down, each as long as screws are sold."""
        if self.into_motor:
            return [self.into_motor]
        screw, runs, head = self.screw, [], len(self.pieces) - 1
        while head:
            thick = (n for n in range(head) if not n or self._is_high(self.pieces[n]))
            seat = self._seat(head)
            options = [Run(head, n, bolting(screw, seat, self.pieces[n].top)) for n in thick]
            sold = (run for run in options if run.bolting.length <= screw.longest)
            runs.append(next(sold, options[-1]))
            head = runs[-1].thread
        return runs

    def _is_high(self, piece: HousingPiece) -> bool:
        return piece.top - piece.bottom >= least_height(self.screw)

    @property
    def _bolt_radius(self) -> float:
        """The radius of the widest hole around a bolt, with the wall that it needs, mm."""
        gaps, screw = self.gaps, self.screw
        sunk = gaps.counterbore(screw) / 2 + LEAST_WALL
        return max(gaps.around_insert(screw), sunk * (len(self.runs) > 1))

    @cached_property
    def places(self) -> list[list[Point]]:
        """The bolts' places. Successive runs alternate between two sets."""
        if self.into_motor:
            return [[at for at, _ in self.drive.keep_clear]]
        count, size = self.hardware.bolts, self._bolt_radius
        head = self.gaps.counterbore(self.screw) / 2 + LEAST_WALL
        radius = max(self.hollow + size, self.pieces[-1].hollow + head)
        radius = max(radius, self.rim + head - LEAST_WALL)
        radius = max(radius, (size + head) * count * min(len(self.runs), 2) / (2 * np.pi))
        while True:
            is_square = self.hardware.housing == "square"
            start, aside = 45.0 if is_square else 180 / count, 0.0
            if len(self.runs) > 1:
                aside = np.degrees((size + head) / 2 / radius) if is_square else 90 / count
            sets = [
                circle_points(radius, count, start + side)
                for side in dict.fromkeys((aside, -aside))
            ]
            bolts = [(at, size) for places in sets for at in places]
            if _are_apart(bolts, self.drive.keep_clear):
                return sets
            radius += STEP

    @cached_property
    def _around_bolts(self) -> Square | Round:
        step = LIP + self.gaps.allowances.hole_allowance / 2
        head = self.gaps.counterbore(self.screw) / 2
        passage = self.gaps.passage(self.screw) / 2 + LEAST_WALL
        size = passage if self.into_motor else self._bolt_radius
        size = max(size + step, head + LEAST_WALL)
        bolts = tuple((at, size) for places in self.places for at in places)
        half = max(self.least, self.pieces[-1].hollow + step + LEAST_WALL)
        screws = [] if self.into_motor else self.drive.keep_clear
        others = [(at, radius + LEAST_WALL + LIP) for at, radius in screws]
        if self.hardware.housing == "round":
            return Round(half, bolts).around(others)
        face = self.hardware.stepper.side / 2 if self.hardware.stepper else 0.0
        return Square(max(half, face), 1.32 * face).around([*bolts, *others])

    @cached_property
    def mounting(self) -> list[Spot]:
        """Four threads in the cover: on its axes and far out, unless that would make it larger."""
        screw, shape = self.screw, self._around_bolts
        size = self.gaps.around_insert(screw)
        heads = [(at, self.gaps.counterbore(screw) / 2) for at in self.places[0]]
        least = np.ceil(self.end.running.seat + 2 * size) / 2
        tried = product(np.arange(0, 46, 7.5), np.arange(least, shape.reach + 2 * size, 0.5))
        options = (
            [(at, size) for at in circle_points(radius, 4, angle)] for angle, radius in tried
        )

        def cost(spots: list[Spot]) -> tuple[float, float, float]:
            grown, (x, y) = shape.around(spots), spots[0][0]
            return round(grown.half + grown.reach, 6), round(np.arctan2(y, x), 6), -np.hypot(x, y)

        return min((spots for spots in options if _are_apart(spots, heads)), key=cost)

    @cached_property
    def shape(self) -> Square | Round:
        return self._around_bolts.around(self.mounting)

    @cached_property
    def _lip_height(self) -> float:
        return min(LIP_HEIGHT, *((piece.top - piece.bottom) / 3 for piece in self.pieces))

    def shell(self, number: int) -> list[Wall]:
        """The outside of a piece: stepped in at its bottom, and with a lip on its top."""
        (bottom, top, _), shape, lip = self.pieces[number], self.shape, self._lip_height
        full, inside_lip, stepped = self._outlines
        has_lip = number < len(self.pieces) - 1
        rows = [(bottom, full), (top + lip * has_lip, full)]
        if number:
            step = bottom + lip + OVER_LIP
            slope = min(LIP + self.gaps.allowances.hole_allowance / 2, (top - step) / 2)
            rows[:1] = [(bottom, stepped), (step, stepped), (step + slope, full)]
        sections = tuple(Section(z=z, outline=outline, angle=shape.angle) for z, outline in rows)
        inside = prism(inside_lip, top, top + lip, angle=shape.angle, hole=True, name="lip")
        return [Wall(sections=sections, name="outside"), *[inside] * has_lip]

    @cached_property
    def _outlines(self) -> list[Outline]:
        """The outlines of the outside, of the inside of a lip, and of the step that enters it."""
        insets = 0.0, LIP, LIP + self.gaps.allowances.hole_allowance / 2
        return [self.shape.outline(inset) for inset in insets]

    def bolt(self, kit: Kit, blanks: Sequence[Blank]) -> None:
        kit.record(bolt=self.runs[0].bolting.screw.name)
        for lower, upper in pairwise(blanks):
            kit.join(JointKind.SLIDE, [upper], lower, f"the lip of {lower.name} centers it")
        for number, (head, thread, joint) in enumerate(self.runs):
            name = "housing_bolt" + f"_{chr(ord('a') + number)}" * bool(number)
            places = self.places[number % len(self.places)]
            pieces = range(head, thread, -1)
            through = [(blanks[n], self.pieces[n].top, self.pieces[n].bottom) for n in pieces]
            host = blanks[thread] if thread >= 0 else None
            bolted(kit, name, joint, places, through, host, carries=HOUSING_TORQUE, sized_by="bolt")
        if not self.into_motor:
            self.drive.screw_on(kit, blanks[0], self.pieces[0].hollow, self.pieces[0].top)
        cover, places = blanks[-1], [at for at, _ in self.mounting]
        inserts(kit, "mounting_insert", self.screw, places, cover, self.pieces[-1].top, -1)
        holes = threads(self.screw)
        pattern = HolePattern("mounting", cover.name, tuple(places), holes, self.end.centering)
        kit.patterns.insert(0, pattern)
        kit.links.append(into_inserts(cover, HOUSING_TORQUE, self.screw, places, "bolt"))


def _are_apart(first: Sequence[Spot], second: Sequence[Spot]) -> bool:
    return all(dist(a, b) >= size + other for (a, size), (b, other) in product(first, second))
