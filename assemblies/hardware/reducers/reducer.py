"""A reducer: stages stacked in a housing, from a motor below to an output above."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.wall import Wall

from ...catalog.fasteners import SCREWS, Screw
from ...graph import Ends, MountedGear
from ...graph.codes import Code
from ...graph.findings import Finding, error, warning
from ...graph.settings import Outrunner, Stepper
from ...parts.body import cylinder, hole
from ...parts.bought import circle_points
from ...parts.gears import gear_parts
from ...parts.rings import ring_pieces, ring_radius, roller_parts
from ..carriers import PILOT, thrust_ring
from ..ends import OutputEnd, output_bearing
from ..gearbox import Gearbox, JointKind
from ..joints.bearings import gear_bearings
from ..joints.plugs import plugged_sun
from ..joints.screws import bolted, insert_plate, screw_for
from ..kit import Blank, Kit
from ..links import Span, Torque
from ..margins import FLOOR, LEAST_WALL, NESTED, PIN_PLAY, THRUST_RING, WALL
from ..misfits import stage_findings
from ..plan import Plan
from ..stage import Discs, Stage
from .by_outrunner import ByOutrunner
from .by_shaft import ByShaft
from .by_stepper import ByStepper
from .drive import MotorMount
from .eccentrics import SPINDLE_FLAT, EccentricShaft, drill_discs
from .housing import LIP, Housing, HousingPiece, least_height
from .inputs import Input, Sun

THRUST_PLATE = 1.6
"""Thickness of the disc on which a floating carrier rides, mm."""
MOTOR_MOUNTS: dict[type, Callable[..., MotorMount]] = {Stepper: ByStepper, Outrunner: ByOutrunner}
"""How the base is drawn for each kind of motor."""


@dataclass(frozen=True, eq=False)
class Reducer:
    plan: Plan

    @property
    def stages(self) -> list[Stage]:
        return self.plan.stages

    @cached_property
    def floats(self) -> bool:
        """Whether the first stage needs a thrust plate to rest on, the base being full of holes."""
        first = self.stages[0]
        hangs = len(self.stages) == 1 and not self.plan.output_ring(first)
        return not (hangs and self.plan.carriers[first].is_closed)

    @cached_property
    def screw(self) -> Screw:
        """The housing's screw, unless the motor's own will do."""
        given = self.plan.hardware.bolt
        return SCREWS[given] if given else screw_for(max(stage.reach for stage in self.stages))

    @cached_property
    def drive(self) -> MotorMount:
        first = self.stages[0]
        carrier, gaps = self.plan.carriers[first], first.gaps
        start: Input = (
            EccentricShaft(first, carrier.ceiling) if isinstance(first, Discs) else Sun(first)
        )
        floor = ceiling = carrier.lowest - gaps.axial
        if self.floats:
            floor = carrier.lowest - carrier.floor_gap - THRUST_PLATE
            ceiling = floor - gaps.axial
        under_inserts = self.plan.held_ring(first).bottom - insert_plate(self.screw)
        hardware = self.plan.hardware
        sizes = hardware, gaps, start, floor, ceiling, under_inserts
        motor = hardware.motor
        return MOTOR_MOUNTS[type(motor)](*sizes, motor) if motor else ByShaft(*sizes)

    @cached_property
    def end(self) -> OutputEnd:
        last, hardware = self.stages[-1], self.plan.hardware
        bearing, thickness = output_bearing(hardware, last.reach), least_height(self.screw)
        return OutputEnd(hardware, last.gaps, bearing, self.plan.top(last), plate=thickness)

    def _above(self, stage: Stage) -> Stage | None:
        return next(iter(self.stages[self.stages.index(stage) + 1 :]), None)

    def holder_radius(self, stage: Stage) -> float:
        """Return the radius that the plate on top of a stage needs for what it bears, mm."""
        if above := self._above(stage):
            return max(self.plan.carriers[above].floor_radius, above.inner)
        return self.end.hub / 2 + NESTED

    def _room(self, stage: Stage, low: float, high: float) -> float:
        """The radius that a stage's planets and plates sweep between two heights."""
        carrier, radii = self.plan.carriers[stage], [0.0]
        low, high = low - stage.gaps.end / 2, high + stage.gaps.end / 2
        for part in stage.planet_parts:
            orbit = float(np.hypot(*self.plan.train.shafts[part.shaft].position))
            walls = (w for w in part.body.walls if not w.hole and w.bottom < high and low < w.top)
            radii += [orbit + wall.radius for wall in walls]
        if carrier.lowest < high and low < carrier.top:
            radii.append(carrier.radius)
        if low < self.plan.top(stage) and carrier.ceiling < high:
            radii.append(self.holder_radius(stage))
            if ring := self.plan.output_ring(stage):
                radii.append(ring_radius(ring, self.plan.train.allowances))
        return float(max(radii) + stage.gaps.side)

    def _cavity(self, low: float, high: float, least: float) -> float:
        rooms = (self._room(stage, low, high) for stage in self.stages)
        return float(np.ceil(20 * max(least, *rooms)) / 20)

    @cached_property
    def _rings(self) -> list[tuple[MountedGear, str, Wall, HousingPiece]]:
        """The pieces of the held rings. The last of each runs on as a skirt, up to the next."""
        rings, found = [self.plan.held_ring(stage) for stage in self.stages], []
        tops = [*(ring.bottom for ring in rings[1:]), self.end.inside]
        for ring, top in zip(rings, tops, strict=True):
            root = float(ring.toothing.root_radius) + self.plan.train.allowances.chamfer
            # Grooves run all the way through, so that base and cover shut their rollers in.
            end = top if ring.rollers else None
            for name, teeth in ring_pieces(ring, self.plan.train.allowances, top=end):
                piece = HousingPiece(teeth.bottom, teeth.top, root)
                if teeth.top == ring.top:
                    hollow = self._cavity(ring.top, top, root + NESTED / 2)
                    piece = HousingPiece(teeth.bottom, top, hollow)
                found.append((ring, name, teeth, piece))
        return found

    @cached_property
    def housing(self) -> Housing:
        drive, end, gaps = self.drive, self.end, self.drive.gaps
        ledge = THRUST_RING if self.floats else NESTED
        top = self._rings[0][3].bottom
        hollow = self._cavity(drive.floor, top, drive.opening / 2 + ledge)
        base = HousingPiece(drive.face, top, hollow)
        cover = HousingPiece(end.inside, end.pair.face, end.hollow / 2 + NESTED)
        pieces = [base, *(piece for *_, piece in self._rings), cover]
        step = LIP + gaps.allowances.hole_allowance / 2
        rings = [ring for ring, *_ in self._rings]
        rims = (
            ring.toothing.root_radius
            + max(ring.rim, step + max(ring.toothing.module, LEAST_WALL + NESTED))
            for ring in rings
        )
        least = float(max(*rims, *(piece.hollow + step + LEAST_WALL for piece in pieces[:-1])))
        rim = max(ring.toothing.root_radius + ring.toothing.module for ring in rings) + NESTED
        return Housing(self.plan.hardware, gaps, pieces, drive, end, self.screw, float(rim), least)

    def gearbox(self) -> Gearbox:
        plan, kit = self.plan, Kit(self.plan.train, self.plan.hardware)
        planets = {stage: [kit.adopt(part) for part in stage.planet_parts] for stage in self.stages}
        gear_bearings(kit, [gear for gears in planets.values() for gear in gears])
        blanks = self._stack(kit)
        self.drive.draw(kit, blanks[0], self.housing.shape.reach + 1)
        floor = self._thrust_plate(kit, blanks[0]) if self.floats else None
        for stage in self.stages:
            if floor:
                plan.carriers[stage].rest_on(floor)
            if isinstance(stage, Discs):
                drill_discs(stage, plan.carriers[stage], planets[stage])
            floor = self._holder(kit, stage)
        assert floor
        self.end.draw(kit, "output", floor, blanks[-1])
        self.housing.bolt(kit, blanks)
        return kit.gearbox(is_closed=True)

    def findings(self) -> Iterator[Finding]:
        """Yield what does not fit among the values that were given."""
        for sun in (sun for stage in self.stages for sun in stage.suns if sun.mounting.bearing):
            message = f"{sun.name} has a bearing, so what drives it would turn without it."
            yield error(Code.MISFIT, message, sun.name)
        first = self.stages[0]
        yield from self.drive.findings(first.suns[0].name if first.suns else first.carrier)
        yield from stage_findings(self.plan)
        yield from self._rim_findings()

    def _rim_findings(self) -> Iterator[Finding]:
        for ring in map(self.plan.held_ring, self.stages):
            given, made = ring.mounting.rim, self.housing.shape.half - ring.toothing.root_radius
            if given and made > given + 0.01:
                message = (
                    f"The housing needs {made:.2f} mm around {ring.name}, not its rim of {given:g}."
                )
                remedy = "Leave rim open."
                yield warning(
                    Code.MISFIT, message, ring.name, value=given, limit=made, remedy=remedy
                )

    def _stack(self, kit: Kit) -> list[Blank]:
        """The base, the rings and the cover."""
        housing, shaft = self.housing, self._rings[0][0].shaft
        _, top, radius = housing.pieces[0]
        cavity = hole(2 * radius, self.drive.floor, top, name="cavity")
        blanks = [kit.make("motor_plate", shaft, "housing", (*housing.shell(0), cavity))]
        for number, (ring, name, teeth, piece) in enumerate(self._rings, 1):
            walls = (teeth, *housing.shell(number))
            blanks.append(kit.make(name, ring.shaft, "ring", walls, gears={ring.name: teeth}))
            if piece.top > teeth.top:
                blanks[-1].add(hole(2 * piece.hollow, teeth.top, piece.top, name="cavity"))
            length = float(np.floor(2 * (piece.top - piece.bottom - PIN_PLAY)) / 2)
            if rollers := list(map(kit.adopt, roller_parts(ring, piece.bottom, length))):
                kit.join(JointKind.SLIDE, rollers, blanks[-1], "grease keeps each in its groove")
        walls = tuple(housing.shell(len(blanks)))
        return [*blanks, kit.make("cover", shaft, "housing", walls, upside_down=True, port=True)]

    def _thrust_plate(self, kit: Kit, base: Blank) -> Blank:
        heights = self.drive.floor, self.drive.floor + THRUST_PLATE
        outside = 2 * self.housing.pieces[0].hollow - kit.gaps.running(0.0)
        passage = hole(2 * self.stages[0].inner, *heights, name="opening")
        walls = cylinder(outside, *heights), passage
        plate = kit.make("thrust_plate", base.shaft, "spacer", walls)
        kit.join(JointKind.SLIDE, [plate], base, "grease its top")
        return plate

    def _holder(self, kit: Kit, stage: Stage) -> Blank:
        """Draw a stage's carrier, and return the plate that passes its torque on."""
        carrier, ring = self.plan.carriers[stage], self.plan.output_ring(stage)
        shaft = kit.train.states[0].outputs[0] if isinstance(stage, Discs) else stage.carrier
        holder = carrier.draw(kit, shaft, shaft, 0.0 if ring else self.holder_radius(stage))
        if number := self.stages.index(stage):
            sun = stage.suns[0]
            if not self.stages[number - 1].is_centered and not sun.herringbone:
                floor = next(blank for blank in kit.blanks if sun.name in blank.part.gears)
                _pilot(kit, floor, sun.top, holder, carrier.ceiling)
        if isinstance(stage, Discs) and len(stage.planets) > 1:
            # The spindle's end, inside its flat, so that the upper cam does not hang on it.
            cam = next(blank for blank in kit.blanks if blank.name == stage.carrier)
            peg = (2 * SPINDLE_FLAT - 1) * stage.spindle - NESTED
            _pilot(kit, cam, carrier.ceiling - kit.gaps.end, holder, carrier.ceiling, peg)
        if ring:
            holder = self._cup(kit, stage, ring, holder)
        above = self._above(stage)
        if above:
            self._next_sun(kit, stage, above.suns[0], holder)
        return holder

    def _next_sun(self, kit: Kit, stage: Stage, sun: MountedGear, holder: Blank) -> None:
        """Put the next stage's sun on a stage's top plate: plugged in, or in one piece with it."""
        top = self.plan.top(stage)
        if sun.herringbone:
            depth = top - self.plan.carriers[stage].ceiling - FLOOR
            widest = 2 * (min(stage.orbits) - stage.pin / 2 - WALL)
            plugged_sun(kit, sun, holder, (top - depth, top), min(widest, 2 * stage.inner))
            return
        drawn = gear_parts(kit.train, {sun.name: top}, only=[sun.shaft])
        part = next(part for part in drawn if sun.name in part.gears)
        holder.add(*part.body.walls)
        holder.part = replace(holder.part, gears=part.gears, webs=part.webs)
        core = float(2 * sun.toothing.root_radius)
        kit.links.append(Span(holder.name, Torque(holder.shaft), core, (top, sun.bottom)))

    def _cup(self, kit: Kit, stage: Stage, ring: MountedGear, carrier: Blank) -> Blank:
        """The output ring, whose teeth run on past the carrier to a web. It prints on that web, so
        what grows from it is a part of its own."""
        joint = self.plan.web_bolting(stage)
        allowances = kit.train.allowances
        top = self.plan.carriers[stage].top
        teeth = ring.wall(allowances, Ends(None, ring.bottom, joint.sunk))
        outside, inside = 2 * ring_radius(ring, allowances), float(2 * ring.toothing.root_radius)
        walls = teeth, cylinder(outside, ring.bottom, joint.mouth, name="rim")
        gears = {ring.name: teeth}
        cup = kit.make(ring.name, ring.shaft, "second ring", walls, gears=gears, upside_down=True)
        margin = kit.gaps.counterbore(joint.screw) / 2 + WALL
        circle = float(ring.toothing.tip_radius) - margin
        radius = max(circle + margin, self.holder_radius(stage))
        disc = cylinder(2 * radius, joint.mouth, self.plan.top(stage), name="plate")
        plate = kit.make(f"{ring.name}_plate", ring.shaft, "carrier", [disc])
        places, through = (
            circle_points(circle, 4 if circle < 20 else 6),
            [(cup, joint.sunk, joint.mouth)],
        )
        torque, name = Torque(ring.shaft), f"{ring.name}_screw"
        bolted(kit, name, joint, places, through, plate, fitted=True, carries=torque)
        kit.links.append(Span(cup.name, torque, outside, (ring.top, joint.sunk), inside))
        radii = PILOT / 2 + NESTED, PILOT / 2 + NESTED + THRUST_RING
        thrust_ring(carrier, radii, top, joint.sunk - kit.gaps.end)
        if not stage.is_centered:
            _pilot(kit, carrier, top, cup, joint.sunk)
        return plate


def _pilot(
    kit: Kit, carrier: Blank, top: float, over: Blank, ceiling: float, diameter: float = PILOT
) -> None:
    """A peg that runs in the part over it."""
    carrier.add(cylinder(diameter, top, ceiling + PILOT - 2 * NESTED, name="pilot"))
    over.add(hole(kit.gaps.running(diameter), ceiling, ceiling + PILOT + NESTED, name="pilot hole"))
    kit.join(JointKind.SLIDE, [carrier], over, "grease the peg in its middle")
