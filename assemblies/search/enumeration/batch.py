"""Candidates of one family as arrays, with rough estimates of what they would come to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epicycle.profiles.involute import Real

from ...graph.placed_gear import DEFAULT_RIM
from ..request.query import Query

RIM = 2 * (1.25 + DEFAULT_RIM)
"""What a ring's outside diameter adds to its pitch diameter, in modules."""


@dataclass(frozen=True, kw_only=True)
class Batch:
    family: str
    """A label that is shared by all batches that differ only in their tooth counts."""
    keys: Callable[[int], dict[str, Any]]
    """Returns the design keys of the candidate at an index, without its sizes."""
    ratio: Real
    error: Real
    size: Real
    """The outside diameter, in modules."""
    planes: int
    loss: Real
    """The power that is lost, as a share of the output power."""
    load: Real
    """The largest tooth force times the module, for a unit of torque on the output."""
    play: Real
    """The tooth forces summed as in `load`, over meshes and planets: it scales lost motion."""
    module: Real = 0.0
    """The least module at which a candidate reaches a given center distance, mm."""
    complexity: Real
    """A score of how far a candidate is from a plain, unshifted set."""
    limits: dict[str, Real]
    """How much each candidate misses each limit that tooth counts decide; zero or less if met."""


def mesh_loss(first: Real, second: Real, sign: int) -> Real:
    """Return the loss factor H_V of standard teeth, raised for the shifts that a small tooth
    difference needs."""
    tight = np.maximum(9 - (second - first), 0) if sign < 0 else 0
    return np.pi * (1 / first + sign / second) * (0.78 + 0.012 * tight**3)


def hunting_limit(query: Query, meshes: Sequence[tuple[Real, Real]]) -> dict[str, Real]:
    if not query.hunting:
        return {}
    return {"hunting": np.max([np.gcd(first, second) for first, second in meshes], axis=0) - 1}


def planet_limits(
    query: Query, planets: int, places: Real, crowding: Real, central: Real
) -> dict[str, Real]:
    """Return the misses of the limits on planets. `central` is the first sun's or ring's teeth."""
    if planets == 1:
        return {}
    spacing = places % planets if query.equal_spacing else (places > 0) & (places < planets)
    limits = {"room between the planets": crowding + 1e-9, "equal_spacing": spacing}
    if query.phasing:
        limits["phasing"] = (central % planets == 0) != (query.phasing == "in_phase")
    return limits
