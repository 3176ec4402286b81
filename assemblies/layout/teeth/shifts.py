"""Choosing open shifts: the smallest that are sound, or the best for an aim."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from epicycle.profiles import Pair
from epicycle.profiles.involute import Array, Real
from epicycle.profiles.root_form import root_form

from ...graph.findings import Code
from ...graph.limits import (
    LEFT_TO_MEASURE,
    NO_PLAY,
    SHIFT_SLACK,
    TOLERATED_UNDERCUT,
    Limit,
    corner_limit,
    shortfalls,
)
from ..draft import Aim
from .heights import Remake
from .linkage import Linkage, ShiftedGears

_PENALTY = 1e4
_BATCH, _ELITE, _ROUNDS = 320, 24, 14


def aim_cost(
    aim: Aim, pairs: Sequence[Pair], weights: Sequence[float] = (), tie_break: float = 0.0
) -> Real:
    """Return the cost that `aim` minimizes. `weights` are each mesh's share of meshing power."""
    if aim == "efficiency":
        losses = (weight * pair.loss_factor for weight, pair in zip(weights, pairs, strict=True))
        return sum(losses) / (sum(weights) or 1)
    if aim == "sliding":
        worst = [np.abs(value) for pair in pairs for value in pair.specific_sliding]
    else:
        forms = [root_form(pair, side) for pair in pairs for side in (0, 1)]
        worst = [form.form_factor * form.notch_factor for form in forms]
    # The worst decides; the mean keeps the others from drifting.
    return np.max(np.broadcast_arrays(*worst), axis=0) + tie_break * sum(worst) / len(worst)


def choose_shifts(linkage: Linkage, aim: Aim | None, weights: Sequence[float]) -> ShiftedGears:
    """Return the best gears found, which may still miss a limit: judging them is the check's job.

    Standard tips and roots are kept wherever any shifts make them sound.
    """
    with np.errstate(all="ignore"):
        variables, sized = _choose(linkage, aim, weights, Remake.NONE, neighbors=True)
        if not linkage.links or _is_sound(linkage, sized):
            return sized
        misplaced = compress(sized.pairs, linkage.misplaced)
        if any(pair.backlash < -NO_PLAY * pair.pinion.module for pair in misplaced):
            return sized  # no shift, tip or root that is open helps flanks that overlap
        options, crowded = [variables], False
        if any(link.neighbor_angle is not None for link in linkage.links):
            # Leave crowded planets as the one cause, rather than spoil the teeth as well.
            variables, sized = _choose(linkage, aim, weights, Remake.NONE, neighbors=False)
            options.append(variables)
            crowded = _is_sound(linkage, sized, neighbors=False)
            if _hopelessly_crowded(linkage, sized):
                return sized
        if linkage.size and not crowded:
            options.insert(0, _choose(linkage, aim, weights, Remake.FULL_TIPS, neighbors=True)[0])
        return next(filter(None, (_remade(linkage, option) for option in options)), sized)


def _limits(linkage: Linkage, sized: ShiftedGears, *, neighbors: bool = True) -> list[Limit]:
    """Return all limits. Batches skip the corner's: it is slow, and hardly depends on shifts."""
    return [*linkage.limits(sized, neighbors=neighbors), *map(corner_limit, sized.pairs)]


def _is_sound(linkage: Linkage, sized: ShiftedGears, *, neighbors: bool = True) -> bool:
    return bool(shortfalls(_limits(linkage, sized, neighbors=neighbors))[0] < 1e-9)


def _hopelessly_crowded(linkage: Linkage, sized: ShiftedGears) -> bool:
    """Whether the planets would touch even with no addendum at all."""
    crowding = (limit for limit in _limits(linkage, sized) if limit.code is Code.CROWDED)
    return any(limit.value < -2 * limit.scale for limit in crowding)


def _remade(linkage: Linkage, variables: Array) -> ShiftedGears | None:
    """Return the gears nearest to standard at these shifts that are sound, or else may work."""
    usable = []
    for remake in Remake:
        sized = linkage.sized(variables, remake)
        if _is_sound(linkage, sized):
            return sized
        failing = {limit.code for limit in _limits(linkage, sized) if limit.fails}
        if failing <= LEFT_TO_MEASURE and not (failing and remake is Remake.NONE):
            usable.append((bool(failing), sized))
    return min(usable, key=lambda entry: entry[0], default=(False, None))[1]


def _choose(
    linkage: Linkage, aim: Aim | None, weights: Sequence[float], remake: Remake, *, neighbors: bool
) -> tuple[Array, ShiftedGears]:
    def missed(sized: ShiftedGears, slack: float) -> tuple[Real, Real]:
        hard, soft = shortfalls(linkage.limits(sized, neighbors=neighbors), slack)
        # A gear on its own has an unknown mate, so it keeps the standard size while it can.
        return hard, soft * bool(linkage.links)

    def cost(variables: Array) -> Real:
        sized = linkage.sized(variables, remake)
        hard, soft = missed(sized, SHIFT_SLACK)
        size = sum(gear.shift**2 for gear in sized.gears)
        if aim:
            # An aim would gladly narrow a ring's roots to notches, which formulas do not punish.
            rings = (gear for gear in sized.gears if gear.internal)
            soft = soft + sum(np.maximum(0.25 - g.root_width / g.module, 0) / 100 for g in rings)
            aimed = np.maximum(aim_cost(aim, sized.pairs, weights, 0.01), 1e-9)
            size = 0.002 * size + np.log(aimed)
        return np.nan_to_num(size + 100 * soft + _PENALTY * (hard + (hard > 0)), nan=np.inf)

    start = np.zeros(linkage.size)
    standard = linkage.sized(start, remake)
    hard, soft = missed(standard, 0.0)
    unshifted = not any(standard.gears[index].shift for index in linkage.open)
    if not linkage.size or (not aim and hard + soft == 0 and (unshifted or not linkage.free)):
        return start, standard
    wanted = [
        0.0
        if gear.internal
        else max(gear.undercut + gear.shift - TOLERATED_UNDERCUT + SHIFT_SLACK, 0.0)
        for gear in standard.gears
    ]
    start = linkage.variables_for(np.array(wanted))
    if not aim and not linkage.bound and linkage.links:
        # With nothing to tie them, each gear's own least shift is the smallest in all.
        lifted = linkage.sized(start, remake)
        if sum(missed(lifted, 0.0)) == 0:
            return start, lifted
    best = np.round(_minimize(cost, start), 4)
    return best, linkage.sized(best, remake)


def _minimize(cost: Callable[[Array], Array], start: Array) -> Array:
    """Minimize by the cross-entropy method, seeded so that a design always comes out the same.

    The cost has steps and flat parts, and a batch costs little more than one
    candidate, which suits this method better than one with gradients.
    """
    random, size = np.random.default_rng(0), len(start)
    best, lowest = start, np.inf
    spread = 0.5 * np.eye(size)
    for _ in range(_ROUNDS):
        steps = random.standard_normal((size, _BATCH)) * random.choice([0.3, 1.0, 2.0], _BATCH)
        steps[:, 0] = 0
        candidates = best[:, None] + spread @ steps
        costs = cost(candidates)
        elite = np.argsort(costs, kind="stable")[:_ELITE]
        offsets = candidates[:, elite] - best[:, None]
        if costs[elite[0]] < lowest:
            best, lowest = candidates[:, elite[0]], costs[elite[0]]
        covariance = offsets @ offsets.T / _ELITE
        if np.trace(covariance) < 2e-5:
            break
        spread = np.linalg.cholesky(covariance + 0.01 * np.trace(covariance) / size * np.eye(size))
    return best
