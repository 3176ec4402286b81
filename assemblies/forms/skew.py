"""Meshes between axes that pass each other, where the teeth slide along their length."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from epicycle.profiles.roots import SHARPEST_ROUNDING

from ..graph import Contact, Crossing, Mates, MountedGear
from ..graph.findings import Code
from ..graph.involute_mesh import InvoluteMesh
from ..graph.limits import GRAZED_FILLET, Limit

MOST_SHIFT = 1.2
"""The greatest shift that is chosen to meet a given center distance."""


def with_fitting_roots(
    mates: Mates, cut: Callable[[Mates], Iterable[MountedGear]]
) -> list[MountedGear]:
    """Cut two mates. Where a tip would dig into a fillet whose radius was not given, cut them again
    with the radius that fits the clearance."""
    first, second = gears = list(cut(mates))
    geometry = first.mesh_with(second, None)
    assert isinstance(geometry, InvoluteMesh)
    pair, blanks = geometry.pair, list(mates.gears)
    for side, virtual in enumerate((pair.pinion, pair.wheel)):
        blank = blanks[side].involute
        clearance = pair.root_clearances[1 - side]
        fitting = float(clearance / (1 - np.sin(virtual.normal_angle)) / blank.module)
        digs_in = pair.fillet_margins[side] < -GRAZED_FILLET * virtual.module
        if mates.drafts[side].root_radius is None and digs_in and fitting < blank.rack.root_radius:
            radius = max(float(np.floor(1000 * fitting)) / 1000, SHARPEST_ROUNDING)
            rack = replace(blank.rack, root_radius=radius)
            blanks[side] = replace(blanks[side], toothing=replace(blank, rack=rack))
    if all(new is old for new, old in zip(blanks, mates.gears, strict=True)):
        return gears
    return list(cut(mates._replace(gears=(blanks[0], blanks[1]))))


@dataclass(frozen=True, kw_only=True)
class Skew(InvoluteMesh):
    apart: float
    radii: tuple[float, float]
    """The working pitch radii of both gears, mm."""
    helices: tuple[float, float]
    """The working helix angles, radians. They add up to the shaft angle, or to that less π."""
    shaft_angle: float
    normal_angle: float
    heights: tuple[float, float]
    """The height on each gear's own shaft at which the two meet, mm."""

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

    def contact_limit(self) -> Limit:
        return Limit(Code.CONTACT_RATIO, "contact ratio", self.contact_ratio, 1.0, 1.2)

    def contacts(self) -> tuple[Contact, Contact]:
        return self._contact(0), self._contact(1)

    def _contact(self, side: int) -> Contact:
        """Return one gear's contact. The two tangential forces decide all force in the pitch plane,
        friction included. Friction lies in the flank, so it adds no separating force."""
        angle, helix = np.radians(self.shaft_angle), self.helices[side]
        lead, mate_lead = float(1 / np.tan(angle)), float(-1 / np.sin(angle))
        blend = float(np.cos(helix) - lead * np.sin(helix)), float(-mate_lead * np.sin(helix))
        place = self.radii[side], self.heights[side]
        inward = float(np.tan(self.normal_angle))
        return Contact(*place, inward, lead=lead, mate_lead=mate_lead, blend=blend)

    def efficiencies(self, friction: float) -> tuple[float, float]:
        """Return an inclined plane's efficiency, first gear driving and driven; ≤ 0 if it locks."""
        drag = np.sign(sum(self.helices)) * friction / np.cos(self.normal_angle)
        first, second = drag * np.tan(self.helices)
        return float((1 - second) / (1 + first)), float((1 - first) / (1 + second))
