"""Bought parts, drawn plainly: enough to check their room and to count them."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from epicycle.profiles.outline import Line, Outline, Point, polar
from epicycle.profiles.wall import Wall

from ..catalog.bearings import BEARINGS, bearing_size
from ..catalog.sizes import SCREWS, Screw
from ..graph import Fit
from ..graph.model import numbered
from ..graph.motion import rigid
from ..graph.settings import Motor
from ..parts.features import bore_outline, hexagon
from .body import Body, Part, cylinder, hole, prism

MOTOR_THREAD = 4.5
"""How deep a motor's screw holes usually are."""

NUT_PLAY = 0.2


def around(radius: float, count: int, start: float = 0.0) -> list[Point]:
    """Points on a circle, the first at `start` degrees."""
    return [
        (float(x), float(y))
        for x, y in polar(radius, np.radians(start + 360 * np.arange(count) / count))
    ]


def _copies(
    name: str,
    shaft: str,
    walls: Sequence[Wall],
    bought: str,
    places: Sequence[Point],
    *,
    slides_on: bool = False,
    facing_out: bool = False,
) -> list[Part]:
    body = Body(tuple(walls))
    return [
        Part(
            name=numbered(name, number) if len(places) > 1 else name,
            group=name,
            shaft=shaft,
            body=body,
            role="steel",
            location=rigid(*at, turn=float(np.degrees(np.arctan2(at[1], at[0]))) * facing_out),
            bought=bought,
            slides_on=slides_on,
        )
        for number, at in enumerate(places, 1)
    ]


def dowel(
    name: str, shaft: str, diameter: float, bottom: float, top: float, places: Sequence[Point]
) -> list[Part]:
    """The longest even length that fits between two heights, in their middle."""
    length = float(2 * ((top - bottom + 1e-6) // 2) or top - bottom)
    start = (bottom + top - length) / 2
    pin = cylinder(diameter, start, start + length)
    return _copies(name, shaft, [pin], f"dowel pin {diameter:g} x {length:g} mm", places)


def screws(
    name: str, shaft: str, screw: Screw, seat: float, length: float, places: Sequence[Point]
) -> list[Part]:
    """Heads rest at height `seat`. A positive `length` points up."""
    head = sorted((seat, seat - np.sign(length) * screw.diameter))
    shank = sorted((seat, seat + length))
    walls = [cylinder(screw.head, head[0], head[1]), cylinder(screw.diameter, shank[0], shank[1])]
    return _copies(
        name, shaft, walls, f"socket head screw {screw.name} x {abs(length):g} mm", places
    )


def nuts(name: str, shaft: str, screw: Screw, bottom: float, places: Sequence[Point]) -> list[Part]:
    top = bottom + screw.nut_height
    walls = [prism(hexagon(screw.nut_flats), bottom, top), hole(screw.diameter, bottom, top)]
    return _copies(name, shaft, walls, f"hex nut {screw.name}", places, facing_out=True)


def nut_pockets(
    screw: Screw, bottom: float, top: float, places: Sequence[Point], fit: Fit
) -> list[Wall]:
    outline = hexagon(screw.nut_flats + NUT_PLAY + fit.hole_allowance)
    pocket = partial(prism, outline, bottom, top, hole=True, name="nut pocket")
    return [pocket(at=at, angle=float(np.arctan2(at[1], at[0]))) for at in places]


def bearing(name: str, shaft: str, designation: str, bottom: float) -> list[Part]:
    size = bearing_size(designation)
    walls = [
        cylinder(size.outside, bottom, bottom + size.width),
        hole(size.bore, bottom, bottom + size.width),
    ]
    sizes = f"{size.bore:g} x {size.outside:g} x {size.width:g} mm"
    bought = f"ball bearing {f'{designation} ({sizes})' if designation in BEARINGS else sizes}"
    return _copies(name, shaft, walls, bought, [(0.0, 0.0)], slides_on=True)


def motor_screw_places(motor: Motor) -> list[Point]:
    return around(motor.pattern / np.sqrt(2), 4, 45.0)


def motor_parts(motor: Motor, title: str, housing: str, rotor: str, face: float) -> list[Part]:
    """The motor's body under `face`, and its shaft, which turns with the input."""
    half, cut = motor.side / 2, motor.side / 14
    corners = [(half, cut - half), (half, half - cut), (half - cut, half)]
    outline = Outline(
        segments=(Line(start=corners[0], end=corners[1]), Line(start=corners[1], end=corners[2])),
        repeats=4,
    )
    pilot_top, back = face + motor.pilot_height, face - 0.8 * motor.side
    walls = [
        prism(outline, back, face),
        cylinder(motor.pilot, face, pilot_top),
        hole(motor.shaft + 1, face - 0.5, pilot_top),
    ]
    walls += [
        hole(SCREWS[motor.screw].diameter, face - MOTOR_THREAD, face, at)
        for at in motor_screw_places(motor)
    ]
    shaft = prism(bore_outline(motor.mounting, 0.0), face, face + motor.shaft_length)
    bought = f"{title} motor, shaft {motor.shaft:g} x {motor.shaft_length:g} mm"
    return [
        Part(name="motor", shaft=housing, body=Body(tuple(walls)), role="motor", bought=bought),
        Part(name="motor_shaft", shaft=rotor, body=Body((shaft,)), role="steel", bought=""),
    ]
