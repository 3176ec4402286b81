"""Thinning all candidates to a pool that is small enough to weigh again after every trial."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epicycle.profiles.involute import Array

from .enumeration.batch import Batch
from .enumeration.candidates import family_batches
from .enumeration.coupled import coupled_batches
from .enumeration.fixed_axes import fixed_batches
from .request.query import Query

FEW = 1000
"""A batch of no more than this many candidates is kept whole."""
SIZE_STEP, LOSS_STEP, ERROR_STEP, RATIO_STEP = 0.03, 0.08, 1.4, 0.06
"""Candidates whose logarithms are within one of these steps in all four are much alike."""
ALIKE = 2
"""How many are kept of candidates that are much alike."""
NEAREST = 12
"""How many candidates of each batch are kept for a nearest miss."""

Indices = NDArray[np.intp]
Choice = tuple[Batch, Indices]
"""A batch, and the indexes of some of its candidates."""


@dataclass(frozen=True, kw_only=True)
class Sieved:
    kept: list[Choice]
    count: int
    """The number of candidates that meet every limit on their tooth counts."""
    last: str
    """The name of the latest limit on tooth counts that emptied a batch."""
    nearest: list[Choice]
    """The candidates that miss the limit `last` by the least."""


class Pool:
    """The candidates of many batches in one row."""

    def __init__(self, choices: Sequence[Choice]) -> None:
        self._places = [(batch, int(index)) for batch, kept in choices for index in kept]
        families = list(dict.fromkeys(batch.family for batch, _ in choices))

        def column(value: Callable[[Batch], Any]) -> Array:
            parts = [np.broadcast_to(value(b), len(b.ratio))[kept] for b, kept in choices]
            return np.concatenate([np.zeros(0), *parts])

        self.family = column(lambda batch: families.index(batch.family))
        self.ratio, self.error = column(lambda b: b.ratio), column(lambda b: b.error)
        self.size, self.planes = column(lambda b: b.size), column(lambda b: b.planes)
        self.loss, self.load = column(lambda b: b.loss), column(lambda b: b.load)
        self.play = column(lambda b: b.play)
        self.module, self.complexity = column(lambda b: b.module), column(lambda b: b.complexity)

    def __len__(self) -> int:
        return len(self._places)

    def keys(self, position: int) -> dict[str, Any]:
        batch, index = self._places[position]
        return batch.keys(index)


def _thinned(query: Query, batch: Batch, indexes: Indices) -> Indices:
    """Keep a few of every size, loss and error, so that some are left whatever the limits."""
    if len(indexes) <= FEW:
        return indexes
    error, cell = batch.error[indexes], np.zeros(len(indexes), dtype=np.int64)
    for values, step in (
        (batch.size[indexes], SIZE_STEP),
        (batch.loss[indexes] + 1e-6, LOSS_STEP),
        (error + (1e-12 if query.rank == "error" else 1e-6), ERROR_STEP),
        (np.abs(batch.ratio[indexes]), RATIO_STEP),
    ):
        cell = 2048 * cell + (np.log(values) // step).astype(np.int64)
    bulk = np.log(batch.size[indexes] * batch.load[indexes] ** 0.33)
    order = np.lexsort((batch.complexity[indexes] + bulk, *[error] * (query.rank == "error"), cell))
    is_kept = np.ones(len(order), dtype=bool)
    is_kept[ALIKE:] = cell[order][ALIKE:] != cell[order][:-ALIKE]
    return np.asarray(indexes[order[is_kept]])


def _sieved(query: Query, batches: Iterator[Batch]) -> Sieved:
    kept, count, stopped = [], 0, list[tuple[int, str, Choice]]()
    for batch in batches:
        alive = np.arange(len(batch.ratio))
        for depth, (name, miss) in enumerate(batch.limits.items()):
            if not np.any(passes := miss[alive] <= 0):
                order = np.argsort(miss[alive] + 1e-6 * batch.size[alive], kind="stable")
                stopped.append((depth, name, (batch, alive[order[:NEAREST]])))
                break
            alive = alive[passes]
        else:
            kept.append((batch, _thinned(query, batch, alive)))
            count += len(alive)
    last = max(stopped, key=lambda entry: entry[0], default=(0, "ratio_tolerance"))[1]
    nearest = [choice for _, name, choice in stopped if name == last]
    return Sieved(kept=kept, count=count, last=last, nearest=nearest)


def _batches(query: Query, tolerance: float, *, usual: bool) -> Iterator[Batch]:
    """Yield all batches. `usual` leaves out gearboxes other than reducers, which alone have a
    housing and motor mount, and the finest teeth, which unloaded win at any center distance."""
    if query.coupled:
        yield from coupled_batches(query, tolerance)
    else:
        is_open = not (query.is_loaded or query.given_module)
        yield from family_batches(query, tolerance, reducers=usual and query.has_hardware)
        yield from fixed_batches(query, tolerance, coarse=usual and is_open)


def _narrowed(query: Query) -> list[Query]:
    """Return the queries to try: first without gears too large for `max_diameter` at any module."""
    is_open = query.sizes_module or query.center_distance
    module = query.modules[0] if is_open else query.plain_module
    most = int(min((query.max_diameter or np.inf) / module, query.max_teeth))
    is_narrower = max(query.min_teeth, 10) <= most < query.max_teeth
    return [replace(query, max_teeth=most), query] if is_narrower else [query]


def _usual_first(query: Query) -> tuple[bool, ...]:
    if query.names_motor:
        return (True,)
    has_unusual = query.center_distance or (query.has_hardware and not query.coupled)
    return (True, False) if has_unusual else (False,)


def sieve(query: Query, tolerance: float) -> Sieved:
    for usual in _usual_first(query):
        for within in _narrowed(query):
            found = _sieved(within, _batches(within, tolerance, usual=usual))
            if found.count:
                return found
    return found
