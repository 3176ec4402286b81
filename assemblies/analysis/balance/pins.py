"""A pin as a beam between a carrier's plates.

How its load divides between the two ends is not known well: holes are shallow, and the lower plate
hangs on posts. Each *path* here is one way to carry it that is in equilibrium. A pin is at least as
strong as its strongest path, and at least as stiff as its stiffest.
"""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from ...hardware.links import Hold, OutputPins, Pin
from .loads import Load, Loads

SAMPLES = 13


class EndLoad(NamedTuple):
    """What one end of a pin puts on its plate, in N and N·mm."""

    hold: Hold
    force: float
    moment: float

    @property
    def pressure(self) -> float:
        """The pressure at the mouth of the hole, MPa, taken to vary linearly along it."""
        diameter, depth = self.hold.diameter, self.hold.depth
        at_mouth = self.force * (4 if self.moment else 1) + 6 * self.moment / depth
        return at_mouth / (diameter * depth)


class LoadPath(NamedTuple):
    moments: np.ndarray
    """The magnitudes of the bending moment along the pin, N·mm."""
    ends: list[EndLoad]
    on_posts: float
    """The transverse force on each post, N."""


def paths(pin: Pin, loads: Sequence[Load]) -> list[LoadPath]:
    low, high = pin.ends
    inside = (load.height for load in loads if low < load.height < high)
    heights = np.array([*np.linspace(low, high, SAMPLES), *inside])
    # As a cantilever from its upper end.
    free = sum(load.force * np.maximum(heights - load.height, 0.0) for load in loads)
    at_top, total = -sum(load.moment(high) for load in loads), sum(load.force for load in loads)
    options = [(0j, 0j)]
    if pin.lower:  # the lower plate takes moments, which cancel around it
        options += [(0j, at_top / 2), (0j, at_top)]
    if pin.posts or pin.is_framed:
        options.append((at_top / (high - low), 0j))
    found = []
    for force, moment in options:
        upper = abs(total - force), abs(at_top - moment - force * (high - low))
        ends = [EndLoad(pin.upper, upper[0], upper[1] * (upper[1] > 1e-9 * abs(at_top)))]
        ends += [EndLoad(pin.lower, abs(force), abs(moment))] if pin.lower else []
        moments = np.abs(free - moment - force * (heights - low))
        found.append(LoadPath(moments, ends, abs(force) * (pin.posts.lever if pin.posts else 0.0)))
    return found


def rider_loads(pin: Pin, loads: Loads) -> list[Load]:
    return [Load(pin.rider, each.height, each.force) for each in loads.reactions[pin.rider]]


def disc_loads(pins: OutputPins, loads: Loads) -> list[Load]:
    """Return each disc's peak load on a passing pin. Of only three pins, one may carry it all."""
    share = max(4 / pins.pin_count, 1 / np.sin(np.pi / 3)) * 1000 / pins.radius
    return [
        load._replace(force=complex(share * abs(loads.flow.amounts[load.source])))
        for disc in pins.discs
        for load in loads.on[disc]
        if load.source == (pins.shaft, disc)
    ]


def second_moment(diameter: float, bore: float = 0.0) -> float:
    """Return a tube's second moment of area I, mm⁴. The polar moment is twice this."""
    return pi * (diameter**4 - min(bore, 0.999 * diameter) ** 4) / 64


def section_modulus(diameter: float, bore: float = 0.0) -> float:
    return 2 * second_moment(diameter, bore) / diameter
