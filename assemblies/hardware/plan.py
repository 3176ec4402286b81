"""Reading a train as a stack of stages, and sizing what goes between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..catalog.bearings import bearing_size
from ..catalog.sizes import SCREWS, Screw, pin_diameter, screw_length
from ..graph import FRAME, HardwareSettings, Train, Wheel
from ..graph.bad_input import InputError
from ..parts.gears import mounting_of

WALL = 2.0
"""Material around holes, mm."""

FLOOR = 1.2
"""Material under a blind hole, mm."""


@dataclass(frozen=True, eq=False)
class Stage:
    """The wheels of one set, and the plates around them."""

    train: Train
    hardware: HardwareSettings
    wheels: tuple[Wheel, ...]
    carrier: str

    @cached_property
    def planets(self) -> list[str]:
        """The shafts that need a pin."""
        riding = (w.shaft for w in self.wheels if not w.gear.internal)
        return [
            shaft
            for shaft in dict.fromkeys(riding)
            if self.train.shafts[shaft].carrier == self.carrier != FRAME
        ]

    @cached_property
    def suns(self) -> list[Wheel]:
        return [
            wheel
            for wheel in self.wheels
            if not wheel.gear.internal and wheel.shaft not in self.planets
        ]

    @cached_property
    def rings(self) -> list[Wheel]:
        return [wheel for wheel in self.wheels if wheel.gear.internal]

    @cached_property
    def is_hypocycloid(self) -> bool:
        """Discs in a ring, which mesh with nothing else."""
        meshes = [mesh for mesh in self.train.meshes if self.train.mates(mesh)[0] in self.wheels]
        in_ring = len(self.rings) == 1 and all(self.rings[0].name in m.wheels for m in meshes)
        return self.carrier != FRAME and in_ring and not self.suns

    @property
    def bottom(self) -> float:
        return min(wheel.bottom for wheel in self.wheels)

    @property
    def top(self) -> float:
        return max(wheel.top for wheel in self.wheels)

    @property
    def module(self) -> float:
        return float(max(wheel.gear.module for wheel in self.wheels))

    @property
    def reach(self) -> float:
        """The largest radius that a planet's tips sweep."""
        wheels = (wheel for shaft in self.planets for wheel in self.train.wheels_on(shaft))
        return max(
            float(np.hypot(*self.train.shafts[w.shaft].position) + w.gear.tip_radius)
            for w in wheels
        )

    @cached_property
    def cam(self) -> float:
        """Diameter of a hypocycloid's eccentric."""
        mounting = mounting_of(self.train.wheels_on(self.planets[0]))
        if mounting.bearing:
            return bearing_size(mounting.bearing).bore
        if mounting.bore:
            return mounting.bore - self.train.fit.running_gap
        return float(
            np.ceil(self.hardware.input_mounting.bore + 2 * (self.eccentricity + WALL + 0.25))
        )

    @property
    def eccentricity(self) -> float:
        return float(np.hypot(*self.train.shafts[self.planets[0]].position))

    @cached_property
    def disc_band(self) -> tuple[float, float]:
        """Radii between which a hypocycloid's disc has room for the output pins."""
        disc = self.train.wheels_on(self.planets[0])[0]
        inner = (
            bearing_size(disc.mounting.bearing).outside
            if disc.mounting.bearing
            else self.cam + self.train.fit.running_gap
        )
        return (inner + self.train.fit.hole_allowance) / 2, float(disc.gear.root_radius)

    @cached_property
    def pin(self) -> float:
        fit, hardware = self.train.fit, self.hardware
        wheels = [wheel for shaft in self.planets for wheel in self.train.wheels_on(shaft)]
        if self.is_hypocycloid:
            inner, outer = self.disc_band
            most = min(
                outer
                - inner
                - 2 * (self.eccentricity + 1.3 * self.module)
                - fit.running_gap
                - fit.hole_allowance,
                0.3 * outer,
            )
        else:
            mounting = mounting_of(wheels)
            most = 0.85 * min(wheel.gear.root_radius for wheel in wheels)
            if mounting.bearing or mounting.bore:
                return hardware.pin_diameter or (
                    bearing_size(mounting.bearing).bore
                    if mounting.bearing
                    else mounting.bore - fit.running_gap
                )
        return hardware.pin_diameter or pin_diameter(
            min(most, 8) if hardware.pins == "bolt" else most
        )

    @property
    def pin_screw(self) -> Screw | None:
        if self.hardware.pins != "bolt":
            return None
        if f"M{self.pin:g}" not in SCREWS:
            raise InputError(
                f"pin_diameter: there is no bolt of {self.pin:g} mm. Choose from "
                f"{', '.join(SCREWS)}.",
                "hardware",
                "pin_diameter",
            )
        return SCREWS[f"M{self.pin:g}"]

    @property
    def plate(self) -> float:
        return self.hardware.plate_thickness or max(4.0, 4 * self.module)

    @property
    def two_plates(self) -> bool:
        return self.hardware.plates == 2 and not self.is_hypocycloid

    @property
    def underside(self) -> float:
        """Height of the lower plate's bottom, or of what would rest on it."""
        gap = self.hardware.axial_gap
        return self.bottom - (
            gap + self.plate if self.two_plates else gap if self.pin_screw else 0.0
        )

    @property
    def lowest(self) -> float:
        return self.underside - (self.pin_screw.diameter if self.pin_screw else 0.0)

    @property
    def upper_plate(self) -> tuple[float, float]:
        """Its heights. With bolts it grows until a length that is sold ends just inside it."""
        bottom = self.top + self.hardware.axial_gap
        if not self.pin_screw:
            return bottom, bottom + self.plate
        least = bottom + max(self.plate, self.pin_screw.nut_height + WALL) - self.underside
        return bottom, self.underside + screw_length(least - 0.2) + 0.2


@dataclass(frozen=True, eq=False)
class Plan:
    train: Train
    hardware: HardwareSettings

    @cached_property
    def stages(self) -> list[Stage]:
        """From the bottom up. A stage on fixed axes has the frame for its carrier, and no pins."""
        train, stages = self.train, []
        for index in dict.fromkeys(
            w.stage for w in sorted(train.wheels.values(), key=lambda wheel: wheel.bottom)
        ):
            wheels = tuple(wheel for wheel in train.wheels.values() if wheel.stage == index)
            carriers = {train.shafts[wheel.shaft].carrier for wheel in wheels} - {FRAME}
            if len(carriers) > 1 or any(train.shafts[name].carrier != FRAME for name in carriers):
                raise InputError(
                    "hardware: sets whose planets ride on two carriers have none. Leave it out.",
                    "hardware",
                )
            stages.append(
                Stage(train, self.hardware, wheels, carriers.pop() if carriers else FRAME)
            )
        return stages

    def held_ring(self, stage: Stage) -> Wheel:
        return next(ring for ring in stage.rings if ring.shaft in self.train.states[0].hold)

    def output_ring(self, stage: Stage) -> Wheel | None:
        return next(
            (ring for ring in stage.rings if ring.shaft not in self.train.states[0].hold), None
        )

    @cached_property
    def housed(self) -> bool:
        """Whether this is a reducer: in at the bottom, out at the top, a ring held in every
        stage."""
        state = self.train.states[0]
        if (
            len(self.train.states) > 1
            or len(state.inputs) != 1
            or len(state.outputs) != 1
            or state.join
        ):
            return False
        shaft = state.inputs[0]
        for stage in self.stages:
            if sum(ring.shaft in state.hold for ring in stage.rings) != 1 or stage.carrier == FRAME:
                return False
            if stage.is_hypocycloid:
                return (
                    len(self.stages) == 1
                    and shaft == stage.carrier
                    and (state.outputs[0] in stage.planets or bool(self.train.couplings))
                )
            turning = self.output_ring(stage)
            if [sun.shaft for sun in stage.suns] != [shaft] or (
                turning and (len(stage.rings) > 2 or turning.top < stage.top)
            ):
                return False
            shaft = turning.shaft if turning else stage.carrier
        return shaft == state.outputs[0]

    def holder(self, stage: Stage) -> tuple[float, float]:
        """Heights of the plate that passes the stage's torque on: its carrier's, or its output
        ring's."""
        bottom, top = stage.upper_plate
        if self.housed and self.output_ring(stage):
            bottom = top + self.hardware.axial_gap
            return bottom, bottom + max(stage.plate, 5.0)
        return bottom, top
