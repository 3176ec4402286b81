"""A base for a stepper, which its boss centers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Point

from ...catalog.fasteners import SCREWS
from ...graph.codes import Code
from ...graph.findings import Finding, against
from ...graph.limits import Limit, findings_of
from ...graph.rigid import rigid
from ...graph.settings import Stepper
from ...parts.body import cylinder, hole
from ..gearbox import JointKind, Spot
from ..joints.screws import bolting
from ..kit import Blank, Kit
from ..margins import NESTED, UNDER_HEAD
from ..misfits import bore_misfit
from .drive import BESIDE_SET_SCREW, OnShaft
from .motors import entering, screw_stepper, stepper, stepper_holes

FLAT_LENGTH = 15.0
"""The length of a motor's shaft, from its end, that is sure to have the flat, mm."""


@dataclass(frozen=True)
class ByStepper(OnShaft):
    motor: Stepper

    @property
    def places(self) -> list[Point]:
        return stepper_holes(self.motor)

    @cached_property
    def face(self) -> float:
        """The motor's face, low enough for screw heads, hub, and the shaft to end in its bore."""
        under_hub = self.hub_bottom - self.gaps.axial - self.rise
        plate = max(self._heads, self.hardware.plate_thickness or 0.0)
        under_shaft = self.shaft_limit - self.motor.shaft_length
        return min(self.floor - plate, self.under_inserts, under_hub, under_shaft)

    @property
    def _heads(self) -> float:
        """How far over the motor's face the heads of its screws are sunk."""
        return bolting(SCREWS[self.motor.screw], UNDER_HEAD, 0.0, entering(self.motor)).sunk

    @property
    def rise(self) -> float:
        """The height over the motor's face of what is under the hub: boss or screw heads, mm."""
        (place, radius), *_ = self.keep_clear
        covered = self.opening / 2 + NESTED > np.hypot(*place) - radius
        return max(self.motor.pilot_height, self._heads * covered)

    @property
    def opening(self) -> float:
        pilot, hub = self.gaps.snug(self.motor.pilot), self.hub + 2 * self.gaps.side
        return pilot if hub <= pilot else max(hub, pilot + 2 * NESTED)

    @property
    def keep_clear(self) -> list[Spot]:
        return [(at, self.gaps.counterbore(SCREWS[self.motor.screw]) / 2) for at in self.places]

    def turn(self, kit: Kit) -> float:
        """Return the angle in degrees that puts the port between the motor's screws."""
        return -kit.train.shafts[kit.train.states[0].inputs[0]].phase

    def draw(self, kit: Kit, base: Blank, radius: float) -> None:
        motor, shaft = stepper(kit, self.motor, base.shaft, self.face)
        shaft.part = replace(shaft.part, location=rigid(turn=self.turn(kit)))
        kit.join(JointKind.SLIDE, [base], motor, "the motor's boss centers it")
        pilot, step = self.gaps.snug(self.motor.pilot), self.face + self.rise
        if self.opening > pilot:
            base.add(hole(self.opening, step, self.floor, name="opening"))
        top = step if self.opening > pilot else self.floor
        base.add(hole(pilot, self.face, top, name="pilot hole"))
        tip, bottom = self.face + self.motor.shaft_length, step + self.gaps.axial
        blank, z = self.draw_input(kit, bottom, tip, tip - FLAT_LENGTH)
        z = max(z, bottom + self.screw.diameter / 2 + BESIDE_SET_SCREW)
        advice = f"hold the hub {bottom - self.face:g} mm off the motor's face"
        self.fix(kit, blank, z, base, radius, advice)

    def findings(self, driven: str) -> Iterator[Finding]:
        shaft, length = self.hardware.input_mounting.bore, self.motor.shaft_length
        yield from bore_misfit(driven, "the motor's shaft", self.section.bore, shaft, shaft, shaft)
        depth, least = length - self.rise - self.gaps.axial, self.screw.diameter + BESIDE_SET_SCREW
        what = "the length of the motor's shaft in it"
        limit = Limit(Code.MISFIT, what, depth, least, max(least, shaft), " mm")
        for found in findings_of([limit], driven):
            _, needed = against(length, length + (found.limit or 0.0) - depth, 1)
            yield replace(found, message=f"{found.message} That takes a shaft {needed} mm long.")

    def screw_on(self, kit: Kit, base: Blank, cavity: float, top: float) -> None:
        """Fix the motor with screws of its own, whose heads lie under the gears."""
        screw, joint = SCREWS[self.motor.screw], screw_stepper(kit, self.motor, base, self.face)
        bore, radius = self.gaps.counterbore(screw), float(np.hypot(*self.places[0]))
        if self.opening / 2 + NESTED < radius - bore / 2 and radius + bore / 2 < cavity - NESTED:
            base.add(*(hole(bore, joint.seat, self.floor, at, "counterbore") for at in self.places))
        else:  # they cut into the base's wall
            base.cuts += [cylinder(bore, joint.seat, top + 1, at) for at in self.places]
