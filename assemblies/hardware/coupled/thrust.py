"""Thrust rings, which take up the room over and under each piece of a stack."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from ..carriers import thrust_ring
from ..kit import Blank
from ..margins import NESTED, THINNEST_WALL, THRUST_RING, Gaps

TOUCHING = 1e-6
SLENDEREST = 4.0
"""The greatest ratio of a thrust ring's height to its width, where there is room."""


class Slab(NamedTuple):
    """An annulus that a piece fills. One with no `blank`, such as teeth, is only an obstacle."""

    blank: Blank | None
    inner: float
    outer: float
    low: float
    high: float


def _free_bands(
    lower: Slab, upper: Slab, slabs: Sequence[Slab], side: float
) -> Iterator[tuple[float, float]]:
    """Radii at which nothing lies between two slabs."""
    start, end = max(lower.inner, upper.inner) + NESTED, min(lower.outer, upper.outer) - NESTED
    between = (s for s in slabs if s.low < upper.low - TOUCHING and s.high > lower.high + TOUCHING)
    for slab in sorted(between, key=lambda slab: slab.inner):
        yield start, min(slab.inner - side, end)
        start = max(start, slab.outer + side)
    yield start, end


def add_thrust_rings(slabs: list[Slab], fixed: Sequence[Blank], gaps: Gaps) -> None:
    """Each piece that is not `fixed` gets a stop over it and under it, as near as can be."""
    pieces = [slab for slab in slabs if slab.blank]
    facing = [
        (lower, upper)
        for lower, upper in permutations(pieces, 2)
        if lower.blank is not upper.blank
        and upper.low > lower.high - TOUCHING
        and min(lower.outer, upper.outer) > max(lower.inner, upper.inner)
    ]
    facing.sort(key=lambda pair: round(pair[1].low - pair[0].high, 6))
    capped, borne = set(fixed), set(fixed)
    for lower, upper in facing:
        assert lower.blank
        assert upper.blank
        if lower.blank in capped and upper.blank in borne:
            continue
        if upper.low > lower.high + gaps.end:
            bands = _free_bands(lower, upper, slabs, gaps.side)
            band = next((band for band in bands if band[1] - band[0] >= THINNEST_WALL), None)
            if not band or lower.blank.part.upside_down:
                continue
            top = upper.low - gaps.end
            width = max(THRUST_RING, (top - lower.high) / SLENDEREST)
            radii = band[0], min(band[1], band[0] + width)
            thrust_ring(lower.blank, radii, lower.high, top)
            slabs.append(Slab(None, *radii, lower.high, top))
        capped.add(lower.blank)
        borne.add(upper.blank)
