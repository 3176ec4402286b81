"""Carriers: plates and pins at the solved angles, and a hypocycloid's eccentric and output pins."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epicycle.profiles.outline import Point, rotated
from epicycle.profiles.wall import Wall

from ..graph import Train
from ..parts import bought
from ..parts.body import Body, Part, cylinder, hole
from ..parts.features import bearing_seats, bore_walls
from ..parts.gears import clusters, hub_size, mounting_of
from .plan import FLOOR, WALL, Stage

OUTPUT_PINS = 6
LEAST_POST = 2.5


def pin_places(stage: Stage) -> list[Point]:
    if stage.is_hypocycloid and stage.train.couplings:
        radius = sum(stage.disc_band) / 2
        room = int(2 * np.pi * radius / (_disc_hole(stage) + WALL))
        return bought.around(radius, int(np.clip(room, 3, OUTPUT_PINS)))
    return [stage.train.shafts[name].position for name in stage.planets]


def _plate(stage: Stage) -> float:
    """Diameter of a plate that holds all the pins."""
    boss = max(stage.pin / 2, 0.62 * stage.pin_screw.nut_flats if stage.pin_screw else 0.0) + WALL
    return float(2 * (np.max(np.hypot(*np.array(pin_places(stage)).T)) + boss))


def _opening(stage: Stage) -> float:
    """Diameter of a hole through which the suns and their hubs pass."""
    sizes = [2 * sun.gear.tip_radius for sun in stage.suns]
    sizes += [hub[0] for sun in stage.suns if (hub := hub_size(sun.mounting, sun, stage.train.fit))]
    return float(max(sizes) + 2 * stage.hardware.axial_gap) if sizes else 0.0


def _posts(stage: Stage, plate: float) -> list[tuple[float, Point]]:
    """Round posts between the planets, each as large as its gap allows. They set the plates
    apart."""
    places = np.array([stage.train.shafts[name].position for name in stage.planets])
    gap = stage.hardware.axial_gap + stage.train.fit.running_gap
    tips = np.array(
        [
            max(wheel.gear.tip_radius for wheel in stage.train.wheels_on(name))
            for name in stage.planets
        ]
    )
    inner = _opening(stage) / 2 + 1.0 if stage.suns else 0.0
    outer = min([plate / 2 - 0.3, *(ring.gear.tip_radius - gap for ring in stage.rings)])
    angles = np.sort(np.arctan2(places[:, 1], places[:, 0]))
    posts = []
    for middle in angles + np.diff(angles, append=angles[0] + 2 * np.pi) / 2:
        radii = np.linspace(inner, outer, 41)
        points = rotated(np.column_stack([radii, 0 * radii]), middle)
        clear = np.min(np.linalg.norm(points[:, None] - places, axis=-1) - tips, axis=1) - gap
        room = np.minimum(clear, np.minimum(radii - inner, outer - radii))
        best = int(np.argmax(room))
        if 2 * room[best] >= LEAST_POST:
            posts.append(
                (
                    float(np.floor(20 * room[best]) / 10),
                    (float(points[best, 0]), float(points[best, 1])),
                )
            )
    return posts


def carrier_parts(
    stage: Stage, name: str, shaft: str, *, closed: bool, least_diameter: float = 0.0
) -> list[Part]:
    """The upper plate first. A `closed` one has no hole for a sun's shaft: the output goes
    there."""
    fit, kind, screw, pin = stage.train.fit, stage.hardware.pins, stage.pin_screw, stage.pin
    places, diameter, (bottom, top) = pin_places(stage), _plate(stage), stage.upper_plate
    upper = [cylinder(max(diameter, least_diameter), bottom, top, name="plate")]
    lower_top = stage.bottom - stage.hardware.axial_gap
    lower = (
        [cylinder(diameter, stage.underside, lower_top, name="plate")] if stage.two_plates else []
    )
    if opening := _opening(stage):
        lower += [hole(opening, stage.underside, lower_top, name="opening")] * stage.two_plates
        upper += [hole(opening, bottom, top, name="opening")] * (not closed)

    def holes(size: float, low: float, high: float) -> list[Wall]:
        return [hole(size + fit.hole_allowance, low, high, at, "pin hole") for at in places]

    extras: list[Part] = []
    if screw:
        seat = top - screw.nut_height - 0.4
        upper += [*holes(pin, bottom, seat), *bought.nut_pockets(screw, seat, top, places, fit)]
        lower += holes(pin, stage.underside, lower_top) if lower else []
        extras += bought.screws(
            f"{name}_bolt",
            shaft,
            screw,
            stage.underside,
            round(top - 0.2 - stage.underside, 6),
            places,
        )
        extras += bought.nuts(f"{name}_nut", shaft, screw, seat, places)
    elif kind == "dowel":
        start = stage.underside + FLOOR if lower else stage.bottom
        upper += holes(pin, bottom, top - FLOOR)
        lower += holes(pin, start, lower_top) if lower else []
        extras += bought.dowel(f"{name}_pin", shaft, pin, start, top - FLOOR, places)
    elif lower:
        upper += holes(pin, bottom, top - FLOOR)
        lower += [cylinder(pin, lower_top, top - FLOOR - 0.3, at, "pin") for at in places]
    else:
        upper += [cylinder(pin, stage.bottom, bottom, at, "pin") for at in places]
    hanging = kind == "printed" and not lower
    parts = [
        Part(name=name, shaft=shaft, body=Body(tuple(upper)), role="carrier", upside_down=hanging)
    ]
    if lower:
        lower += [
            cylinder(size, lower_top, bottom, at, "post") for size, at in _posts(stage, diameter)
        ]
        parts.append(
            Part(name=f"{name}_lower", shaft=shaft, body=Body(tuple(lower)), role="carrier")
        )
    return parts + extras


def gear_bearings(train: Train) -> list[Part]:
    parts = []
    for shaft, wheels in ((s, wheels) for s in train.shafts for wheels in clusters(train, s)):
        if designation := mounting_of(wheels).bearing:
            name = shaft if len(wheels) > 1 else wheels[0].name
            seats = bearing_seats(designation, wheels[0].bottom, wheels[-1].top)
            for number, (bottom, _) in enumerate(seats, 1):
                (part,) = bought.bearing(f"{name}_bearing_{number}", shaft, designation, bottom)
                parts.append(replace(part, group=f"{train.shafts[shaft].group}_bearing"))
    return parts


def _disc_hole(stage: Stage) -> float:
    fit = stage.train.fit
    return stage.pin + 2 * stage.eccentricity + fit.running_gap + fit.hole_allowance


def drilled_disc(stage: Stage, disc: Part) -> Part:
    """The disc with a hole around each output pin, wider than the pin by the orbit."""
    (teeth,) = disc.wheels.values()
    places = rotated(np.array(pin_places(stage)), -np.radians(stage.train.shafts[disc.shaft].phase))
    holes = (
        hole(_disc_hole(stage), teeth.bottom, teeth.top, (float(x), float(y)), "pin hole")
        for x, y in places
    )
    return replace(disc, body=disc.body.plus(*holes))


def eccentric(stage: Stage) -> Part:
    """A cam under each disc, joined by necks that lie inside both."""
    discs: Sequence[tuple[Point, float, float]] = [
        (stage.train.shafts[name].position, wheel.bottom, wheel.top)
        for name in stage.planets
        for wheel in stage.train.wheels_on(name)
    ]
    walls = [cylinder(stage.cam, bottom, top, at, "cam") for at, bottom, top in discs]
    walls += [
        cylinder(stage.cam - 2 * stage.eccentricity - 0.2, discs[0][2], discs[-1][1], name="neck")
    ] * (len(discs) > 1)
    bore = stage.hardware.input_mounting
    walls += bore_walls(bore, stage.bottom, stage.top, stage.train.fit, upside_down=False)
    return Part(name=stage.carrier, shaft=stage.carrier, body=Body(tuple(walls)), role="sun")
