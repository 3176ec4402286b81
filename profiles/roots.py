"""Reshaping a root to suit the tips that run in it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .gear import Gear
from .involute import Real, boundary, where

# All in modules.
LEAST_ROOT = 0.08
SHARPEST_ROUNDING = 0.1  # any sharper is a notch, so from there the root goes deeper instead
MOST_DEEPENING = 0.6
ROUNDEST = 0.6


def with_root(gear: Gear, *, deeper: Real = 0.0, rounder: Real = 0.0) -> Gear:
    """Return `gear` with its dedendum `deeper` and its root fillet radius `rounder`, in mm."""
    rack = replace(
        gear.rack,
        dedendum=gear.rack.dedendum + deeper / gear.module,
        root_radius=gear.rack.root_radius + rounder / gear.module,
    )
    return replace(gear, rack=rack)


def with_open_root(gear: Gear) -> Gear:
    """Return `gear` with its dedendum cut back where the flanks would close the root."""
    least = LEAST_ROOT * gear.module
    missing = np.maximum(least - gear.root_width, 0.0)
    if not np.any(missing):
        return gear
    if gear.internal:
        inner = np.maximum(gear.base_radius, gear.tip_radius)
        root = boundary(lambda at: gear.lobe_width(at) >= least, inner, gear.root_radius, 16)
        cut = where(missing > 0, gear.root_radius - root, 0.0)
    else:
        cut = missing / (2 * np.tan(gear.normal_angle))
    return with_root(gear, deeper=-cut)


def _difference_of_squares(first: Real, second: Real) -> Real:
    return (first - second) * (first + second)


def _angle(excess: Real, sides: Real) -> Real:
    """Return a triangle's angle by haversines; the law of cosines would lose a rack's digits."""
    return 2 * np.arcsin(np.sqrt(np.clip(excess / (4 * sides), 0, 1)))


def corner_gap(gear: Gear, mate: Gear, distance: Real) -> Real:
    """Least arc between the foot of an external gear's tooth and the corner of its mate's, in the
    middle of their play. Unlike `Pair.fillet_margins`, this counts the play and any undercut."""
    radius, foot = gear.root_points(17)
    tip, ratio = mate.tip_radius, mate.teeth / gear.teeth
    # Where the mate's tip circle crosses each of those radii, as seen from either axis.
    excess = mate.sign * _difference_of_squares(tip, distance - mate.sign * radius)
    from_gear = _angle(excess, distance * radius)
    from_mate = _angle(_difference_of_squares(radius, distance - tip), distance * tip)
    lobe = mate.half_angle(tip)
    half_space = lobe if mate.internal else np.pi / mate.teeth - lobe
    corner = ratio * half_space - np.abs(from_gear - ratio * from_mate)
    reached = radius > np.abs(distance - tip)
    return np.min(np.where(reached, radius * (corner - foot), np.inf), axis=0)


def opened_until(
    gear: Gear, is_clear: Callable[[Gear], Real], *, may_sharpen: bool, may_deepen: bool
) -> Gear:
    """Return `gear` with the least change of root that `is_clear`: first sharper, then deeper."""
    if np.all(clear := is_clear(gear)):
        return gear
    module = gear.module
    sharper = np.maximum(gear.rack.root_radius - SHARPEST_ROUNDING, 0.0) * module * may_sharpen

    def opened(share: Real) -> Gear:
        deeper = np.maximum(share - 1, 0.0) * MOST_DEEPENING * module
        changed = with_root(gear, deeper=deeper, rounder=-np.minimum(share, 1.0) * sharper)
        return with_open_root(changed) if may_deepen else changed

    enough = boundary(lambda share: is_clear(opened(share)), 1.0 + may_deepen, 0.0, 7)
    return opened(where(clear, 0.0, enough))


def with_less_undercut(
    gear: Gear, lowest_roll: Real, spare_depth: Real, *, may_round: bool
) -> Gear:
    """An external gear whose tool ends no deeper than `lowest_roll` needs, which saves involute.

    The root rises by up to `spare_depth`, and for the rest the tool is rounded more.
    """
    excess = np.maximum(np.minimum(lowest_roll, 0.0) - gear.tool_roll, 0.0)
    excess = excess * np.sin(gear.transverse_angle)
    rise = np.clip(spare_depth, 0.0, excess)
    needed = (excess - rise) / (1 - np.sin(gear.normal_angle))
    rounder = np.minimum(needed, (ROUNDEST - gear.rack.root_radius) * gear.module)
    return with_root(gear, deeper=-rise, rounder=rounder * may_round)
