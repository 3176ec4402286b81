"""The first thing that a reducer's motor turns: its sun, or its eccentric. Each stands on a hub."""

from dataclasses import dataclass
from typing import Protocol

from ...graph import Ends, MountedGear, Mounting
from ...parts.body import cylinder
from ...parts.gears import role_of
from ...parts.hubs import NESTING, hub_size
from ..kit import Blank, Kit
from ..links import Span, Torque
from ..margins import FLOOR, LEAST_WALL, NESTED, THINNEST_WALL
from ..stage import Stage

UNDER_TEETH = 0.9
"""The least wall for a motor's shaft to go on through a sun, in modules."""


class Input(Protocol):
    @property
    def mounting(self) -> Mounting:
        """The mounting that the user gave the input."""

    @property
    def plugs_in(self) -> MountedGear | None:
        """The input's gear, if it cannot be screwed to anything before it is among its planets."""

    @property
    def neck(self) -> float:
        """Diameter of the circle about the axis that holds its lower end."""

    def bore_top(self, bore: float) -> tuple[float, bool] | None:
        """How high a bore of this diameter may go in it, and whether that is right through."""

    def underside(self, hub: float) -> float | None:
        """Where a hub of this diameter hangs from it, if it is narrow enough for that."""

    def draw(self, kit: Kit, foot: float, *, on_hub: bool, bore: float = 0.0) -> Blank:
        """Draw the input from the height `foot` up, where it will have this `bore`. Unless it
        prints `on_hub`, it prints on its top."""


@dataclass(frozen=True)
class Sun:
    stage: Stage

    @property
    def mounting(self) -> Mounting:
        return self.stage.suns[0].mounting

    @property
    def plugs_in(self) -> MountedGear | None:
        return self.stage.suns[0] if self.stage.suns[0].herringbone else None

    @property
    def neck(self) -> float:
        return float(2 * self.stage.suns[0].toothing.tip_radius) + NESTED

    @property
    def _neck_top(self) -> float:
        """On a wide hub, a plain neck reaches through the carrier's plate to the teeth."""
        return self.stage.bottom - self.stage.gaps.axial

    @property
    def _top_hub(self) -> tuple[float, float] | None:
        """Diameter and length of a hub that was asked for on top."""
        sun = self.stage.suns[0]
        asked = (sun.mounting.hub_length or 0.0) > 0
        hub = hub_size(sun.mounting, sun, self.stage.train.allowances) if asked else None
        return hub and (min(hub[0], self._widest_hub), hub[1])

    @property
    def _widest_hub(self) -> float:
        toothing, allowances = self.stage.suns[0].toothing, self.stage.train.allowances
        eased = max(allowances.chamfer, allowances.relief)
        return float(2 * (toothing.root_radius - eased - NESTING * toothing.module))

    def bore_top(self, bore: float) -> tuple[float, bool] | None:
        sun, nozzle = self.stage.suns[0], self.stage.train.allowances.nozzle
        least = max(UNDER_TEETH * sun.toothing.module, 1.5 * nozzle, THINNEST_WALL / 1.5)
        if sun.toothing.root_radius - bore / 2 < least:  # it ends in the neck, under solid teeth
            return (self._neck_top - FLOOR, False) if self.neck - bore > 2 * LEAST_WALL else None
        return sun.top + (self._top_hub[1] if self._top_hub else 0.0), True

    def underside(self, hub: float) -> float | None:
        return self.stage.suns[0].bottom if hub <= self._widest_hub and not self._top_hub else None

    def draw(self, kit: Kit, foot: float, *, on_hub: bool, bore: float = 0.0) -> Blank:
        sun = self.stage.suns[0]
        core = float(2 * sun.toothing.root_radius)
        kit.links.append(Span(sun.name, Torque(sun.shaft), core, (foot, sun.bottom), bore))
        start = self._neck_top if on_hub else foot
        teeth = sun.wall(kit.train.allowances, Ends(None if on_hub else sun.top, start))
        walls, role = [teeth], role_of(kit.train, sun.shaft)
        walls += [cylinder(self.neck, foot, start, name="neck")] * on_hub
        if self._top_hub:
            diameter, length = self._top_hub
            walls.append(cylinder(diameter, sun.top, sun.top + length, name="hub"))
        gears = {sun.name: teeth}
        return kit.make(sun.name, sun.shaft, role, walls, gears=gears, upside_down=not on_hub)
