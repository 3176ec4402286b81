"""Two sets of tooth counts whose products have a wanted quotient.

The ratio of gears on fixed axes is the product of the driven over that of the driving. So all sets
are sorted by their product once, and the partners of each are looked up.
"""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np

from epicycle.profiles.involute import Real

from .counts import Teeth, between

MOST_SETS = 600_000
"""The most sets in one table. With four stages, that is every set of 60 different counts."""
MOST_PAIRS = {1: 100_000, 2: 400_000, 3: 10_000, 4: 10_000}
"""The most pairs in a size class, by number of stages. Those nearest to the ratio are kept."""
SIZE_CLASS = 1.2
"""The factor by which the largest gear grows from one size class to the next."""


def _is_owned(teeth: Teeth, owned: Sequence[int]) -> Real:
    """Return for each column whether enough gears of each of its counts are owned."""
    stock = np.bincount(owned)
    return np.all([np.sum(teeth == row, axis=0) <= stock[row] for row in teeth], axis=0)


def _sets(counts: Sequence[int], stages: int, owned: Sequence[int] | None) -> Teeth:
    """Return every choice of `stages` counts as a column, in rising order of their products."""
    indexes = np.arange(len(counts))[None]
    for _ in range(stages - 1):
        last = np.full(indexes.shape[1], len(counts) - 1)
        indexes = between(list(indexes), indexes[-1], last, 0, last)
    teeth = np.asarray(counts, dtype=np.int64)[indexes]
    teeth = teeth[:, _is_owned(teeth, owned)] if owned else teeth
    return teeth[:, np.argsort(np.prod(teeth, axis=0), kind="stable")]


def _window(counts: Sequence[int], stages: int, near: float) -> Sequence[int]:
    """Return as many of the counts as a table holds, from a little under `near`."""
    width = len(counts)
    while comb(width + stages - 1, stages) > MOST_SETS:
        width -= 1
    start = int(np.clip(np.searchsorted(counts, near) - width // 4, 0, len(counts) - width))
    return counts[start : start + width]


def _partners(
    driving: Real, driven: Real, span: tuple[float, float], target: float | None, most: int
) -> tuple[Real, Real]:
    """Return indices into both sorted products, for about `most` pairs within the `span`."""
    low, high = span
    while True:
        first = np.searchsorted(driven, driving * low * (1 - 1e-13))
        counts = np.searchsorted(driven, driving * high * (1 + 1e-13), side="right") - first
        if counts.sum() <= most or not target or high - low < 1e-12 * target:
            break
        share = 0.8 * most / counts.sum()
        low, high = target - share * (target - low), target + share * (high - target)
    kept = np.flatnonzero(counts)
    kept = kept[np.cumsum(counts[kept]) - counts[kept] < most]  # then the smallest pinions
    last = first[kept] + counts[kept] - 1
    rows, columns = between([kept], first[kept], last, 0, last)
    return rows, columns


def gear_sets(
    counts: Sequence[int],
    stages: int,
    span: tuple[float, float],
    target: float | None,
    owned: Sequence[int] | None = None,
) -> Iterator[tuple[Teeth, Teeth]]:
    """Yield driving and driven gears from the rising `counts`, whose ratio is within the `span`.
    They come by size class, and each column rises."""
    step = (target or span[0]) ** (1 / stages)
    nears = counts[0] * max(1 / step, 1), counts[0] * max(step, 1)
    windows = [tuple(_window(counts, stages, near)) for near in nears]
    tables = {window: _sets(window, stages, owned) for window in set(windows)}
    smaller, largest = 0, max(window[-1] for window in windows)
    while smaller < largest:
        bound = int(np.ceil(SIZE_CLASS * (smaller or counts[0])))
        sides = [tables[window][:, tables[window][-1] <= bound] for window in windows]
        driving, driven = (np.prod(side, axis=0).astype(float) for side in sides)
        rows, columns = _partners(driving, driven, span, target, MOST_PAIRS[stages])
        teeth = np.concatenate([sides[0][:, rows], sides[1][:, columns]])
        teeth = teeth[:, teeth.max(axis=0) > smaller]
        teeth = teeth[:, _is_owned(teeth, owned)] if owned else teeth
        if teeth.size:
            yield teeth[:stages], teeth[stages:]
        smaller = bound
