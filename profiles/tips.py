"""How long a tooth may be, on its own and against a mate."""

import numpy as np

from .gear import Gear
from .involute import Real, boundary, where
from .pair import Pair

# All in modules.
LEAST_TIP = 0.2
TIP_PASSING_GAP = 0.02
RING_TIP_ROLL = 0.3  # the involute ends in a cusp on the base circle, so a ring's tip stays off it


def blunt_tip(gear: Gear, thickness: float) -> Real:
    """Return the tip radius, cut back to `thickness` modules thick and to a ring's involute."""
    tip, least = gear.tip_radius, thickness * gear.module
    if gear.internal:
        tip = np.maximum(tip, np.hypot(gear.base_radius, RING_TIP_ROLL * gear.module))
    thin = gear.thickness(tip) < least
    if not np.any(thin):
        return tip
    root = np.maximum(gear.root_radius, gear.base_radius)
    return where(thin, boundary(lambda at: gear.thickness(at) >= least, root, tip, 16), tip)


def longest_tips(pair: Pair, clearances: tuple[Real, Real]) -> tuple[Real, Real]:
    """Tip radii of pinion and wheel that keep `clearances` and stay off the mate's fillet."""
    pinion, wheel = pair.pinion, pair.wheel
    on_pinion, on_wheel = pair.lowest_rolls
    under_pinion, under_wheel = pair.root_clearances
    pinion_to_root = pinion.tip_radius + under_pinion - clearances[0]
    pinion_to_fillet = np.hypot(pinion.base_radius, pair.pinion_roll(on_wheel))
    wheel_to_root = wheel.tip_radius + wheel.sign * (under_wheel - clearances[1])
    wheel_to_fillet = np.hypot(wheel.base_radius, pair.wheel_roll(on_pinion))
    shorter = np.maximum if wheel.internal else np.minimum
    return np.minimum(pinion_to_root, pinion_to_fillet), shorter(wheel_to_root, wheel_to_fillet)


def passing_ring_tip(pair: Pair) -> Real:
    """The ring's tip radius, cut back until the pinion's tips pass it as they leave the mesh."""
    ring = pair.wheel

    def passes(tip: Real) -> Real:
        return pair.trochoid_margin(tip) * tip >= TIP_PASSING_GAP * ring.module

    clear = passes(ring.tip_radius)
    if np.all(clear):
        return ring.tip_radius
    shortest = ring.tip_radius + ring.module
    found = boundary(passes, shortest, ring.tip_radius, 12)
    return where(clear | ~passes(shortest), ring.tip_radius, found)
