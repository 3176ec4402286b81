"""What the teeth of every gear have, whatever their flanks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .involute import Real

RACK_TEETH = 10_000_000
"""A rack meshes as a gear of this many teeth: a tooth is then straight within 1e-6 module."""


@dataclass(frozen=True, kw_only=True)
class Toothing:
    """A ring of like teeth, with no place or width. Fields are in mm and degrees."""

    teeth: Real
    module: Real = 1.0
    helix: float = 0.0
    shift: Real = 0.0
    internal: bool = False
    thinning: Real = 0.0
    """The thickness taken off the tooth for backlash, along the reference circle, mm."""

    @property
    def sign(self) -> int:
        """The sign is +1 where teeth point outward, and -1 on a ring."""
        return -1 if self.internal else 1

    @property
    def is_rack(self) -> bool:
        return bool(np.all(self.teeth == RACK_TEETH))

    @cached_property
    def helix_cosine(self) -> float:
        return float(np.cos(np.radians(self.helix)))

    @cached_property
    def pitch_radius(self) -> Real:
        """The radius of the reference circle d / 2, mm."""
        return self.teeth * self.module / self.helix_cosine / 2

    @cached_property
    def twist(self) -> Real:
        """The turn of a section along the axis, radians per mm; positive is right-handed."""
        return np.tan(np.radians(self.helix)) / self.pitch_radius

    @cached_property
    def tip_radius(self) -> Real:
        """The tip radius d_a / 2, mm."""
        raise NotImplementedError

    @cached_property
    def root_radius(self) -> Real:
        """The radius of the root circle d_f / 2, mm."""
        raise NotImplementedError
