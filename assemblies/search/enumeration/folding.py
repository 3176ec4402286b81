"""Where the layshafts of a train stand, when its input and output are a given distance apart."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np

from epicycle.profiles.involute import Array

SHAFT_ROOM = 6.0
"""The diameter that a shaft needs where it passes a gear, in modules."""
SLACK = 1.0
"""The axes stay this many modules short of a straight line, so that shifts cannot part them."""
DIRECTIONS = np.radians(np.arange(0, 360, 5))


def _chains(sides: Array, distance: float, slack: float) -> Array:
    """Return the places of all axes, a row for each way that `sides` reach from 0 to `distance`."""
    turns = np.array(list(product(DIRECTIONS, repeat=len(sides) - 2)))
    steps = np.column_stack([np.zeros(len(turns)), sides[:-2] * np.exp(1j * turns)])
    places = np.cumsum(steps, axis=1)
    # The last layshaft closes a triangle, on either side of its base.
    base, (near, far) = np.abs(distance - places[:, -1]), sides[-2:]
    closes = (base >= abs(near - far) + slack) & (base <= near + far - slack)
    places, base = places[closes], base[closes]
    along = (near**2 - far**2 + base**2) / (2 * base)
    start, across = places[:, -1], np.sqrt(near**2 - along**2)
    corners = (start + (distance - start) / base * (along + way * across) for way in (1j, -1j))
    ends = np.full(len(places), distance)
    return np.concatenate([np.column_stack([places, corner, ends]) for corner in corners])


def folded(
    gears: Sequence[dict[str, Any]], modules: Sequence[float], stretch: float, distance: float
) -> dict[str, Any] | None:
    """Return the [shafts] table for a train's gears, two to a stage: the smallest layout in which
    they block the fewest shafts, or None if they do not reach."""
    names = list(dict.fromkeys(gear["shaft"] for gear in gears))
    end = {"position": [distance, 0.0]} if distance else {"coaxial": names[0]}
    shafts = {names[0]: {"position": [0.0, 0.0]}, names[-1]: end} if distance else {names[-1]: end}
    if len(modules) == 2 and not distance:
        return shafts  # shifts make both stages equally long
    module = np.repeat(modules, 2)
    radii = np.array([gear["teeth"] for gear in gears]) * module * stretch / 2
    chains = _chains(radii[::2] + radii[1::2], distance, 0.99 * SLACK * min(modules))
    if not len(chains):
        return None
    own = [names.index(gear["shaft"]) for gear in gears]
    centers, tips = chains[:, own], radii + module
    apart = np.abs(centers[:, :, None] - chains[:, None, :])
    lacking = np.maximum((tips + module * SHAFT_ROOM / 2)[:, None] - apart, 0)
    penalties = np.where(apart > 1e-6, lacking + (lacking > 0) * tips[:, None], 0)
    blocked = np.sum(penalties, axis=(1, 2))
    spans = np.abs(centers[:, :, None] - centers[:, None, :]) + tips[:, None] + tips
    best = chains[np.argmin(np.round(4 * blocked + spans.max(axis=(1, 2)), 6))]
    turns = (round(float(np.degrees(np.angle(there - here))), 1) for here, there in pairwise(best))
    layshafts = zip(names[1:-1], turns, strict=False)
    return shafts | {name: {"direction": turn} for name, turn in layshafts}
