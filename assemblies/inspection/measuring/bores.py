"""The hole in a gear, and the material behind the roots of a ring or a rack."""

from typing import NamedTuple

import numpy as np
import shapely

from epicycle.profiles.involute import Array
from epicycle.profiles.slices import radial_ranges

from ..finding.shapes import Shape
from ..finding.slices import outlines
from ..finding.tooth_row import ToothRow

ROUND = 0.96
"""A round hole's least ratio of narrowest to widest radius; twelve facets reach it."""


class Bore(NamedTuple):
    diameter: float
    """The diameter, mm: across a hexagon's flats, or the largest that fits in an `other` shape."""
    shape: str
    flat: float | None = None


def _classified(loop: Array) -> Bore:
    radii = np.hypot(*loop.T)
    nearest = float(radial_ranges(np.stack([loop, np.roll(loop, -1, axis=0)], axis=1))[0].min())
    farthest, area = float(radii.max()), shapely.Polygon(loop).area

    def covers(expected: float) -> bool:
        return bool(abs(area / expected - 1) < 0.03)

    if abs(nearest / farthest - np.sqrt(3) / 2) < 0.01 and covers(2 * np.sqrt(3) * nearest**2):
        return Bore(2 * nearest, "hex")
    if nearest > ROUND * farthest:
        return Bore(2 * farthest, "round")
    cut_off = np.arccos(nearest / farthest)
    if covers(farthest**2 * (np.pi - cut_off + np.sin(2 * cut_off) / 2)):
        return Bore(2 * farthest, "d", nearest + farthest)
    is_round = radii < nearest / ROUND
    turns = np.abs(np.angle((np.roll(loop, -1, axis=0) @ (1, 1j)) / (loop @ (1, 1j))))
    on_circle = turns[is_round & np.roll(is_round, -1)].sum() / (2 * np.pi)
    is_off = ~is_round
    is_one_slot = is_off.any() and abs(np.mean((loop @ (1, 1j) / radii)[is_off])) > 0.9
    if on_circle > 0.8 and is_one_slot:
        return Bore(2 * float(np.quantile(radii[is_round], 0.8)), "keyed")
    return Bore(2 * nearest, "other")


def bore_of(part: Shape, row: ToothRow) -> Bore | None:
    """Return the narrowest hole around the axis within the face. `part` is in the gear's frame."""
    found = []
    for share in (0.06, 0.3, 0.52, 0.7, 0.94):
        loops = outlines(part, row.across(share))
        inner = (loop for loop in loops if np.hypot(*loop.T).max() < row.root)
        around = [loop for loop in inner if shapely.contains_xy(shapely.Polygon(loop), 0, 0)]
        least = min(around, key=lambda loop: np.hypot(*loop.T).min(), default=None)
        if least is not None and not shapely.LinearRing(least).is_ccw:
            found.append(_classified(least))
    # A set screw's hole breaks into the bore at some heights only.
    named = [bore for bore in found if bore.shape != "other"]
    return min(named or found, default=None)


def rim_of(part: Shape, row: ToothRow) -> float | None:
    """Return the rim thickness, mm: from the roots to a rack's back or a ring's nearest outside."""
    z = row.across(0.47)
    if row.is_rack:
        return float(row.root - part.section(z)[..., 0].min())
    outside = (loop for loop in outlines(part, z) if shapely.LinearRing(loop).is_ccw)
    around = (loop for loop in outside if shapely.contains_xy(shapely.Polygon(loop), 0, 0))
    radii = (float(np.hypot(*loop.T).min()) - row.root for loop in around)
    return min((rim for rim in radii if rim > 0), default=None)
