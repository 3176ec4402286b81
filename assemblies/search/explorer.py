"""Trying the candidates of a pool, the most promising first, and measuring those to be listed."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import cycle
from math import exp

import numpy as np

from epicycle.second_process import in_second_process

from ..checks.verdict import judge
from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.findings import Code, Finding, errors
from ..graph.progress import Progress
from ..model import Model
from .forecast import BULK, Forecast
from .ranking import ListEntry, distinct, faultless, shortlist
from .request.query import Query
from .sieve import Pool
from .trials.sizing import WIDEST, Proportions
from .trials.trial import Result, Trial, refused, tried, with_warnings

MOST_EFFORT = 500
"""The most bare designs that may be laid out in vain, which takes about a minute."""
PATIENCE = 30
"""The most bare designs that are laid out in vain for more variety, once the list can be filled."""
HARDWARE_EFFORT, MEASURING_EFFORT = 3, 5
"""The effort of a layout with hardware, and of measuring a design, in bare layouts."""
SPARE, SPARE_GEARBOXES = 4, 1
"""How many distinct designs are found beyond those asked for, so that there is a choice."""
PROBES = 5
"""The number of trials spent on the nearest miss, when no candidate has any hope."""
SECOND_LOOKS = 6
"""The trials that are spent on a smaller design, once the list is full."""
MOST_AHEAD = 4
"""The most gearboxes that are checked beside the first."""
TURNS = 6
"""The number of failures in a row after which an aim gives up its turn."""


Checked = tuple[list[Finding], list[str]]
"""A design's findings, and the causes for which it is not to be listed."""


def _checked(train: Train) -> Checked:
    try:
        # A model of its own, so that the trial does not keep the triangles alive.
        found = list(judge(Model(train)))
    except InputError as error:
        return [], [str(error)]
    faults = errors(found) or [each for each in found if each.code is Code.ASSEMBLY]
    return found, [fault.message for fault in faults]


class Explorer:
    def __init__(self, query: Query, pool: Pool, progress: Progress) -> None:
        self.query, self.pool, self.progress = query, pool, progress
        self.forecast = Forecast(query, pool)
        self.trials: dict[int, Trial] = {}
        self._measured: set[int] = set()
        self._begun: dict[int, Callable[[], Checked]] = {}
        self._wasted = self._wasted_to_fill = self._probes = 0
        self._effort = HARDWARE_EFFORT if query.has_hardware else 1
        aims = ("balance", "size", "efficiency", *["error"] * bool(query.aimed), "balance")
        self._aims = cycle(aims if query.rank == "trade_off" else (query.rank,))

    def _entries(self) -> list[ListEntry]:
        pool = self.pool
        return [
            ListEntry(at, trial.result, int(pool.family[at]), float(pool.complexity[at]))
            for at, trial in self.trials.items()
            if trial.result and not trial.misses
        ]

    def attempt(self, position: int, aim: str = "") -> bool:
        self.progress(f"Trying candidate {len(self.trials) + 1}; {len(self._entries())} found")
        volume = exp(self.forecast.figures().volume[position])
        ratio = float(self.pool.ratio[position])
        query = self.query
        is_wide = "size" in (aim, query.rank) and query.sizes_module and not query.width
        proportions = Proportions(slenderness=WIDEST) if is_wide else Proportions()
        trial, layouts = tried(query, self.pool.keys(position), ratio, volume, proportions)
        self.trials[position] = trial
        is_unusual = is_wide and query.rank != "size" and not trial.misses
        self.forecast.learn(position, trial, is_wide=is_unusual)
        self._wasted += layouts * self._effort * bool(trial.misses)
        return not trial.misses

    def passes(self, position: int) -> bool:
        """Return whether a trial passes the whole check, assembly included. It is run once."""
        trial = self.trials[position]
        if trial.result and trial.sized and position not in self._measured:
            self._measured.add(position)
            self.progress(f"Measuring design {len(self._measured)}")
            found, causes = self._begun.pop(position, partial(_checked, trial.sized.train))()
            self.trials[position] = replace(trial, result=with_warnings(trial.result, found))
            if causes:
                self.trials[position] = refused(self.query, causes[0])
                self.forecast.learn(position, self.trials[position])
                self._wasted += MEASURING_EFFORT * self._effort
        return self.trials[position].result is not None

    def _has_enough(self) -> bool:
        entries = self._entries()
        wanted = self.query.list_length + (SPARE_GEARBOXES if self.query.has_hardware else SPARE)
        if len(entries) < self.query.list_length:
            self._wasted_to_fill = self._wasted
        is_full = len(entries) >= 2 * wanted or self._wasted > self._wasted_to_fill + PATIENCE
        return is_full or len(distinct(self.query, faultless(entries))) >= wanted

    def _gather(self) -> None:
        """Try candidates for each aim in turn, until there are enough or the effort is spent."""
        while self._wasted < MOST_EFFORT and not self._has_enough():
            aim = next(self._aims)
            for _ in range(TURNS):
                if (position := self._next(aim)) is None:
                    return
                if self.attempt(position, aim):
                    for twin in self.forecast.twins(position):
                        self.attempt(twin, aim)
                    break

    def _look_for_smaller(self) -> None:
        for _ in range(SECOND_LOOKS * bool(self._entries())):
            if (position := self.forecast.lightest()) is not None:
                self.attempt(position, "size")

    def _next(self, aim: str) -> int | None:
        position = self.forecast.best(aim, self.forecast.hopeful())
        if position is None and self._probes < PROBES and not self._entries():
            self._probes += 1
            return self.forecast.nearest()
        return position

    def results(self) -> list[Result]:
        self._gather()
        # Needle rollers size a metal gearbox, and the first forecasts know only of its teeth.
        if self.query.has_hardware and self.query.has_cut_gears and self.query.rank == "trade_off":
            self._look_for_smaller()
        with self._checking_ahead():
            while True:
                self._gather()
                chosen = shortlist(self.query, self._entries())
                waiting = [each.position for each in chosen if each.position not in self._measured]
                if not waiting:
                    return [each.result for each in chosen]
                self.passes(waiting[0])  # what it finds may change the list

    @contextmanager
    def _checking_ahead(self) -> Iterator[None]:
        """Begin to check the next gearboxes on the list in other processes, one for each core."""
        listed = shortlist(self.query, self._entries()) if self.query.has_hardware else []
        with ExitStack() as stack:
            for entry in listed[1 : 1 + min(os.cpu_count() or 1, MOST_AHEAD)]:
                if sized := self.trials[entry.position].sized:
                    work = in_second_process(partial(_checked, sized.train), may_spawn=False)
                    self._begun[entry.position] = stack.enter_context(work)
            yield
        self._begun.clear()

    def untried(self) -> int:
        """Return how many candidates might still meet the limits, if the search gave up early."""
        gave_up = self._wasted >= MOST_EFFORT and len(self._entries()) < self.query.list_length
        return int(np.sum(self.forecast.hopeful())) if gave_up else 0

    def nearest_miss(self) -> Trial | None:
        """Return the trial that misses the limits by the least, preferring one that builds."""

        def distance(position: int) -> float:
            trial = self.trials[position]
            return trial.shortfall + (BULK * trial.figures.diameter if trial.figures else 0.0)

        order = sorted(self.trials, key=distance)
        best = next(filter(self.passes, order[: 2 * PROBES]), order[0] if order else None)
        return None if best is None else self.trials[best]
