"""How much material there is under a gear's roots."""

from math import inf
from typing import NamedTuple

import numpy as np

from epicycle.profiles import Gear
from epicycle.profiles.wall import LEVEL, ROUGH, Section

from ...graph import MountedGear
from ...parts.bores import bore_reach
from ..balance.material_map import MaterialMap
from ..standards import stress

FILLED_SHARE = 0.7
"""The share of ISO 6336's thinnest rim that is still rated on a shaft or a bearing."""


class Rim(NamedTuple):
    thickness: float
    """The rim thickness s_R, mm."""
    thinnest: float
    """The thinnest rim that is rated, mm."""
    factor: float | None
    """The rim factor Y_B, or None if the rim is too thin to rate."""


def _farthest(station: Section) -> float:
    return float(np.hypot(*station.polygon.T).max())


def _nearest(station: Section) -> float:
    """Return a section's least radius, counting long straight sides but not the sag of chords."""
    points = station.polygon @ (1, 1j)
    sides = np.roll(points, -1) - points
    along = np.clip(-(points * sides.conj()).real / np.maximum(abs(sides) ** 2, 1e-18), 0, 1)
    return float(min(abs(points).min(), abs(points + along * sides).min() + ROUGH))


def drawn_rim(material_map: MaterialMap, wheel: MountedGear) -> float:
    """Return s_R of a flat gear as drawn, mm: to the nearest hole, or to the outside of a ring."""
    rims = []
    for part in material_map.bearers(wheel):
        teeth = part.wheels[wheel.name]
        low, high = max(teeth.bottom, wheel.bottom) + LEVEL, min(teeth.top, wheel.top) - LEVEL
        walls = [w for w in part.body.walls if w.bottom < high and low < w.top and not w.mark]
        if wheel.toothing.internal:
            # A housing steps in a little where it stands in the piece below.
            outsides = (max(map(_nearest, wall.stations)) for wall in walls if not wall.hole)
            rims.append(max(outsides) - wheel.toothing.root_radius)
        elif not wheel.slides:
            holes = [min(map(_farthest, wall.stations)) for wall in walls if wall.hole]
            rims.append(wheel.toothing.root_radius - max(holes) if holes else inf)
    if wheel.slides or not rims:
        bare = wheel.toothing.root_radius - wheel.mounting.bore / 2 if wheel.mounting.bore else inf
        return float(wheel.rim if wheel.slides or wheel.toothing.internal else bare)
    return float(min(rims))


def rim_of(material_map: MaterialMap, wheel: MountedGear, gear: Gear, arm: float) -> Rim:
    """Return the rim of `wheel`, rated as `gear` with its pitch circle `arm` mm from the axis."""
    if wheel.planar:
        thickness = drawn_rim(material_map, wheel)
    else:
        bore, depth = (
            bore_reach(wheel.mounting, material_map.train.fit),
            gear.pitch_radius - gear.root_radius,
        )
        thickness = float(arm - depth * arm / gear.pitch_radius - bore) if bore else inf
    # Hardware fills a gear's bore, and so props its rim.
    is_filled, least = bool(material_map.links) and not gear.internal, stress.thinnest_rim(gear)
    thinnest = least * (FILLED_SHARE if is_filled else 1.0)
    is_rated = thickness >= thinnest - 1e-6
    return Rim(
        thickness, thinnest, stress.rim_factor(gear, max(thickness, least)) if is_rated else None
    )
