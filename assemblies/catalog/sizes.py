"""Sizes of standard parts, in mm."""

from bisect import bisect_left
from typing import NamedTuple

from ..graph.bad_input import InputError
from ..graph.settings import Motor


class Screw(NamedTuple):
    """A socket head screw (ISO 4762), whose head is as high as its thread is wide, and its nut (ISO
    4032)."""

    diameter: float
    head: float
    nut_flats: float
    nut_height: float
    tap_drill: float
    clearance: float

    @property
    def name(self) -> str:
        return f"M{self.diameter:g}"


SCREWS = {
    screw.name: screw
    for screw in (
        Screw(2, 3.8, 4, 1.6, 1.6, 2.4),
        Screw(2.5, 4.5, 5, 2, 2.05, 2.9),
        Screw(3, 5.5, 5.5, 2.4, 2.5, 3.4),
        Screw(4, 7, 7, 3.2, 3.3, 4.5),
        Screw(5, 8.5, 8, 4.7, 4.2, 5.5),
        Screw(6, 10, 10, 5.2, 5, 6.6),
        Screw(8, 13, 13, 6.8, 6.8, 9),
    )
}

PIN_DIAMETERS = (2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 25.0, 30.0, 40.0, 50.0)


def screw_length(least: float) -> float:
    """The next length that is sold."""
    sold = (4.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0)
    return next((length for length in sold if length >= least - 1e-9), -5 * (-least // 5))


def pin_diameter(most: float) -> float:
    return max((size for size in PIN_DIAMETERS if size <= most), default=PIN_DIAMETERS[0])


# The faces follow NEMA ICS 16. Shafts differ between makers: these are the common ones.
MOTORS = {
    "nema14": Motor(35.2, 26.0, 22.0, 2.0, 5.0, 4.5, 24.0, "M3"),
    "nema17": Motor(42.3, 31.0, 22.0, 2.0, 5.0, 4.5, 24.0, "M3"),
    "nema23": Motor(56.4, 47.14, 38.1, 1.6, 6.35, 5.8, 21.0, "M5"),
}

# DIN 6885-1: largest shaft, key width, depth in the hub.
_KEYWAYS = (
    (8, 2, 1.0),
    (10, 3, 1.4),
    (12, 4, 1.8),
    (17, 5, 2.3),
    (22, 6, 2.8),
    (30, 8, 3.3),
    (38, 10, 3.3),
    (44, 12, 3.3),
    (50, 14, 3.8),
    (58, 16, 4.3),
    (65, 18, 4.4),
    (75, 20, 4.9),
    (85, 22, 5.4),
    (95, 25, 5.4),
    (110, 28, 6.4),
    (130, 32, 7.4),
)


def keyway(shaft: float) -> tuple[float, float]:
    """Width of the keyway, and its depth in the hub."""
    if not 6 <= shaft <= _KEYWAYS[-1][0]:
        raise InputError(
            f"bore: keyways are for shafts of 6 to {_KEYWAYS[-1][0]} mm, not {shaft:g}. Try "
            'bore_shape = "d".',
            "bore",
        )
    return _KEYWAYS[bisect_left([row[0] for row in _KEYWAYS], shaft)][1:]
