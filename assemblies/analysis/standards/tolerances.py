"""What a shop may get wrong: ISO 1328-1 for flanks, DIN 3967 for thickness, js7 for distances."""

from bisect import bisect_left
from collections.abc import Sequence
from math import hypot, sqrt
from typing import NamedTuple

from ...graph.settings import Edition


class FlankTolerances(NamedTuple):
    """A gear's flank tolerances by ISO 1328-1, µm."""

    single_pitch: float
    total_pitch: float
    profile: float
    profile_form: float
    profile_slope: float
    helix: float
    helix_form: float
    helix_slope: float
    runout: float


class Range(NamedTuple):
    """The sizes for which a standard holds, mm."""

    diameter: tuple[float, float]
    module: tuple[float, float]
    width: tuple[float, float]


ISO_1328_RANGES = {
    2006: Range((5, 10_000), (0.5, 70), (4, 1000)),
    2019: Range((5, 15_000), (0.5, 70), (4, 1200)),
}
"""The range of ISO 1328-1:1995 or :2013, keyed by the edition of ISO 6336 that goes with it."""

_DIAMETERS = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10_000)
_MODULES = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
_WIDTHS = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)


def _band_mean(value: float, edges: Sequence[float]) -> float:
    upper = min(max(bisect_left(edges, value), 1), len(edges) - 1)
    return sqrt(edges[upper - 1] * edges[upper])


def _grade_5_of_1995(diameter: float, module: float, width: float) -> FlankTolerances:
    m, d = _band_mean(module, _MODULES), sqrt(_band_mean(diameter, _DIAMETERS))
    b = sqrt(_band_mean(width, _WIDTHS))
    total_pitch, helix_part = 0.3 * m + 1.25 * d + 7, 0.07 * d + 0.45 * b + 3
    return FlankTolerances(
        single_pitch=0.3 * (m + 0.4 * d) + 4,
        total_pitch=total_pitch,
        profile=3.2 * sqrt(m) + 0.22 * d + 0.7,
        profile_form=2.5 * sqrt(m) + 0.17 * d + 0.5,
        profile_slope=2 * sqrt(m) + 0.14 * d + 0.5,
        helix=0.1 * d + 0.63 * b + 4.2,
        helix_form=helix_part,
        helix_slope=helix_part,
        runout=0.8 * total_pitch,
    )


def _grade_5_of_2013(d: float, m: float, b: float) -> FlankTolerances:
    total_pitch = 0.002 * d + 0.55 * sqrt(d) + 0.7 * m + 12
    profile = 0.55 * m + 5, 0.001 * d + 0.4 * m + 4
    helix = 0.07 * sqrt(d) + 0.45 * sqrt(b) + 4, 0.05 * sqrt(d) + 0.35 * sqrt(b) + 4
    return FlankTolerances(
        single_pitch=0.001 * d + 0.4 * m + 5,
        total_pitch=total_pitch,
        profile=hypot(*profile),
        profile_form=profile[0],
        profile_slope=profile[1],
        helix=hypot(*helix),
        helix_form=helix[0],
        helix_slope=helix[1],
        runout=0.9 * total_pitch,
    )


def _rounded(value: float) -> float:
    step = 0.1 if value < 5 else 0.5 if value <= 10 else 1.0
    return round(round(value / step) * step, 1)


def flank_tolerances(
    grade: int, diameter: float, module: float, width: float, edition: Edition
) -> FlankTolerances:
    formulas = _grade_5_of_1995 if edition == 2006 else _grade_5_of_2013
    coarser = 2 ** ((grade - 5) / 2)
    grade_5 = formulas(diameter, module, width)
    return FlankTolerances(*(_rounded(each * coarser) for each in grade_5))


# DIN 3967, in µm, for reference diameters up to each of these.
_REFERENCE_DIAMETERS = (10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10_000)
ALLOWANCES = {
    "a": (100, 135, 180, 250, 330, 450, 600, 820, 1100, 1500, 2000),
    "ab": (85, 110, 150, 200, 280, 370, 500, 680, 920, 1250, 1650),
    "b": (70, 95, 125, 170, 230, 310, 420, 560, 760, 1020, 1350),
    "bc": (58, 75, 105, 140, 190, 260, 340, 460, 620, 840, 1150),
    "c": (48, 65, 85, 115, 155, 210, 290, 390, 520, 700, 940),
    "cd": (40, 54, 70, 95, 130, 175, 240, 320, 430, 580, 780),
    "d": (33, 44, 60, 80, 110, 145, 200, 270, 360, 480, 640),
    "e": (22, 30, 40, 56, 75, 100, 135, 180, 250, 330, 450),
    "f": (10, 14, 19, 26, 35, 48, 64, 85, 115, 155, 210),
    "g": (5, 7, 9, 12, 17, 22, 30, 41, 56, 75, 100),
    "h": (0,) * 11,
}
TOLERANCES = {
    21: (3, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40),
    22: (5, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60),
    23: (8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100),
    24: (12, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160),
    25: (20, 30, 40, 50, 60, 80, 100, 130, 160, 200, 250),
    26: (30, 50, 60, 80, 100, 130, 160, 200, 250, 300, 400),
    27: (50, 80, 100, 130, 160, 200, 250, 300, 400, 500, 600),
    28: (80, 130, 160, 200, 250, 300, 400, 500, 600, 800, 1000),
    29: (130, 200, 250, 300, 400, 500, 600, 800, 1000, 1300, 1600),
    30: (200, 300, 400, 500, 600, 800, 1000, 1300, 1600, 2000, 2400),
}

# IT7 of ISO 286 in µm, for sizes up to each of these.
_SIZES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000)
_IT7 = (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150)


def _in_band(size: float, edges: Sequence[float], row: Sequence[float]) -> float:
    """Return the row's entry for `size`, in mm. Sizes beyond the table take its last entry."""
    return row[min(bisect_left(edges, size - 1e-9), len(row) - 1)] / 1000


def least_thinning(series: str, diameter: float) -> float:
    """Return the upper allowance of normal tooth thickness, without its sign, mm."""
    return _in_band(diameter, _REFERENCE_DIAMETERS, ALLOWANCES[series])


def thickness_tolerance(series: int, diameter: float) -> float:
    return _in_band(diameter, _REFERENCE_DIAMETERS, TOLERANCES[series])


def distance_tolerance(distance: float) -> float:
    """Return the ± tolerance js7 on a center distance, mm."""
    return _in_band(distance, _SIZES, _IT7) / 2
