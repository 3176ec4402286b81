"""Rings as parts: whole, or split where their herringbone turns so that they can be put on."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from epicycle.profiles.outline import polar
from epicycle.profiles.wall import Wall

from ..catalog.fasteners import pin_diameter
from ..graph import Allowances, Ends, MountedGear, Train
from . import bought
from .body import cylinder, hole
from .engraving import tooth_count
from .part import Part
from .wall_body import WallBody

DOWEL_ANGLES = (25.0, 145.0, 250.0)
"""The dowels' angles, degrees: clear of usual bolt circles, and uneven so halves join one way."""

DOWEL_WALL = 1.5


def is_split(wheel: MountedGear, fit: Allowances) -> bool:
    return wheel.herringbone and fit.split_ring


def _dowel_diameter(wheel: MountedGear) -> float:
    return pin_diameter(2.5 * wheel.toothing.module)


def ring_radius(wheel: MountedGear, fit: Allowances) -> float:
    """Return a ring's outside radius when no housing sets it, mm."""
    for_dowels = is_split(wheel, fit) * (
        _dowel_diameter(wheel)
        + fit.hole_allowance
        + 2 * max(DOWEL_WALL, wheel.toothing.module + 0.1)
    )
    return float(wheel.toothing.root_radius + (wheel.mounting.rim or max(wheel.rim, for_dowels)))


def ring_pieces(
    wheel: MountedGear, fit: Allowances, top: float | None = None
) -> Iterator[tuple[str, Wall]]:
    """Yield each piece's name and teeth from the bottom up. The teeth run on to `top` if given."""
    cuts = [(low + high) / 2 for low, high in wheel.spans] if is_split(wheel, fit) else []
    middles = [f"_middle_{n}" if len(cuts) > 2 else "_middle" for n in range(1, len(cuts))]
    names = ["_lower", *middles, "_upper"] if cuts else [""]
    heights = wheel.bottom, *cuts, wheel.top if top is None else top
    for name, (low, high) in zip(names, pairwise(heights), strict=True):
        yield wheel.name + name, wheel.wall(fit, Ends(low, low, high))


def roller_parts(wheel: MountedGear, bottom: float, length: float) -> list[Part]:
    if not (rollers := wheel.rollers):
        return []
    places = [(float(x), float(y)) for x, y in polar(rollers.radius, np.array(rollers.angles))]
    stock, locations = bought.pin(rollers.diameter, length, 0.0), bought.at_height(bottom, places)
    placed = stock.placed(f"{wheel.name}_pin", wheel.shaft, locations)
    return [replace(part, tooth_of=wheel.name) for part in placed]


def ring_parts(wheel: MountedGear, fit: Allowances, role: str) -> list[Part]:
    radius, diameter = ring_radius(wheel, fit), _dowel_diameter(wheel)
    points = polar((wheel.toothing.root_radius + radius) / 2, np.radians(DOWEL_ANGLES))
    places = [(float(x), float(y)) for x, y in points] if is_split(wheel, fit) else []
    parts = []
    for name, teeth in ring_pieces(wheel, fit):
        heights = teeth.bottom, teeth.top
        holes = (hole(diameter + fit.hole_allowance, *heights, at, "dowel hole") for at in places)
        band = float(wheel.toothing.root_radius) + fit.chamfer, radius
        is_engraved = wheel.finish.engrave and teeth.top == wheel.top
        count = tooth_count(wheel.teeth, band, *heights[::-1]) if is_engraved else []
        body = WallBody((teeth, cylinder(2 * radius, *heights, name="rim"), *holes, *count))
        wheels = {wheel.name: teeth}
        parts.append(Part(name=name, shaft=wheel.shaft, body=body, role=role, wheels=wheels))
    width = wheel.width
    parts += roller_parts(wheel, wheel.bottom, round(width, 9))
    length = float(2 * ((width + 1e-6) // 2) or width)
    dowels = bought.at_height(wheel.bottom + (width - length) / 2, places)
    return parts + bought.pin(diameter, length, 0.0).placed(
        f"{wheel.name}_dowel", wheel.shaft, dowels
    )


def loose_rings(train: Train) -> list[Part]:
    """Every ring of a train that has no housing."""
    rings = [wheel for wheel in train.wheels.values() if wheel.toothing.internal]
    roles = ("ring", "second ring")
    return [
        part for n, ring in enumerate(rings) for part in ring_parts(ring, train.fit, roles[n % 2])
    ]
