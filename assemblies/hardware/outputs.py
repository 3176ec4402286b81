"""What a stage drives: the next sun, or the output shaft or flange.

Each grows from the plate under it where that plate prints face up. A plate that
prints upside down (its pins or teeth hang below it) takes a separate part on a hexagon.
"""

from dataclasses import replace

import numpy as np

from epicycle.profiles.wall import Wall

from ..catalog.bearings import bearing_size
from ..catalog.sizes import SCREWS
from ..graph import Fit, Mounting
from ..parts import bought
from ..parts.body import Body, Part, cylinder, hole, prism
from ..parts.features import bore_outline, hexagon
from .housing import Housing
from .plan import FLOOR

FLANGE_SCREW = SCREWS["M3"]


def _socket(flats: float, bottom: float, top: float, fit: Fit) -> tuple[Wall, Wall]:
    """A hexagonal stub that ends at `top`, and the blind hole for it."""
    socket = prism(
        hexagon(flats + fit.hole_allowance), bottom + FLOOR, top, hole=True, name="socket"
    )
    return prism(hexagon(flats), bottom + FLOOR + 0.2, top, name="stub"), socket


def with_sun(plate: Part, heights: tuple[float, float], sun: Part, fit: Fit) -> list[Part]:
    """`sun` reaches down to the plate already."""
    if not plate.upside_down:
        return [
            replace(
                plate,
                body=Body(plate.body.walls + sun.body.walls, sun.body.drills),
                wheels={**plate.wheels, **sun.wheels},
            )
        ]
    teeth = next(iter(sun.wheels.values())).teeth
    assert teeth is not None
    stub, socket = _socket(round(1.6 * teeth[0], 1), *heights, fit)
    return [
        replace(plate, body=plate.body.plus(socket)),
        replace(sun, body=sun.body.plus(stub), upside_down=True),
    ]


def with_output(
    plate: Part, heights: tuple[float, float], housing: Housing, free_radius: float
) -> list[Part]:
    """`free_radius` is how much of the plate's middle is clear of pins."""
    if housing.plan.hardware.output_style == "flange":
        return _with_flange(plate, heights, housing, free_radius)
    (bottom, top), fit, (cover_bottom, cover_top) = heights, housing.plan.train.fit, housing.cover
    diameter, start = bearing_size(housing.bearing).bore, cover_top + 0.5
    flatted = bore_outline(Mounting(bore=diameter - 0.1, bore_shape="d"), 0.0)
    end = prism(flatted, start, cover_top + housing.plan.hardware.output_length, name="shaft")
    if not plate.upside_down:
        shoulder = cylinder(
            diameter + 2, top, cover_bottom, name="shoulder"
        )  # rests on the inner race alone
        return [
            replace(
                plate,
                body=plate.body.plus(
                    shoulder, cylinder(diameter, cover_bottom, start, name="shaft"), end
                ),
            )
        ]
    # Made like a bolt: its head sits in the plate from below, so the shaft cannot pull out.
    flats, neck = diameter + 2.5, top - FLOOR
    pocket = prism(hexagon(flats + fit.hole_allowance), bottom, neck, hole=True, name="socket")
    shaft = Body((prism(hexagon(flats), bottom, neck), cylinder(diameter, neck, start), end))
    return [
        replace(
            plate,
            body=plate.body.plus(
                pocket, hole(diameter + fit.hole_allowance, neck, top, name="bore")
            ),
        ),
        Part(name="output_shaft", shaft=plate.shaft, body=shaft, role="carrier"),
    ]


def _with_flange(
    plate: Part, heights: tuple[float, float], housing: Housing, free_radius: float
) -> list[Part]:
    """The load's four bolts pass through the flange into nuts under the plate."""
    (bottom, top), fit, screw = heights, housing.plan.train.fit, FLANGE_SCREW
    diameter, end = bearing_size(housing.bearing).bore, housing.cover[1] + 1.0
    radius = float(np.floor(2 * min(diameter / 2 - 3.2, free_radius - 4.6)) / 2)
    places, seat = bought.around(radius, 4, 45.0), bottom + screw.nut_height + 0.2

    def holes(low: float, high: float) -> list[Wall]:
        return [
            hole(screw.clearance + fit.hole_allowance, low, high, at, "flange hole")
            for at in places
        ]

    pockets, flange = (
        bought.nut_pockets(screw, bottom, seat, places, fit),
        cylinder(diameter, top, end, name="flange"),
    )
    nuts = bought.nuts("flange_nut", plate.shaft, screw, seat - screw.nut_height, places)
    if not plate.upside_down:
        return [replace(plate, body=plate.body.plus(flange, *pockets, *holes(seat, end))), *nuts]
    stub, socket = _socket(max(round(1.7 * (radius - 4.2), 1), 2.0), bottom, top, fit)
    return [
        replace(plate, body=plate.body.plus(socket, *pockets, *holes(seat, top))),
        Part(
            name="output_flange",
            shaft=plate.shaft,
            body=Body((flange, stub, *holes(top, end))),
            role="carrier",
            upside_down=True,
        ),
        *nuts,
    ]
