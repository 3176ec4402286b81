"""Following teeth along their axis, on the cylinder that cuts them near half their height."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.slices import crossings

from ...graph.rigid import seen_from
from .shapes import Shape
from .tooth_row import ToothRow

DEPTH = 0.6
"""The depth at which teeth are followed, in tooth heights under the tip: below most chamfers."""
SAMPLES = 300
LEAST_JUMP = 0.02
"""Where a flank steps aside by more than this many pitches, another gear begins."""
LEAST_TURN = 0.04
"""A twist that turns back by less than this many pitches is roughness."""


def _heights(ends: Array, row: ToothRow) -> Array:
    """Return heights to sample: evenly spread, and close beside those where many edges end."""
    margin = 2e-4 * row.module
    levels, counts = np.unique(np.rint(ends / (margin / 2)), return_counts=True)
    busiest = np.argsort(-counts)[:SAMPLES]
    busy = levels[busiest[counts[busiest] >= 4]] * margin / 2
    count = int(np.clip(8 * np.ptp(ends) / row.module, SAMPLES, 20 * SAMPLES))
    even = np.linspace(ends.min() - margin, ends.max() + margin, count)
    return np.unique(np.concatenate([even, busy - margin, busy + margin, [0.0]]))


def _flanks(segments: Array, heights: Array, row: ToothRow) -> Array:
    """Return (2, heights): the summed phases of all lobes' first flanks, and of their second."""
    start, end = segments[:, 0], segments[:, 1]
    which, level, share = crossings(start[:, 2], end[:, 2], heights)
    phases = np.exp(2j * np.pi * row.along(start[which] + share[:, None] * (end - start)[which]))
    is_second = (end[which, 2] > start[which, 2]) != row.internal
    sums = np.zeros((2, len(heights)), complex)
    np.add.at(sums, (is_second.astype(int), level), phases)
    return sums


def _reversals(middles: Array) -> Iterator[int]:
    """Yield the indices at which the twist turns back."""
    extreme, sense = 0, 0.0
    for index, middle in enumerate(middles):
        change = middle - middles[extreme]
        if change * sense > 0 or (not sense and abs(change) > LEAST_TURN):
            extreme, sense = index, np.sign(change)
        elif sense and abs(change) > LEAST_TURN:
            yield extreme
            extreme, sense = index, -sense


def stretches(shape: Shape, row: ToothRow) -> list[ToothRow]:
    """Return the unbroken teeth that pass through z = 0 of `row`, in stretches of one hand.
    `shape` is in that row's frame."""
    segments = shape.cut(row.out(shape.vertices) - row.at_depth(DEPTH))
    if not len(segments):
        return []
    heights = _heights(segments[..., 2].ravel(), row)
    sums, seen = _flanks(segments, heights, row), int(np.searchsorted(heights, 0.0))
    strength = np.abs(sums).min(axis=0)
    if strength[seen] < 2.5:
        return []
    steps = np.abs(np.angle(sums[:, 1:] * sums[:, :-1].conj())).max(axis=0) / (2 * np.pi)
    is_there = strength > strength[seen] / 2
    is_joined = is_there[1:] & is_there[:-1]
    is_joined &= steps < LEAST_JUMP + 3 * np.diff(heights) / row.pitch
    breaks = np.flatnonzero(~is_joined)
    first = max(breaks[breaks < seen], default=-1) + 1
    last = min(breaks[breaks >= seen], default=len(heights) - 1)
    heights, (rising, falling) = heights[first : last + 1], sums[:, first : last + 1]
    if len(heights) < 3:
        return []
    lobes = np.angle(falling / rising) % (2 * np.pi)
    middles = np.unwrap(np.angle(rising) + lobes / 2) / (2 * np.pi)
    found = []
    for low, high in pairwise([0, *_reversals(middles), len(heights) - 1]):
        bottom, top = float(heights[low]), float(heights[high])
        even = np.linspace(bottom, top, 41)[2:-2]
        twist, phase = np.polyfit(even - even.mean(), np.interp(even, heights, middles), 1)
        whole = replace(row, bottom=bottom, top=top, twist=float(twist))
        found.append(whole.shifted(float(phase), float(even.mean())))
    return found


def herringbone(lower: ToothRow, upper: ToothRow) -> ToothRow | None:
    """Return the herringbone gear that two stretches make, if they mirror each other."""
    between = seen_from(lower.matrix, upper.matrix)
    lift, near = float(between[2, 3]), 0.1 * lower.module
    groove = lift + upper.bottom - lower.top
    tip = between @ (upper.tip, 0, 0, 1)
    is_alike = (
        (lower.count, lower.internal) == (upper.count, upper.internal)
        and not (lower.herringbone or upper.herringbone)
        and between[2, 2] > 0.9999
        and np.hypot(between[0, 3], 0 if lower.is_rack else between[1, 3]) < 5 * near
        and abs(lower.out(tip) - lower.tip) < near
        and abs(lower.twist + upper.twist) < 0.1 * abs(lower.twist)
        and abs(lower.twist) * lower.width > LEAST_TURN
        and -near < groove < lower.width + upper.width
    )
    if not is_alike:
        return None
    middle = lower.top + groove / 2
    # At equal distances from the apex, the two halves stand alike.
    beyond = (float(lower.aside(tip[:3])) + 2 * lower.twist * (lift - middle) + 0.5) % 1 - 0.5
    if abs(beyond) > 0.15:
        return None
    apex = middle + beyond / (2 * lower.twist)
    groove = groove * (groove > near)
    whole = replace(lower, top=lift + upper.top, herringbone=True, groove=groove)
    return whole.shifted(lower.twist * apex, apex)
