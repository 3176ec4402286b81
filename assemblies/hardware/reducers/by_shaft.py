"""A base for no motor: the input is a steel shaft on bearings of its own."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...catalog.bore_shapes import shape_of
from ...parts.body import hole
from ..joints.bearings import BearingPair, Running
from ..joints.shafts import spacers, steel_shaft
from ..kit import Blank, Kit
from ..margins import NESTED, SPACER
from .drive import OnShaft


class ByShaft(OnShaft):
    @cached_property
    def pair(self) -> BearingPair:
        running = Running.of(self.gaps, self.section)
        play = 0.0 if running.bearing else self.gaps.end
        return BearingPair(running, self.hub_bottom - max(SPACER, self.gaps.axial) - play, -1)

    @property
    def face(self) -> float:
        return self.pair.face

    @property
    def opening(self) -> float:
        return max(self.hub + 2 * self.gaps.side, self.pair.running.seat + 2 * NESTED)

    def draw(self, kit: Kit, base: Blank, radius: float) -> None:
        pair, running, tip = self.pair, self.pair.running, self.shaft_limit
        blank, z = self.draw_input(kit, self.hub_bottom, tip, -np.inf)
        base.add(hole(self.opening, pair.start, self.floor, name="opening"))
        pair.draw(kit, "input_bearing", blank.shaft, base, pair.start)
        ends = pair.shaft_end(self.section, self.hardware.output_length), tip
        keyed = shape_of(self.section).has_key  # the set screw takes the place of a key
        section = replace(self.section, bore_shape="round") if keyed else self.section
        axle = steel_shaft(
            kit, "input_shaft", blank.shaft, section, ends, port=True, sized_by="motor_shaft"
        )
        seat = self.hub_bottom - max(SPACER, self.gaps.axial), self.hub_bottom
        sizes = running.diameter, running.abutment
        spacers(kit, "input_spacer", blank.shaft, sizes, seat, nose=-1)
        pair.clamp(kit, "input", axle, section)
        self.fix(kit, blank, z, base, radius, f"the shaft enters {tip - self.hub_bottom:.1f} mm")
