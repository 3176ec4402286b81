"""What is cut into a gear besides its teeth: bores, bearing seats and marks."""

from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from epicycle.profiles.outline import Arc, Line, Outline, circle, rectangle
from epicycle.profiles.wall import Station, Wall

from ..catalog.bearings import bearing_size
from ..catalog.keyways import keyway
from ..graph import Fit, Mounting
from ..graph.bad_input import InputError
from .body import hole, prism

LEAST_SHOULDER = 1.0
"""Between two bearings, or under one."""
SHORTEST_DIGIT, TALLEST_DIGIT, ENGRAVING = 1.5, 8.0, 0.6
"""The heights of a tooth count, and its depth, mm."""


def hexagon(flats: float) -> Outline:
    side = flats / np.sqrt(3)
    return Outline(
        segments=(Line(start=(flats / 2, -side / 2), end=(flats / 2, side / 2)),), repeats=6
    )


def bore_outline(mounting: Mounting, allowance: float) -> Outline:
    """A flat or a keyway lies toward +X. `allowance` is added to every size across the bore."""
    radius = (mounting.bore + allowance) / 2
    if mounting.bore_shape == "hex":
        return hexagon(2 * radius)
    if mounting.bore_shape == "round":
        return circle(2 * radius)
    if (flat := mounting.across_flat) is not None:
        if not mounting.bore / 2 < flat < mounting.bore:
            raise InputError(
                f"flat must be between half the bore and the bore, {mounting.bore:g} mm, not "
                f"{flat:g}.",
                "flat",
            )
        x = flat + allowance - radius
        y = float(np.sqrt(radius**2 - x**2))
        corners = [(x, -y), (x, y)]
    else:
        width, _, depth = keyway(mounting.bore)
        y = (width + allowance) / 2
        x = float(np.sqrt(radius**2 - y**2))
        corners = [(x, -y), (radius + depth, -y), (radius + depth, y), (x, y)]
    start = float(np.arctan2(y, x))
    lines = (
        Line(start=corners[index], end=corners[index + 1]) for index in range(len(corners) - 1)
    )
    return Outline(segments=(*lines, Arc(radius=radius, start=start, end=2 * np.pi - start)))


def bearing_seats(
    name: str, bottom: float, top: float, *, centered: bool
) -> list[tuple[float, float]]:
    """Heights of the seats in a gear: one at each end if there is room, else one from the top. On
    a pin of ours that one is `centered`, so that the load does not tip it."""
    width = bearing_size(name).width
    if top - bottom >= 2 * width + LEAST_SHOULDER:
        return [(bottom, bottom + width), (top - width, top)]
    return [(max(bottom, (bottom + top - width) / 2 if centered else top - width), top)]


def bore_walls(
    mounting: Mounting,
    bottom: float,
    top: float,
    fit: Fit,
    *,
    upside_down: bool,
    centered: bool = False,
) -> list[Wall]:
    if mounting.bearing:
        bearing, seats = (
            bearing_size(mounting.bearing),
            bearing_seats(mounting.bearing, bottom, top, centered=centered),
        )
        walls = [
            hole(bearing.outside + fit.hole_allowance, *seat, name="bearing seat") for seat in seats
        ]
        between = (seats[0][1] if len(seats) > 1 else bottom, seats[-1][0])
        return walls + [hole(bearing.shoulder, *between, name="bore")] * (between[1] > between[0])
    if not mounting.bore:
        return []
    wall = prism(bore_outline(mounting, fit.hole_allowance), bottom, top, hole=True, name="bore")
    if not fit.relief or top - bottom < 4 * fit.relief_height:
        return [wall]
    low, high = wall.stations
    flared = bore_outline(mounting, fit.hole_allowance + 2 * fit.relief)
    if upside_down:
        stations = (low, replace(high, z=top - fit.relief_height), Station(z=top, outline=flared))
        return [replace(wall, stations=stations)]
    stations = (Station(z=bottom, outline=flared), replace(low, z=bottom + fit.relief_height), high)
    return [replace(wall, stations=stations)]


def flat_distance(mounting: Mounting) -> float:
    """From the axis to a shaft's surface toward +X, where a set screw meets it."""
    return (mounting.across_flat or mounting.bore) - mounting.bore / 2


class DrivingFace(NamedTuple):
    """What takes torque in a bore, with its pressure spread evenly over `height`."""

    name: str
    height: float
    lever: float
    copies: int = 1


def driving_face(mounting: Mounting) -> DrivingFace | None:
    """Only one half of a flat bears, and most at its edge. Of a hexagon, three flats do."""
    if mounting.bore_shape == "keyed":
        _, height, depth = keyway(mounting.bore)
        return DrivingFace("key", min(depth, height - depth), mounting.bore / 2)
    if mounting.bore_shape == "hex":
        side = mounting.bore / sqrt(3)
        return DrivingFace("hexagon", side / 4, side / 3, 3)
    width = 2 * sqrt(max(mounting.bore**2 / 4 - flat_distance(mounting) ** 2, 0.0))
    return (
        DrivingFace("flat", width / 4, width / 3) if mounting.bore_shape == "d" and width else None
    )


def bore_reach(mounting: Mounting, fit: Fit) -> float:
    """The largest radius of the bore."""
    if mounting.bearing:
        return (bearing_size(mounting.bearing).outside + fit.hole_allowance) / 2
    return (
        float(np.max(np.hypot(*bore_outline(mounting, fit.hole_allowance).polygon(0.1).T)))
        if mounting.bore
        else 0.0
    )


# Seven strokes: top, upper right, lower right, bottom, lower left, upper left, middle.
_STROKES = ((0, 2, 0), (1, 1, 1), (1, -1, 1), (0, -2, 0), (-1, -1, 1), (-1, 1, 1), (0, 0, 0))
_DIGITS = ("012345", "12", "01346", "01236", "1256", "02356", "023456", "012", "0123456", "012356")


def marks(
    inner: float, outer: float, angle: float, heights: tuple[float, float], number: int | None
) -> list[Wall]:
    """A timing dot toward `angle`, and opposite it `number`, engraved between two radii."""
    size = min(0.7 * (outer - inner), 0.6 * outer)
    if size < 0.05 * outer:
        return []
    direction = complex(np.exp(1j * angle))
    dot = direction * (outer - 0.15 * (outer - inner) - size / 4)
    walls = [prism(circle(size / 2), *heights, at=(dot.real, dot.imag), hole=True, mark=True)]
    if number is None:
        return walls
    unit = size / (4.7 + 1.5 * (len(str(number)) - 1))
    return walls + engraved(
        number, -direction * max((inner + outer) / 2, 0.55 * outer), -direction * unit, heights
    )


def tooth_count(teeth: int, band: tuple[float, float], face: float, back: float) -> list[Wall]:
    """Toward +Y, in a face between two radii. Nothing where it would be too small to read."""
    (inner, outer), length = band, 3.2 * len(str(teeth))
    middle = max((inner + outer) / 2, 0.6 * outer)
    for unit in np.geomspace(TALLEST_DIGIT, SHORTEST_DIGIT, 12) / 4.6:
        fits = (
            inner + 2.8 * unit <= middle
            and np.hypot(middle + 2.8 * unit, length * unit / 2) <= outer
        )
        if fits and length * unit <= 1.5 * (middle - 2.3 * unit):  # and clear of any timing mark
            heights = face, face + float(np.clip((back - face) / 6, -ENGRAVING, ENGRAVING))
            walls = engraved(teeth, 1j * middle, 1j * unit, heights, mirrored=face < back)
            return [replace(wall, name="tooth count") for wall in walls]
    return []


def engraved(
    number: int,
    center: complex,
    up: complex,
    heights: tuple[float, float],
    *,
    mirrored: bool = False,
) -> list[Wall]:
    """Digits as separate strokes, 4.6 times `up` high and 3.2 times as wide each. `mirrored` ones
    are read from below."""
    walls, digits, unit = [], str(number), abs(up)
    for place, digit in enumerate(digits):
        for x, y, upright in (_STROKES[int(stroke)] for stroke in _DIGITS[int(digit)]):
            right = (x + 3.2 * (place - (len(digits) - 1) / 2)) * (-1 if mirrored else 1)
            at = center + up * complex(y, -right)
            stroke = (
                rectangle(1.3 * unit, 0.6 * unit) if upright else rectangle(0.6 * unit, 1.3 * unit)
            )
            middle, angle = (at.real, at.imag), float(np.angle(up))
            walls.append(prism(stroke, *heights, at=middle, angle=angle, hole=True, mark=True))
    return walls
