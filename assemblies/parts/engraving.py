"""Timing dots and digits, cut into a face."""

from dataclasses import replace

import numpy as np

from epicycle.profiles.outline import circle, rectangle
from epicycle.profiles.wall import Wall

from .body import prism

SHORTEST_DIGIT, TALLEST_DIGIT, DIGIT_DEPTH = 1.5, 8.0, 0.6
"""The least and greatest height of an engraved tooth count, and its depth, mm."""

# Each stroke is (x, y, upright): top, upper and lower right, bottom, lower and upper left, middle.
_STROKES = ((0, 2, 0), (1, 1, 1), (1, -1, 1), (0, -2, 0), (-1, -1, 1), (-1, 1, 1), (0, 0, 0))
_DIGITS = ("012345", "12", "01346", "01236", "1256", "02356", "023456", "012", "0123456", "012356")


def marks(
    inner: float, outer: float, heights: tuple[float, float], number: int | None
) -> list[Wall]:
    """A timing dot toward +X, and opposite it `number`, engraved between two radii."""
    size = min(0.7 * (outer - inner), 0.6 * outer)
    if size < 0.05 * outer:
        return []
    dot = outer - 0.15 * (outer - inner) - size / 4
    walls = [prism(circle(size / 2), *heights, at=(dot, 0.0), hole=True, mark=True)]
    if number is None:
        return walls
    unit = size / (4.7 + 1.5 * (len(str(number)) - 1))
    middle = max((inner + outer) / 2, 0.55 * outer)
    return walls + engraved(number, complex(-middle), complex(-unit), heights)


def tooth_count(teeth: int, band: tuple[float, float], face: float, back: float) -> list[Wall]:
    """Engrave a tooth count toward +Y between two radii, unless it would be too small to read."""
    (inner, outer), length = band, 3.2 * len(str(teeth))
    middle = max((inner + outer) / 2, 0.6 * outer)
    for unit in np.geomspace(TALLEST_DIGIT, SHORTEST_DIGIT, 12) / 4.6:
        corner = np.hypot(middle + 2.8 * unit, length * unit / 2)
        fits = inner + 2.8 * unit <= middle and corner <= outer
        if fits and length * unit <= 1.5 * (middle - 2.3 * unit):  # and clear of any timing mark
            heights = face, face + float(np.clip((back - face) / 6, -DIGIT_DEPTH, DIGIT_DEPTH))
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
    long, short = 1.3 * unit, 0.6 * unit
    for place, digit in enumerate(digits):
        for x, y, upright in (_STROKES[int(stroke)] for stroke in _DIGITS[int(digit)]):
            right = (x + 3.2 * (place - (len(digits) - 1) / 2)) * (-1 if mirrored else 1)
            at = center + up * complex(y, -right)
            stroke = rectangle(long, short) if upright else rectangle(short, long)
            middle, angle = (at.real, at.imag), float(np.angle(up))
            walls.append(prism(stroke, *heights, at=middle, angle=angle, hole=True, mark=True))
    return walls
