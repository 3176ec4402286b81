"""The housing of a reducer: a base for the motor, the rings as its wall, and a cover."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Point

from ..catalog.bearings import bearing_size
from ..catalog.sizes import SCREWS, Screw, screw_length
from ..parts import bought
from ..parts.body import Body, Part, cylinder, hole
from ..parts.gears import HUB_GAP, hub_size
from ..parts.rings import Sleeve, ring_parts, ring_radius
from .plan import WALL, Plan

UNDER_HEAD = 4.0
"""Of the base, under the head of a motor screw."""

FLANGE_BEARINGS = ("6804", "6805", "6806", "6807", "6808", "6809", "6810")
SHAFT_BEARINGS = ("608", "6001", "6002", "6804", "6806", "6808")


@dataclass(frozen=True, eq=False)
class Housing:
    plan: Plan

    @cached_property
    def shaft(self) -> str:
        return self.plan.held_ring(self.plan.stages[0]).shaft

    @cached_property
    def bearing(self) -> str:
        hardware, last = self.plan.hardware, self.plan.stages[-1]
        options, share = (
            (FLANGE_BEARINGS, 0.9) if hardware.output_style == "flange" else (SHAFT_BEARINGS, 0.33)
        )
        return hardware.output_bearing or max(
            (name for name in options if bearing_size(name).bore <= share * last.reach),
            key=options.index,
            default=options[0],
        )

    @cached_property
    def cavity(self) -> float:
        """The radius inside which everything turns."""
        plan, gap = self.plan, self.plan.hardware.axial_gap + self.plan.train.fit.running_gap
        radii = [bearing_size(self.bearing).outside / 2 + WALL]
        for stage in plan.stages:
            radii += [
                stage.reach + gap,
                plan.held_ring(stage).gear.root_radius + 0.5 * stage.module,
            ]
            if turning := plan.output_ring(stage):
                radii.append(ring_radius(turning, plan.train.fit) + gap)
        if motor := plan.hardware.motor:
            radii.append(
                motor.pattern / np.sqrt(2) + self._counterbore(SCREWS[motor.screw]) / 2 + 0.3
            )
        return float(np.ceil(10 * max(radii)) / 10)

    @cached_property
    def screw(self) -> Screw:
        return SCREWS[
            self.plan.hardware.bolt
            or ("M3" if self.cavity < 45 else "M4" if self.cavity < 70 else "M6")
        ]

    def _counterbore(self, screw: Screw) -> float:
        return screw.head + 0.4 + self.plan.train.fit.hole_allowance

    @property
    def bolt_hole(self) -> float:
        return self.screw.clearance + self.plan.train.fit.hole_allowance

    @cached_property
    def bolts(self) -> list[Point]:
        return bought.around(self.cavity + WALL + self.bolt_hole / 2, self.plan.hardware.bolts)

    @cached_property
    def outside(self) -> float:
        """Diameter."""
        given = [
            ring.gear.root_radius + ring.mounting.rim
            for ring in map(self.plan.held_ring, self.plan.stages)
            if ring.mounting.rim
        ]
        return float(
            2
            * max(
                given, default=np.ceil(np.hypot(*self.bolts[0]) + self.screw.nut_flats / 2 + WALL)
            )
        )

    @property
    def floor(self) -> float:
        return self.plan.stages[0].lowest - self.plan.hardware.axial_gap

    @cached_property
    def motor_face(self) -> float:
        """Low enough for the screw heads and any hub, and for the shaft to end within the first
        gear."""
        first, motor = self.plan.stages[0], self.plan.hardware.motor
        face = self.floor - max(first.plate, self.screw.nut_height + 0.7 + WALL)
        if not motor:
            return face
        faces = [face, self.floor - UNDER_HEAD - SCREWS[motor.screw].diameter - 0.3]
        for sun in first.suns:
            if hub := hub_size(sun.mounting, sun, self.plan.train.fit):
                faces.append(
                    sun.bottom
                    + min(hub[1], 0)
                    - HUB_GAP
                    - self.plan.hardware.axial_gap
                    - motor.pilot_height
                )
        return min(*faces, first.top - motor.shaft_length)

    @cached_property
    def cover(self) -> tuple[float, float]:
        """Its heights. It grows until the bolts have a length that is sold."""
        bottom = self.plan.holder(self.plan.stages[-1])[1] + self.plan.hardware.axial_gap
        tips = self.motor_face + 0.3
        return bottom, tips + screw_length(bottom + bearing_size(self.bearing).width + 1.5 - tips)

    def parts(self) -> list[Part]:
        plan, fit = self.plan, self.plan.train.fit
        rings = [plan.held_ring(stage) for stage in plan.stages]
        parts = []
        for ring, top in zip(
            rings, [*(ring.bottom for ring in rings[1:]), self.cover[0]], strict=True
        ):
            skirt = hole(2 * self.cavity, ring.top, top, name="cavity")
            sleeve = Sleeve(
                outside=self.outside,
                top=top,
                inside=[skirt],
                bolts=[(at, self.bolt_hole) for at in self.bolts],
            )
            parts += ring_parts(ring, fit, "ring", sleeve)
        length = round(self.cover[1] - self.motor_face - 0.3, 6)
        nuts = bought.nuts("housing_nut", self.shaft, self.screw, self.motor_face + 0.7, self.bolts)
        return [
            *parts,
            *(replace(part, on_base=True) for part in (*self._base(rings[0].bottom), *nuts)),
            self._cover(),
            *bought.bearing("output_bearing", self.shaft, self.bearing, self.cover[0]),
            *bought.screws(
                "housing_bolt", self.shaft, self.screw, self.cover[1], -length, self.bolts
            ),
        ]

    def _base(self, top: float) -> list[Part]:
        hardware, fit, face, first = (
            self.plan.hardware,
            self.plan.train.fit,
            self.motor_face,
            self.plan.stages[0],
        )
        seat = face + 0.7 + self.screw.nut_height
        walls = [
            cylinder(self.outside, face, top, name="rim"),
            hole(2 * self.cavity, self.floor, top, name="cavity"),
            *bought.nut_pockets(self.screw, face, seat, self.bolts, fit),
            *(hole(self.bolt_hole, seat, top, at, "bolt hole") for at in self.bolts),
        ]
        hubs = [hub[0] for sun in first.suns if (hub := hub_size(sun.mounting, sun, fit))]
        passage = max(hubs, default=hardware.input_mounting.bore + 1) + 2 * hardware.axial_gap
        extras: list[Part] = []
        if motor := hardware.motor:
            screw, places = SCREWS[motor.screw], bought.motor_screw_places(motor)
            pilot, step = motor.pilot + 0.2 + fit.hole_allowance, face + motor.pilot_height + 0.3
            # Planets on one plate rest on the floor, so a wide pilot hole must not go through.
            if abs(pilot - passage) > 1 and (
                pilot < passage or (not first.two_plates and pilot > first.reach)
            ):
                walls += [
                    hole(pilot, face, step, name="pilot hole"),
                    hole(passage, step, self.floor, name="opening"),
                ]
            else:
                walls.append(hole(max(pilot, passage), face, self.floor, name="pilot hole"))
            for at in places:
                walls.append(
                    hole(
                        screw.clearance + fit.hole_allowance,
                        face,
                        face + UNDER_HEAD,
                        at,
                        "motor screw hole",
                    )
                )
                walls.append(
                    hole(self._counterbore(screw), face + UNDER_HEAD, self.floor, at, "counterbore")
                )
            extras += bought.motor_parts(
                motor, hardware.motor_title, self.shaft, self.plan.train.states[0].inputs[0], face
            )
            extras += bought.screws(
                "motor_screw", self.shaft, screw, face + UNDER_HEAD, -2 * UNDER_HEAD, places
            )
        else:
            walls.append(hole(passage, face, self.floor, name="opening"))
        return [
            Part(name="motor_plate", shaft=self.shaft, body=Body(tuple(walls)), role="housing"),
            *extras,
        ]

    def _cover(self) -> Part:
        (bottom, top), bearing = self.cover, bearing_size(self.bearing)
        walls = (
            cylinder(self.outside, bottom, top, name="rim"),
            hole(
                bearing.outside + self.plan.train.fit.hole_allowance,
                bottom,
                bottom + bearing.width,
                name="bearing seat",
            ),
            hole(bearing.shoulder, bottom + bearing.width, top, name="opening"),
            *(hole(self.bolt_hole, bottom, top, at, "bolt hole") for at in self.bolts),
        )
        return Part(
            name="cover", shaft=self.shaft, body=Body(walls), role="housing", upside_down=True
        )
