"""What drives a reducer shapes its base. A stepper and an input shaft both take a hub."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ...catalog.bore_shapes import shape_of
from ...catalog.fasteners import SCREWS, Screw
from ...graph import HardwareSettings, Mounting
from ...graph.findings import Finding
from ...parts.body import Drill, cylinder, hole, turned
from ...parts.bores import bore_reach, bore_walls
from ..gearbox import Spot
from ..joints.screws import drilled_set_screw, set_screw_for, thread_in
from ..joints.shafts import HUB_WALL
from ..kit import Blank, Kit
from ..links import BOUGHT_SHAFT, Hub, Torque
from ..margins import FLOOR, NESTED, SPACER, Gaps
from .inputs import Input

BESIDE_SET_SCREW = 1.5
"""The length of hub on each side of its set screw, mm."""
PAST_SHAFT = 0.5
"""The room past a shaft's end in a blind bore, since motors' shafts differ, mm."""


@dataclass(frozen=True)
class MotorMount:
    hardware: HardwareSettings
    gaps: Gaps
    input: Input
    floor: float
    """The top of the base, under the gears."""
    ceiling: float
    """The height below which the input may be wider than its teeth."""
    under_inserts: float
    """The highest that the bottom of the base may be, for the housing's bolts."""

    @property
    def face(self) -> float:
        """The bottom of the base."""
        raise NotImplementedError

    @property
    def opening(self) -> float:
        """Diameter of the hole in the base's floor."""
        raise NotImplementedError

    @property
    def keep_clear(self) -> list[Spot]:
        """Circles in the base that its bolts have to miss."""
        return []

    def screw_on(self, kit: Kit, base: Blank, cavity: float, top: float) -> None:
        """Fix a motor that `draw` left loose, since the housing's bolts might have held it."""

    def findings(self, driven: str) -> Iterator[Finding]:
        """Yield what keeps the motor from driving the part of that name."""
        return iter(())

    def draw(self, kit: Kit, base: Blank, radius: float) -> None:
        """Draw the motor and the input on `base`. `radius` reaches past the base's outside."""
        raise NotImplementedError


class OnShaft(MotorMount):
    """The input has a hub with a set screw, which a key reaches through a port in the base."""

    @cached_property
    def section(self) -> Mounting:
        own = self.input.mounting
        return own.section if own.bore else self.hardware.input_mounting

    @cached_property
    def screw(self) -> Screw:
        name = self.input.mounting.set_screw
        return SCREWS[name] if name else set_screw_for(self.section.bore)

    @cached_property
    def bore(self) -> float:
        return 2 * bore_reach(self.section, self.gaps.allowances)

    @cached_property
    def hub(self) -> float:
        """The hub's diameter, mm: narrow enough to hang from the input, or wide to bear it."""
        hub = self.input.mounting.hub or self.bore + 2 * HUB_WALL * self.screw.diameter
        hangs = self.input.underside(hub) is not None and self.bore_top[1]
        return hub if hangs else max(hub, self.input.neck + 2 * NESTED)

    @property
    def hub_bottom(self) -> float:
        """The highest that the bottom of the hub can be."""
        asked = -min(self.input.mounting.hub_length or 0.0, 0.0)
        needed = self.screw.diameter + 2 * BESIDE_SET_SCREW
        return min(self.ceiling, self.shaft_limit) - max(asked, needed)

    @cached_property
    def bore_top(self) -> tuple[float, bool]:
        """The bore's top, and whether it is open. A small input's teeth are left solid."""
        return self.input.bore_top(self.bore) or (self.ceiling - FLOOR, False)

    @property
    def shaft_limit(self) -> float:
        top, is_open = self.bore_top
        return top if is_open else top - PAST_SHAFT

    @property
    def _shaft(self) -> Mounting:
        return self.hardware.input_mounting if self.hardware.motor else self.section

    @property
    def _form_fit(self) -> Mounting:
        """What shaft and bore have in common. The set screw takes the place of a key."""
        shaft = self._shaft
        is_shared = shaft.bore_shape == self.section.bore_shape and not shape_of(shaft).has_key
        return shaft if is_shared else Mounting(bore=shaft.bore)

    def turn(self, kit: Kit) -> float:
        """Return the angle from the input's own X to its flat and its set screw, degrees."""
        return 0.0

    def draw_input(
        self, kit: Kit, bottom: float, tip: float, flat_from: float
    ) -> tuple[Blank, float]:
        """Return the input and its screw's height. The hub ends at `bottom`, the shaft at `tip`."""
        underside = self.input.underside(self.hub) if self.hub < self.input.neck else None
        hangs = underside is not None
        top, allowances = self.ceiling if underside is None else underside, self.gaps.allowances
        hollow = self.bore * self.bore_top[1]
        blank = self.input.draw(kit, top, on_hub=not hangs, bore=hollow)
        blank.add(cylinder(self.hub, bottom, top, name="hub"))
        if shape_of(self.section).has_flat and bottom + SPACER < flat_from < self.bore_top[0]:
            blank.add(hole(self.bore + NESTED, bottom, flat_from, name="bore"))
            bottom = flat_from
            allowances = allowances if hangs else replace(allowances, relief=0.0)
        bore = bore_walls(self.section, bottom, self.bore_top[0], allowances, upside_down=hangs)
        blank.add(*(turned(wall, self.turn(kit)) for wall in bore))
        length = min(tip, self.bore_top[0]) - bottom
        thread = thread_in(self.hub / 2, self.section, self.screw)
        torque = Torque(blank.shaft)
        grip = self._form_fit, length, self.screw, thread
        kit.links.append(Hub(blank.name, BOUGHT_SHAFT, torque, *grip, sized_by="motor_shaft"))
        return blank, min(self.ceiling, tip) - self.screw.diameter / 2 - BESIDE_SET_SCREW

    def fix(
        self, kit: Kit, blank: Blank, z: float, base: Blank, radius: float, advice: str
    ) -> None:
        tip = shape_of(self._shaft).flat_distance
        drilled_set_screw(kit, blank, self.screw, z, tip, self.hub / 2, advice, self.turn(kit))
        toward = kit.train.shafts[blank.shaft].phase + self.turn(kit)
        port = self.gaps.passage(self.screw)
        base.drills.append(Drill(diameter=port, z=z, direction=toward, start=0.0, end=radius))
