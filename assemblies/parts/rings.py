"""Rings as parts: whole, or split where their herringbone turns so that they can be put on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from epicycle.profiles.outline import Point, polar
from epicycle.profiles.wall import Wall

from ..catalog.sizes import pin_diameter
from ..graph import Ends, Fit, Train, Wheel
from .body import Body, Part, cylinder, hole
from .bought import dowel

DOWEL_ANGLES = (25.0, 145.0, 250.0)
"""Uneven, so that the halves join one way only, and clear of the usual bolt circles."""

DOWEL_WALL = 1.5


@dataclass(frozen=True, kw_only=True)
class Sleeve:
    """What a housing makes of a ring."""

    outside: float
    """Diameter."""
    top: float
    teeth_top: float | None = None
    inside: Sequence[Wall] = ()
    """Walls above the teeth."""
    bolts: Sequence[tuple[Point, float]] = ()
    upside_down: bool = False


def is_split(wheel: Wheel, fit: Fit) -> bool:
    return wheel.herringbone and fit.split_ring


def _dowel_diameter(wheel: Wheel) -> float:
    return pin_diameter(2.5 * wheel.gear.module)


def ring_radius(wheel: Wheel, fit: Fit) -> float:
    """Of the ring's outside, when no housing sets it."""
    for_dowels = is_split(wheel, fit) * (
        _dowel_diameter(wheel) + fit.hole_allowance + 2 * max(DOWEL_WALL, wheel.gear.module + 0.1)
    )
    return float(wheel.gear.root_radius + (wheel.mounting.rim or max(wheel.rim, for_dowels)))


def ring_parts(wheel: Wheel, fit: Fit, role: str, sleeve: Sleeve | None = None) -> list[Part]:
    sleeve = sleeve or Sleeve(outside=2 * ring_radius(wheel, fit), top=wheel.top)
    cuts = [(low + high) / 2 for low, high in wheel.spans] if is_split(wheel, fit) else []
    middles = [f"_middle_{n}" if len(cuts) > 2 else "_middle" for n in range(1, len(cuts))]
    names = ["_lower", *middles, "_upper"] if cuts else [""]
    hollows = [np.max(np.abs(wall.stations[0].polygon)) for wall in sleeve.inside if wall.hole]
    inner = max([wheel.gear.root_radius, *hollows])
    diameter = _dowel_diameter(wheel)
    points = polar((inner + sleeve.outside / 2) / 2, np.radians(DOWEL_ANGLES))
    places = [(float(x), float(y)) for x, y in points] if cuts else []
    parts = []
    for name, (bottom, top) in zip(names, pairwise([wheel.bottom, *cuts, sleeve.top]), strict=True):
        last = top == sleeve.top
        upside_down = last and sleeve.upside_down
        ends = Ends(None if upside_down else bottom, bottom, sleeve.teeth_top if last else top)
        teeth = wheel.wall(fit, ends)
        walls = [
            teeth,
            cylinder(sleeve.outside, bottom, top, name="rim"),
            *(sleeve.inside if last else ()),
        ]
        walls += [hole(size, bottom, top, at, "bolt hole") for at, size in sleeve.bolts]
        walls += [
            hole(diameter + fit.hole_allowance, bottom, top, at, "dowel hole") for at in places
        ]
        parts.append(
            Part(
                name=wheel.name + name,
                shaft=wheel.shaft,
                body=Body(tuple(walls)),
                role=role,
                wheels={wheel.name: teeth},
                upside_down=upside_down,
            )
        )
    return parts + dowel(
        f"{wheel.name}_dowel", wheel.shaft, diameter, wheel.bottom, wheel.top, places
    )


def loose_rings(train: Train) -> list[Part]:
    """Every ring of a train that has no housing."""
    rings = [wheel for wheel in train.wheels.values() if wheel.gear.internal]
    roles = ("ring", "second ring")
    return [
        part for n, ring in enumerate(rings) for part in ring_parts(ring, train.fit, roles[n % 2])
    ]
