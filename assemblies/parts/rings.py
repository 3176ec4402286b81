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


def is_split(gear: MountedGear, allowances: Allowances) -> bool:
    return gear.herringbone and allowances.split_ring


def _dowel_diameter(gear: MountedGear) -> float:
    return pin_diameter(2.5 * gear.toothing.module)


def ring_radius(gear: MountedGear, allowances: Allowances) -> float:
    """Return a ring's outside radius when no housing sets it, mm."""
    dowel_hole = _dowel_diameter(gear) + allowances.hole_allowance
    wall = max(DOWEL_WALL, gear.toothing.module + 0.1)
    for_dowels = dowel_hole + 2 * wall if is_split(gear, allowances) else 0.0
    return float(gear.toothing.root_radius + (gear.mounting.rim or max(gear.rim, for_dowels)))


def ring_pieces(
    gear: MountedGear, allowances: Allowances, top: float | None = None
) -> Iterator[tuple[str, Wall]]:
    """Yield each piece's name and teeth from the bottom up. The teeth run on to `top` if given."""
    cuts = [(low + high) / 2 for low, high in gear.spans] if is_split(gear, allowances) else []
    middles = [f"_middle_{n}" if len(cuts) > 2 else "_middle" for n in range(1, len(cuts))]
    names = ["_lower", *middles, "_upper"] if cuts else [""]
    heights = gear.bottom, *cuts, gear.top if top is None else top
    for name, (low, high) in zip(names, pairwise(heights), strict=True):
        yield gear.name + name, gear.wall(allowances, Ends(low, low, high))


def roller_parts(gear: MountedGear, bottom: float, length: float) -> list[Part]:
    if not (rollers := gear.rollers):
        return []
    places = [(float(x), float(y)) for x, y in polar(rollers.radius, np.array(rollers.angles))]
    stock, locations = bought.pin(rollers.diameter, length, 0.0), bought.at_height(bottom, places)
    placed = stock.placed(f"{gear.name}_pin", gear.shaft, locations)
    return [replace(part, tooth_of=gear.name) for part in placed]


def ring_parts(gear: MountedGear, allowances: Allowances, role: str) -> list[Part]:
    radius, diameter = ring_radius(gear, allowances), _dowel_diameter(gear)
    points = polar((gear.toothing.root_radius + radius) / 2, np.radians(DOWEL_ANGLES))
    places = [(float(x), float(y)) for x, y in points] if is_split(gear, allowances) else []
    dowel_hole = diameter + allowances.hole_allowance
    parts = []
    for name, teeth in ring_pieces(gear, allowances):
        heights = teeth.bottom, teeth.top
        holes = (hole(dowel_hole, *heights, at, "dowel hole") for at in places)
        band = float(gear.toothing.root_radius) + allowances.chamfer, radius
        is_engraved = gear.modifications.engrave and teeth.top == gear.top
        count = tooth_count(gear.teeth, band, *heights[::-1]) if is_engraved else []
        body = WallBody((teeth, cylinder(2 * radius, *heights, name="rim"), *holes, *count))
        gears = {gear.name: teeth}
        parts.append(Part(name=name, shaft=gear.shaft, body=body, role=role, gears=gears))
    width = gear.width
    parts += roller_parts(gear, gear.bottom, round(width, 9))
    length = float(2 * ((width + 1e-6) // 2) or width)
    dowel = bought.pin(diameter, length, 0.0)
    locations = bought.at_height(gear.bottom + (width - length) / 2, places)
    return parts + dowel.placed(f"{gear.name}_dowel", gear.shaft, locations)


def loose_rings(train: Train) -> list[Part]:
    """Every ring of a train that has no housing."""
    rings = [gear for gear in train.gears.values() if gear.toothing.internal]
    roles = ("ring", "second ring")
    return [
        part
        for n, ring in enumerate(rings)
        for part in ring_parts(ring, train.allowances, roles[n % 2])
    ]
