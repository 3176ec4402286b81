"""How a gear sits on its shaft: bores, bearing seats, and the faces that drive."""

from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from epicycle.profiles.outline import Arc, Line, Outline, circle
from epicycle.profiles.wall import Station, Wall

from ..catalog.bearings import bearing_size
from ..catalog.keyways import keyway
from ..graph import Fit, Mounting
from ..graph.bad_input import InputError
from .body import hole, prism

LEAST_SHOULDER = 1.0
"""Between two bearings, or under one."""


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
