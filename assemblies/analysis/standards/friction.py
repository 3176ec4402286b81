"""Coefficients of sliding friction, by pairing and lubricant. See docs/efficiency.md."""

from collections.abc import Sequence
from math import log10
from typing import NamedTuple

from ...graph.material import Material, MaterialKind

LUBRICANTS = ("dry", "grease", "oil")


class Friction(NamedTuple):
    least: float
    usual: float
    most: float


BALL_BEARING = Friction(0.001, 0.0015, 0.003)
"""The friction coefficients of a ball bearing, as if it slid at its bore."""

_METAL = {
    "dry": Friction(0.2, 0.42, 0.6),
    "grease": Friction(0.07, 0.09, 0.11),
    "oil": Friction(0.03, 0.06, 0.08),
}
_PLASTIC = {"grease": Friction(0.06, 0.09, 0.13), "oil": Friction(0.03, 0.04, 0.07)}
_PRINTED = {
    "dry": Friction(0.2, 0.3, 0.6),
    "grease": Friction(0.07, 0.15, 0.3),
    "oil": Friction(0.04, 0.08, 0.2),
}
_PRINTED_ON_METAL = Friction(0.15, 0.25, 0.5)

# Dry, by the plastics of a pair: table 2 of VDI 2736-2.
_ON_METAL = 0.20
_DRY_PLASTICS = {
    frozenset({MaterialKind.ACETAL}): 0.28,
    frozenset({MaterialKind.POLYAMIDE}): 0.40,
    frozenset({MaterialKind.ACETAL, MaterialKind.POLYAMIDE}): 0.18,
}
_SCATTER = 1.4


def usual_lubricant(materials: Sequence[Material]) -> str:
    """Return the default lubricant for teeth of these materials."""
    return "dry" if any(material.is_plastic for material in materials) else "oil"


def friction_between(materials: Sequence[Material], lubricant: str) -> Friction:
    """Return the friction between two materials, or that of steel if none are given."""
    plastics = [each.kind for each in materials if each.is_plastic]
    on_metal = len(plastics) == 1
    if not plastics:
        return _METAL[lubricant]
    if MaterialKind.PRINTED in plastics:
        return _PRINTED_ON_METAL if on_metal and lubricant == "dry" else _PRINTED[lubricant]
    if lubricant != "dry":
        return _PLASTIC[lubricant]
    usual = _ON_METAL if on_metal else _DRY_PLASTICS[frozenset(plastics)]
    return Friction(usual / _SCATTER, usual, usual * _SCATTER)


def viscosity_at(grade: float, temperature: float) -> float:
    """Return the viscosity of a mineral oil that has `grade` at 40 °C, mm²/s, by Walther's line.

    Its viscosity at 100 °C is a fit to the data sheets of oils from ISO VG 32 to 460.
    """
    warm, hot = (log10(log10(each + 0.7)) for each in (grade, 0.565 * grade**0.651))
    way = log10((temperature + 273.15) / 313.15) / log10(373.15 / 313.15)
    return float(10 ** (10 ** (warm + way * (hot - warm))) - 0.7)
