"""The choices of hardware that a search makes: pins, bearings and the input's shaft."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Self

from epicycle.profiles.memo import memoized

from ...analysis.rating.limits import LoadLimit
from ...catalog.bearing_ratings import rating
from ...catalog.bearings import BEARINGS, bearing_size
from ...catalog.motors import USUAL_SHAFT
from ...graph import FRAME, GearDraft, Train
from ...graph.settings import Construction
from ...hardware.ends import LEAST_FLANGE, OUTPUT_BEARINGS
from ...hardware.frames.bores import SHAFTS
from ...hardware.gearheads.gearhead import Gearhead
from ...hardware.gearheads.output import GEARHEAD_BEARINGS
from ...hardware.plan import Plan
from ...hardware.reducers.layout import ReducerLayout
from ...hardware.stage import THICKEST_PIN

LARGER_BEARINGS = {
    "shaft": OUTPUT_BEARINGS["shaft"][0],
    "flange": tuple(f"68{number:02}" for number in range(4, 17)),
}
GEAR_RIM = 2.7
"""The least rim around a bore, in modules: under 1.2 tooth heights, a rim weakens the roots."""
LEAST_PIN = 3.0
WIDEST_SEAT = 65.0
"""The largest outside diameter of a bearing, mm: a printer could not bridge a wider shoulder."""
DISC_SHARE = 0.55
"""The share of a disc's root diameter that its bearing may take. The rest is for the pins."""
CAM_WALL = 2.0
"""The wall between the input's shaft and the outside of an eccentric, mm."""


def is_reducer(train: Train) -> bool:
    return bool(train.hardware and train.hardware.construction is Construction.REDUCER)


def has_fixed_input(given: dict[str, Any] | None) -> bool:
    """Return whether the user's [hardware] decides the input shaft."""
    keys = {key: value for key, value in (given or {}).items() if key.startswith("motor")}
    return bool(keys) and keys != {"motor": "none"}


def usual_output(given: dict[str, Any]) -> dict[str, Any]:
    """Return the keys that give a reducer a flange, unless the user's own speak of a shaft."""
    bearing = given.get("output_bearing")
    is_thin = bearing and bearing_size(bearing).bore < LEAST_FLANGE
    return {} if is_thin or "output_length" in given else {"output_style": "flange"}


def thickest_axle(teeth: int, module: float) -> float:
    """Return the thickest standard shaft that leaves a gear its rim, mm; zero if there is none."""
    return max((size for size in SHAFTS if size <= _room_in(teeth, module)), default=0.0)


def _room_in(teeth: int, module: float) -> float:
    return (teeth - 2.5 - 2 * GEAR_RIM) * module


@memoized
def _output_bore(train: Train) -> float:
    """Return the bore of a reducer's output bearing, mm."""
    assert train.hardware
    plan = Plan(train, train.hardware)
    return (Gearhead if train.hardware.is_gearhead else ReducerLayout)(plan).output.size.bore


def _thicker(diameter: float, growth: float, most: float) -> float:
    """Return the shaft that is `growth` times as thick, or the nearest; 0 if none is thicker."""
    sizes = [size for size in SHAFTS if diameter < size <= most]
    return next((size for size in sizes if size >= growth * diameter), max(sizes, default=0.0))


def _strongest(bores: tuple[float, float], most_outside: float, most_width: float) -> str | None:
    fitting = (
        name
        for name, size in BEARINGS.items()
        if bores[0] <= size.bore <= bores[1]
        and size.outside <= min(most_outside, WIDEST_SEAT)
        and size.width < most_width
    )
    # A thick pin counts as much as a strong bearing.
    return max(fitting, key=lambda n: BEARINGS[n].bore * rating(BEARINGS[n]).dynamic, default=None)


@dataclass(frozen=True, kw_only=True)
class Fittings:
    given: dict[str, Any]
    """The user's [hardware], which stays as it is."""
    chosen: dict[str, Any]
    on_bearings: frozenset[str] = frozenset()
    """The planets' shafts that get ball bearings."""
    bores: dict[str, float] = field(default_factory=dict)
    """The diameters of the shafts in a frame that have to be thicker than usual, mm."""

    def keys(self) -> dict[str, Any]:
        return self.chosen | self.given

    def planet_bearing(self, gears: Sequence[GearDraft], module: float, width: float) -> str | None:
        if "pin_diameter" in self.given:
            return None
        room = _room_in(min(gear.teeth for gear in gears), module)
        return _strongest((LEAST_PIN, THICKEST_PIN), room, width)

    def disc_bearing(
        self, disc: int, ring: int, module: float, width: float, depth: float
    ) -> str | None:
        """Return a disc's bearing. Its teeth have `depth` times the usual size for their module."""
        shaft, root = (
            self.keys().get("motor_shaft", USUAL_SHAFT),
            ring - depth * (ring - disc + 2.5),
        )
        cam = shaft + depth * (ring - disc) * module + 2 * CAM_WALL
        return _strongest((cam, inf), DISC_SHARE * root * module, width)

    def key_for(self, train: Train, limit: LoadLimit) -> str:
        """Return the parameter behind a limit. A reducer's end bearings have their own."""
        if limit.sized_by == "bearing" and is_reducer(train):
            state = train.states[0]
            ports = {state.inputs[0]: "motor_shaft", state.outputs[0]: "output_bearing"}
            # A metal planet has the strongest needles that fit, so only a larger planet helps.
            has_needles = train.has_cut_gears and not train.couplings
            return ports.get(limit.shaft, "width" if has_needles else "bearing")
        return limit.sized_by

    def raised(self, train: Train, limit: LoadLimit, scale: float) -> Self | None:
        """Return fittings that lift a limit from `scale` to 1, if an open hardware choice can."""
        assert train.hardware
        key, growth = self.key_for(train, limit), max(scale, 1e-3) ** (-1 / 3)
        if key == "pins" and key not in self.given:
            return self._with(pins="dowel")
        if key == "bearing" and (shaft := train.shafts[limit.shaft]).carrier != FRAME:
            is_new = shaft.group not in self.on_bearings
            return replace(self, on_bearings=self.on_bearings | {shaft.group}) if is_new else None
        if key == "motor_shaft" and not has_fixed_input(self.given):
            size = _thicker(train.hardware.input_mounting.bore, growth, max(SHAFTS))
            return self._with(motor="none", motor_shaft=size) if size else None
        if key == "bore" and not train.carriers and "pin_diameter" not in self.given:
            gears = train.gears_on(limit.shaft)
            most = min(thickest_axle(g.teeth, float(g.toothing.module)) for g in gears)
            size = _thicker(gears[0].mounting.bore, growth, most)
            is_open = size and not any(gear.toothing.internal for gear in gears)
            return replace(self, bores=self.bores | {limit.shaft: size}) if is_open else None
        if key == "output_bearing" and key not in self.given and is_reducer(train):
            # A flange's screws stay the same, and only move outward.
            is_flange = train.hardware.output_style == "flange"
            return self._larger_output(train, growth**3 if is_flange else growth)
        return None

    def _larger_output(self, train: Train, growth: float) -> Self | None:
        assert train.hardware
        style = train.hardware.output_style
        names = (GEARHEAD_BEARINGS if train.hardware.is_gearhead else LARGER_BEARINGS)[style]
        bore = _output_bore(train)
        larger = [name for name in names if BEARINGS[name].bore > bore]
        enough = [name for name in larger if BEARINGS[name].bore >= growth * bore]
        return self._with(output_bearing=(enough or larger[::-1])[0]) if larger else None

    def _with(self, **keys: Any) -> Self:
        return replace(self, chosen=self.chosen | keys)
