"""Meshes between axes that pass each other, where the teeth slide along their length."""

from dataclasses import dataclass

import numpy as np

from ..graph import Contact, Crossing, Engagement

MOST_SHIFT = 1.2
"""That is chosen to meet a given center distance."""


@dataclass(frozen=True, kw_only=True)
class Skew(Engagement):
    apart: float
    radii: tuple[float, float]
    """At which the two work."""
    helices: tuple[float, float]
    """There, in radians. They add up to the angle between the axes, or to that less a half turn."""
    shaft_angle: float
    normal_angle: float
    heights: tuple[float, float]
    """At which the two meet, on their own shafts."""

    @property
    def crossing(self) -> Crossing:
        return Crossing(self.shaft_angle, self.apart)

    @property
    def distance(self) -> float:
        return self.apart

    @property
    def pressure_angle(self) -> float:
        return self.normal_angle

    @property
    def play_radius(self) -> float:
        return self.radii[1]

    @property
    def slant(self) -> float:
        return float(np.cos(self.normal_angle) * np.cos(self.helices[1]))

    @property
    def overlap_ratio(self) -> float:
        return 0.0

    @property
    def specific_sliding(self) -> None:
        return None

    def contacts(self) -> tuple[Contact, Contact]:
        return self._contact(0), self._contact(1)

    def _contact(self, side: int) -> Contact:
        """The two tangential forces decide all of the force along the pitch plane, friction too.
        Friction lies in the flank, so it parts the teeth no more."""
        angle, helix = np.radians(self.shaft_angle), self.helices[side]
        lead, mate_lead = float(1 / np.tan(angle)), float(-1 / np.sin(angle))
        blend = float(np.cos(helix) - lead * np.sin(helix)), float(-mate_lead * np.sin(helix))
        place = self.radii[side], self.heights[side]
        inward = float(np.tan(self.normal_angle))
        return Contact(*place, inward, lead=lead, mate_lead=mate_lead, blend=blend)

    def efficiencies(self, friction: float) -> tuple[float, float]:
        """Of an inclined plane. Zero or less where it locks."""
        drag = np.sign(sum(self.helices)) * friction / np.cos(self.normal_angle)
        first, second = drag * np.tan(self.helices)
        return float((1 - second) / (1 + first)), float((1 - first) / (1 + second))
