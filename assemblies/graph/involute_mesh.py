"""Two gears in mesh whose flanks are involutes, or near enough for the formulas of those."""

from dataclasses import dataclass

import numpy as np

from epicycle.profiles import Pair
from epicycle.profiles.toothing import Toothing

from .limits import Limit, contact_limit, corner_limit, pair_limits
from .mesh_geometry import MeshGeometry


@dataclass(frozen=True, kw_only=True)
class InvoluteMesh(MeshGeometry):
    pair: Pair
    """The cylindrical gears that stand for the two in formulas."""

    @property
    def toothings(self) -> tuple[Toothing, Toothing]:
        return self.pair.pinion, self.pair.wheel

    @property
    def spacing(self) -> float:
        return float(self.pair.distance)

    @property
    def pressure_angle(self) -> float:
        return float(self.pair.working_angle)

    @property
    def backlash(self) -> float:
        return float(self.pair.backlash)

    @property
    def play_radius(self) -> float:
        return float(self.pair.wheel.pitch_radius * self.pair.pitch_scale)

    def play_per_thickness(self, second: Toothing) -> float:
        return float(self.play_radius / second.pitch_radius / second.helix_cosine)

    @property
    def contact_ratio(self) -> float:
        return float(self.pair.contact_ratio)

    @property
    def overlap_ratio(self) -> float:
        return float(self.pair.overlap_ratio(self.run))

    @property
    def specific_sliding(self) -> tuple[float, float] | None:
        first, second = self.pair.specific_sliding
        return float(first), float(second)

    def contact_limit(self) -> Limit:
        return contact_limit(self.pair, self.run)

    def corner_limit(self) -> Limit:
        return corner_limit(self.pair)

    def limits(self) -> list[Limit]:
        contact = self.contact_limit()
        limits = [*pair_limits(self.pair, self.run), self.corner_limit()]
        return [contact if limit.code is contact.code else limit for limit in limits]

    @property
    def loss_factor(self) -> float:
        return float(np.nan_to_num(self.pair.loss_factor))
