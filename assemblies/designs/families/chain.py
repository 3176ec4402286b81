"""Four gears in a loop, or three on a rack."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles import Gear, Pair, center_distance
from epicycle.profiles.outline import Point

from ...graph.findings import Code, error, listed, note
from ...graph.limits import PREFERRED_NEIGHBOR_GAP
from ...graph.phasing import closing_values
from ...layout.draft import Draft, MeshDraft, ShaftDraft
from ..base import Design
from ..parameters import of_counts, parameter_table
from ..readers import boolean
from .loops import moved, with_closed_loops
from .simple import RACK_BELOW, InLine, center_distance_parameter


@dataclass(frozen=True)
class _Kite:
    """The four axes of a chain. `spread` is half the angle between the idlers at the nearer end."""

    first: Gear
    idler: Gear
    last: Gear

    @cached_property
    def reaches(self) -> tuple[float, float]:
        """The center distances from the first gear to an idler, and from there to the last, mm."""
        to_idler = float(center_distance(self.first, self.idler))
        return to_idler, float(center_distance(self.idler, self.last))

    @property
    def steps(self) -> int:
        """The number of spreads to try, so that the loop changes by under half a pitch a step."""
        far_end = self.reaches[0] / self.first.module if self.last.is_rack else self.last.teeth
        return int(2 * (self.first.teeth + 2 * self.idler.teeth + far_end))

    def _points(self, spread: float) -> tuple[complex, float]:
        """Return the positions of an idler and of the last gear, with the first at the origin."""
        across = min(self.reaches) * np.sin(spread)
        along, rest = (float(np.sqrt(reach**2 - across**2)) for reach in self.reaches)
        return complex(along, across), along + rest

    def places(self, spread: float) -> dict[str, Point]:
        (idler, last), turn = self._points(spread), -1j if self.last.is_rack else 1
        points = {"first": 0j, "idler_1": idler, "idler_2": idler.conjugate(), "last": last}
        return {name: ((at * turn).real, (at * turn).imag) for name, at in points.items()}

    def distance(self, spread: float) -> float:
        """Return the distance from the first gear to the last, or to a rack's pitch line, mm."""
        ends = Pair(pinion=self.first, wheel=self.last, distance=self._points(spread)[1])
        return float(ends.stated_distance)

    def has_room(self, spread: float) -> bool:
        idler, last = self._points(spread)
        between_ends = last - self.first.tip_radius - self.last.tip_radius
        between_idlers = 2 * (idler.imag - self.idler.tip_radius)
        return bool(min(between_ends, between_idlers) >= PREFERRED_NEIGHBOR_GAP * self.first.module)


@parameter_table
class Chain(InLine):
    """A gear that drives another, or a rack, through two idlers. center_distance is a wish."""

    kind = "chain"
    sample = {"teeth": [16, 24, 16]}
    main = ("teeth", "rack", "center_distance", *Design.main)

    rack: bool = of_counts("The last gear is a rack.", boolean, False)
    center_distance: float | None = center_distance_parameter()

    def declare(self) -> Draft:
        first, idler, last = self.in_line("first", "idler", "last", rack=self.rack)
        idlers = [replace(idler, name=name, shaft=name) for name in ("idler_1", "idler_2")]
        meshes = (MeshDraft(gears=(end, each.name)) for end in ("first", "last") for each in idlers)
        return Draft(
            gears=(first, *idlers, last),
            shafts=(ShaftDraft(name="last", direction=RACK_BELOW if self.rack else None),),
            meshes=tuple(meshes),
            inputs=("first",),
            outputs=("last",),
        )

    def placed(self, draft: Draft) -> Draft:
        # One idler is enough to choose shifts, and gives both the same.
        half = replace(draft, gears=draft.gears[:2] + draft.gears[3:], meshes=draft.meshes[::2])
        weights = dict.fromkeys(("first/idler_1", "last/idler_1", "idler_1/last"), 1.0)
        gears = self.realized(half, weights).gears
        kite = _Kite(*(gear.involute for gear in gears.values()))
        shifts = {name: float(gear.toothing.shift) for name, gear in gears.items()}
        shifts["idler_2"] = shifts["idler_1"]
        train = self.realized(with_closed_loops(draft, shifts, {}))
        closing = closing_values(
            lambda at: moved(train, kite.places(at)), 0.02, np.pi / 2 - 0.02, kite.steps
        )
        options = list(filter(kite.has_room, closing))
        if not options:
            message = f"The loop closes in {len(closing)} positions, and gears collide in each."
            refusal = error(Code.OUT_OF_PHASE, message)
            return with_closed_loops(draft, shifts, kite.places(np.pi / 4), refusal)
        wish = self.center_distance or kite.distance(options[len(options) // 2])
        chosen = min(options, key=lambda spread: abs(kite.distance(spread) - wish))
        distance = kite.distance(chosen)
        others = (f"{kite.distance(at):.4f}" for at in options[::-1])
        message = f"center_distance is {distance:.4f} mm. The loop closes at {listed(others)} mm."
        choice = note(Code.POSITION_CHOSEN, message, "last", value=distance)
        return with_closed_loops(draft, shifts, kite.places(chosen), choice)
