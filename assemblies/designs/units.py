"""The units that a length or a torque may carry, and how people write them after a number."""

import re
from collections.abc import Mapping
from typing import NamedTuple

INCH = 25.4
_GRAVITY = 9.80665
_POUND_INCH = 0.45359237 * _GRAVITY * INCH / 1000


class Units(NamedTuple):
    own: str
    """The unit of a bare number."""
    factors: Mapping[str, float]
    """By the unit's letters alone, in lower case."""
    examples: str

    def factor(self, unit: str) -> float | None:
        if unit.startswith("MN"):  # mega, which lower case would turn into milli
            return None
        return self.factors.get(re.sub(r"[-·⋅*.\s]", "", unit).lower())


def _spelled(spellings: Mapping[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in spellings.items() for word in words.split()}


LENGTH = Units(
    "mm",
    _spelled(
        {
            "mm": 1.0,
            "cm": 10.0,
            "m": 1000.0,
            "um \N{MICRO SIGN}m \N{GREEK SMALL LETTER MU}m": 0.001,
            'in inch inches " \N{DOUBLE PRIME}': INCH,
            "thou": INCH / 1000,
            "ft": 12 * INCH,
        }
    ),
    "mm, cm, m, um, in, thou or ft",
)
TORQUE = Units(
    "N·m",
    _spelled(
        {
            "nm": 1.0,
            "ncm": 0.01,
            "nmm mnm": 0.001,
            "knm": 1000.0,
            "kgcm kgfcm": _GRAVITY / 100,
            "gcm gfcm": _GRAVITY / 100_000,
            "ozin ozfin inoz inozf": _POUND_INCH / 16,
            "lbin lbfin inlb inlbf inlbs": _POUND_INCH,
            "lbft lbfft ftlb ftlbf ftlbs": 12 * _POUND_INCH,
        }
    ),
    "Nm, Ncm, Nmm, mNm, kNm, kg-cm, g-cm, oz-in, lb-in or lb-ft",
)

_LETTER = r'(?:[^\W\d_]|["\N{DOUBLE PRIME}])'
_FRACTION = re.compile(
    rf"(?<![\d./])(?:(\d{{1,9}})[\s-])?(\d{{1,9}})/([1-9]\d{{0,8}})(?=\s*{_LETTER})"
)
_TIMES = re.compile(r"(?<=[\d.nm\"])\s*[xX×]\s*(?=[\d.])")
_UNIT = rf"{_LETTER}+(?:[-·⋅*.]{_LETTER}+)?(?!\w)"
_SPACED_UNIT = re.compile(rf"(?<=[\d.])\s*({_UNIT})(?:\s({_UNIT}))?")
_MEASURE = re.compile(rf"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)({_LETTER}\D*)")


def compact(text: str) -> str:
    """With each measure as one word, so that spaces and slashes only part the items of a list.

    "1 1/2 in" becomes "1.5in", "45 N cm" becomes "45Ncm", and "5 x 8" becomes "5x8".
    """
    text = _FRACTION.sub(lambda it: repr(int(it[1] or 0) + int(it[2]) / int(it[3])), text)
    return _SPACED_UNIT.sub(lambda it: it[1] + (it[2] or ""), _TIMES.sub("x", text))


def split_unit(word: str) -> tuple[str, str]:
    """The number and the unit of a compact measure; the unit is empty if there is none."""
    found = _MEASURE.fullmatch(word)
    return (found[1], found[2]) if found else (word, "")


def is_unit(word: str) -> bool:
    return any(units.factor(word) for units in (LENGTH, TORQUE))
