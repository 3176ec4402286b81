"""A bevel differential's cross pin, and a case in two halves that close over it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.outline import Line, Outline, Point

from ..catalog.sizes import SCREWS, pin_diameter, screw_length
from ..forms.bevel import Bevel
from ..graph import Fit, HardwareSettings, Train, Wheel
from ..graph.bad_input import InputError
from ..graph.motion import mount, rigid
from ..parts import bought
from ..parts.body import Body, Drill, Part, cylinder, hole, prism
from ..parts.features import bore_reach
from ..parts.gears import gear_parts, hub_size
from .plan import WALL

DRIVE_GEAR, DRIVE_PINION = "drive_gear", "drive_pinion"


@dataclass(frozen=True, eq=False)
class Case:
    train: Train
    hardware: HardwareSettings

    @cached_property
    def planets(self) -> list[Wheel]:
        return [wheel for wheel in self.train.wheels.values() if wheel.group == "planet"]

    def back(self, wheel: Wheel) -> float:
        """From the apex to where the case lets the wheel's back run."""
        return wheel.wall(self.train.fit).top + self.hardware.axial_gap

    def front_diameter(self, wheel: Wheel) -> float:
        return float(2 * np.hypot(*wheel.wall(self.train.fit).stations[0].polygon[0]))

    def nearest(self, wheel: Wheel) -> float:
        """From the apex to the nearest tooth tip, along the wheel's axis."""
        assert isinstance(wheel, Bevel)
        return float(wheel.cones.inner_scale * wheel.cones.meridian(wheel.cones.addendum)[1])

    @property
    def module(self) -> float:
        return float(self.planets[0].gear.module)

    @cached_property
    def pin(self) -> float:
        planet, fit = self.planets[0], self.train.fit
        if planet.mounting.bore and not self.hardware.pin_diameter:
            return planet.mounting.bore - fit.running_gap
        return self.hardware.pin_diameter or pin_diameter(
            self.front_diameter(planet) - 1.6 * self.module - fit.running_gap - fit.hole_allowance
        )

    @property
    def wall(self) -> float:
        return self.hardware.plate_thickness or max(4.0, 2.5 * self.module)

    @property
    def height(self) -> float:
        """Of each half."""
        return self.back(self.train.wheels["left"]) + self.wall

    @property
    def cross_height(self) -> float:
        """Of the pin, or of the block that holds several, above the apex."""
        return self.pin / 2 + (WALL if len(self.planets) > 2 else 0.0)

    @property
    def sides(self) -> int:
        """The cavity is a prism with a flat behind each planet."""
        return {1: 4, 2: 4, 3: 6}.get(len(self.planets), len(self.planets))

    @property
    def corner(self) -> float:
        return float(self.back(self.planets[0]) / np.cos(np.pi / self.sides))


def _bored(wheel: Wheel, room: float) -> Wheel:
    """The wheel with a D bore within the diameter `room`, unless it has one of its own."""
    bored = replace(wheel.mounting, bore=pin_diameter(0.5 * room), bore_shape="d")
    return wheel if wheel.mounting.bore else replace(wheel, mounting=bored)


def _side_gear(case: Case, side: Wheel) -> Wheel:
    """A boss toward the pin lengthens its bore, and leaves its back flat to print on."""
    side, gap = _bored(side, case.front_diameter(side)), case.hardware.axial_gap
    mounting = side.mounting
    diameter = min(case.front_diameter(side) - 1, 2 * (case.nearest(case.planets[0]) - gap))
    length = side.wall(case.train.fit).bottom - case.cross_height - gap
    if (
        mounting.hub
        or mounting.hub_length
        or mounting.set_screw
        or length < 0.5
        or diameter < 1.2 * mounting.bore + 3
    ):
        return side
    return replace(side, mounting=replace(mounting, hub=diameter, hub_length=-length))


def _journal(side: Wheel, fit: Fit) -> float:
    """Diameter of the hole in which a side gear's hub turns, or else its shaft."""
    hub = hub_size(side.mounting, side, fit)
    turning = (
        hub[0] + fit.hole_allowance if hub and hub[1] > 0 else 2 * bore_reach(side.mounting, fit)
    )
    return turning + fit.running_gap


def fitted_differential(train: Train, hardware: HardwareSettings) -> Train:
    """Bores for the pin, bosses on the side gears, and the drive gear under the case."""
    if "left" not in train.wheels:
        raise InputError("hardware: a bevel pair has none. Leave it out.", "hardware")
    case, fit, wheels, shafts = (
        Case(train, hardware),
        train.fit,
        dict(train.wheels),
        dict(train.shafts),
    )
    for planet in case.planets:
        wheels[planet.name] = replace(
            planet,
            mounting=replace(
                planet.mounting, bore=planet.mounting.bore or case.pin + fit.running_gap
            ),
        )
    for name in ("left", "right"):
        wheels[name] = _side_gear(case, wheels[name])
    if drive := wheels.get(DRIVE_GEAR):
        pinion, crossed = wheels[DRIVE_PINION], shafts[DRIVE_PINION].tilt
        room = case.front_diameter(pinion) if crossed else 2 * pinion.gear.root_radius
        wheels[DRIVE_PINION] = _bored(pinion, room)
        lift = -case.height - (drive.bottom + drive.wall(fit).top if crossed else drive.top)
        passage = _journal(wheels["left"], fit) + 2 * hardware.axial_gap
        wheels[DRIVE_GEAR] = replace(
            drive, mounting=replace(drive.mounting, bore=passage, bore_shape="round", flat=None)
        )
        if crossed:
            shafts[DRIVE_PINION] = replace(shafts[DRIVE_PINION], height=lift)
        for name in (DRIVE_GEAR,) if crossed else (DRIVE_GEAR, DRIVE_PINION):
            wheels[name] = replace(
                wheels[name],
                spans=tuple((low + lift, high + lift) for low, high in wheels[name].spans),
            )
    return replace(train, wheels=wheels, shafts=shafts)


def differential_parts(train: Train, hardware: HardwareSettings) -> list[Part]:
    case, fit, screw = Case(train, hardware), train.fit, SCREWS[hardware.bolt or "M3"]
    flat, half = case.back(case.planets[0]), case.back(case.planets[0]) * np.tan(np.pi / case.sides)
    cavity = Outline(segments=(Line(start=(flat, -half), end=(flat, half)),), repeats=case.sides)
    bolt_hole = screw.clearance + fit.hole_allowance
    # Bolts stand beside the pins, in the thick of the wall behind each flat.
    beside = complex(flat + WALL + bolt_hole / 2, (case.pin + bolt_hole) / 2 + WALL)
    count = case.sides if case.sides != 6 or len(case.planets) == 6 else 3
    bolts = bought.around(abs(beside), count, float(np.degrees(np.angle(beside))))
    radius = max(case.corner + WALL, abs(beside) + screw.head / 2 + 1)
    directions = (
        [train.shafts[planet.shaft].azimuth for planet in case.planets]
        if len(case.planets) > 2
        else [0.0, 180.0]
    )
    reach = radius - 1.5
    grooves = tuple(
        Drill(
            diameter=case.pin + fit.hole_allowance, z=0.0, direction=at, start=flat - 1, end=reach
        )
        for at in directions
    )
    parts, top, bottom = gear_parts(train), case.height, -case.height
    for name, side in (("case_upper", 1), ("case_lower", -1)):
        journal = _journal(train.wheels["right" if side > 0 else "left"], fit)
        whole, inside, end = (
            sorted((side * low, side * high))
            for low, high in ((0, top), (0, top - case.wall), (top - case.wall, top))
        )
        walls = [
            cylinder(2 * radius, whole[0], whole[1], name="rim"),
            prism(cavity, inside[0], inside[1], hole=True, name="cavity"),
            hole(journal, end[0], end[1], name="journal"),
        ]
        walls += [hole(bolt_hole, whole[0], whole[1], at, "bolt hole") for at in bolts]
        parts.append(
            Part(
                name=name,
                shaft="carrier",
                body=Body(tuple(walls), grooves),
                role="carrier",
                upside_down=side > 0,
            )
        )
    for index, part in enumerate(parts):
        if teeth := part.wheels.get(DRIVE_GEAR):
            parts[index] = replace(
                part,
                body=part.body.plus(
                    *(hole(bolt_hole, teeth.bottom, teeth.top, at, "bolt hole") for at in bolts)
                ),
                role="ring",
            )
            bottom -= teeth.top - teeth.bottom
    length = screw_length(top - bottom + screw.nut_height)
    parts += bought.screws("case_bolt", "carrier", screw, top, -length, bolts)
    parts += bought.nuts("case_nut", "carrier", screw, bottom - screw.nut_height, bolts)
    return parts + _cross(case, reach - 0.2)


def _cross(case: Case, reach: float) -> list[Part]:
    """One pin through two planets; for more, a pin each, held in a block."""
    origin: list[Point] = [(0.0, 0.0)]
    if len(case.planets) <= 2:
        return [
            replace(pin, location=rigid(tilt=90))
            for pin in bought.dowel("cross_pin", "carrier", case.pin, -reach, reach, origin)
        ]
    gap, fit = case.hardware.axial_gap, case.train.fit
    radius, height = (
        case.nearest(case.planets[0]) - gap,
        case.cross_height,
    )
    start = (case.pin + fit.hole_allowance) / 2 / np.tan(np.pi / len(case.planets)) + 0.5
    radius = max(radius, start + 1)  # if that is too large for the planets, the check says so
    shafts = [case.train.shafts[planet.shaft] for planet in case.planets]
    drills = tuple(
        Drill(
            diameter=case.pin + fit.hole_allowance,
            z=0.0,
            direction=shaft.azimuth,
            start=start,
            end=radius + 1,
        )
        for shaft in shafts
    )
    block = Part(
        name="cross_block",
        shaft="carrier",
        body=Body((cylinder(2 * radius, -height, height),), drills),
        role="carrier",
    )
    pins = bought.dowel("cross_pin", "carrier", case.pin, start, reach, origin * len(shafts))
    return [
        block,
        *(replace(pin, location=mount(shaft)) for pin, shaft in zip(pins, shafts, strict=True)),
    ]
