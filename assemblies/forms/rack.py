"""A rack: a gear of ten million teeth to every formula, and drawn and moved exactly straight."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from epicycle.profiles import Gear
from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Outline
from epicycle.profiles.tooth import rack_outline
from epicycle.profiles.toothing import RACK_TEETH
from epicycle.profiles.wall import Section

from ..graph import Allowances, Form, GearDraft, MountedGear
from ..graph.findings import Code
from ..graph.limits import Limit
from ..graph.rigid import rigid
from .cylindrical import CYLINDRICAL, Cylindrical

_outline = lru_cache(maxsize=64)(rack_outline)


@dataclass(frozen=True, kw_only=True)
class Rack(Cylindrical):
    """A rack, whose `teeth` is its real tooth count, unlike `toothing.teeth`."""

    slides = True
    modifiable = ("tip_relief", "crowning")

    def mate_limits(self, place: complex) -> list[Limit]:
        along, pitch = abs(place.imag), np.pi * self.toothing.module / self.toothing.helix_cosine
        half = self.teeth * pitch / 2
        return [Limit(Code.SHORT_RACK, "half the rack's length", half, along, along + pitch, " mm")]

    def meridian(self, allowances: Allowances) -> Array:
        """Return a cylinder about the line of travel, as long as the rack can go either way."""
        height = self.toothing.tip_radius - self.toothing.root_radius + self.rim
        radius = np.hypot(self.width, height) / 2
        reach = self.teeth * np.pi * self.toothing.module / self.toothing.helix_cosine
        return np.array([(0, -reach), (radius, -reach), (radius, reach), (0, reach)])

    @property
    def sweep_axis(self) -> Array:
        middle = (self.toothing.tip_radius + self.toothing.root_radius - self.rim) / 2
        return rigid(middle, 0, (self.bottom + self.top) / 2, turn=90, tilt=90)

    def outline(self, toothing: Gear, depth: float) -> Outline:
        return _outline(toothing, self.teeth, self.rim - depth)

    def section_at(self, z: float, outline: Outline, scale: float = 1.0) -> Section:
        return Section(z=z, outline=outline, offset=(0.0, self.turn(z) * self.datum))

    def teeth_in(self, segments: Array) -> Array:
        """Return a slice's teeth, without the rack's square ends and its back."""
        root = self.toothing.root_radius - self.datum - 0.35 * self.toothing.module
        along = np.abs(segments[:, 1, 1] - segments[:, 0, 1]) > 1e-9
        toothed = along & (segments[:, :, 0].min(axis=1) > root)
        return np.asarray(segments[toothed] + (self.datum, 0))

    def sizes(self) -> dict[str, Any]:
        return MountedGear.sizes(self)


def _blank(gear: MountedGear, draft: GearDraft) -> MountedGear:
    draft.refuse_tip_diameter()
    return Rack.of(gear, toothing=replace(gear.involute, teeth=RACK_TEETH))


RACK = Form(gear_class=Rack, blank=_blank, meshed=CYLINDRICAL.meshed, rank=1)
