"""One gear, and two in mesh."""

from collections.abc import Sequence
from dataclasses import replace

from ...graph import GearDraft
from ...graph.bad_input import InputError
from ...graph.findings import listed
from ...layout.draft import Draft, MeshDraft, ShaftDraft
from ..base import Design
from ..parameters import of_counts, of_layout, parameter_table
from ..readers import boolean, each, several, spread
from ..tables.gears import Each, FormKeys, length, shift_value, teeth_count

RACK_BELOW = -90.0
"""The direction of a rack from its pinion, degrees, so that it runs along X."""


def center_distance_parameter() -> float | None:
    distance: float | None = of_layout(
        "Center distance, mm; to a rack, from its pitch line. Shifts are solved to suit.", length
    )
    return distance


@parameter_table
class InLine(Design):
    """Gears on fixed axes, of which the last may be a ring or a rack."""

    teeth: int | Sequence[int] = of_counts(
        "Tooth counts, in order; for a rack, its length in teeth.",
        several(teeth_count, 1, 3),
        required=True,
    )
    shift: Each[float] = of_counts(
        "Profile shift of each gear. Default: zero, or the smallest that are sound.",
        each(shift_value),
    )

    def in_line(self, *names: str, internal: bool = False, rack: bool = False) -> list[GearDraft]:
        counts = several(teeth_count, len(names), len(names))(self.teeth, "teeth")
        if internal and rack:
            raise InputError("Give internal or rack, not both.", "rack")
        if isinstance(self.shift, float) and len(names) > 1 + rack and self.shift:
            raise InputError(
                f"shift needs a value for each of {', '.join(names)}, or a table such as "
                f"{names[0]}={self.shift:g}.",
                "shift",
            )
        is_one_shift = isinstance(self.shift, float) and self.shift
        shifts = spread(self.shift, names[:1] if is_one_shift else names, "shift")
        return [
            GearDraft(
                name=name,
                shaft=name,
                teeth=teeth,
                internal=internal and name == names[-1],
                form="rack" if rack and name == names[-1] else "cylindrical",
                planes=(0,),
                shift=shifts.get(name),
                teeth_key=("teeth", index),
                shift_key=("shift", name),
            )
            for index, (name, teeth) in enumerate(zip(names, counts, strict=True))
        ]


@parameter_table
class Straight(InLine, FormKeys):
    internal: bool = of_counts("The last gear is a ring.", boolean, False)
    rack: bool = of_counts("The last gear is a rack.", boolean, False)


@parameter_table
class SingleGear(Straight):
    """One gear, ring or rack; with several counts and a gap, a cluster gear. It takes half the
    backlash, and leaves half to its mate."""

    kind = "gear"
    sample = {"teeth": 24, "bore": 5}
    main = ("teeth", "internal", "rack", *Design.main)

    def declare(self) -> Draft:
        counts = several(teeth_count)(self.teeth, "teeth")
        if len(counts) > 1:
            gears = self._steps(counts)
        else:
            gears = self.in_line("gear", internal=self.internal, rack=self.rack)
        return Draft(
            gears=tuple(gears),
            shafts=(ShaftDraft(name="gear", direction=RACK_BELOW),),
            inputs=("gear",),
        )

    def _steps(self, counts: Sequence[int]) -> list[GearDraft]:
        if self.internal or self.rack:
            message = f"teeth: a ring or a rack takes one count, not {len(counts)}."
            raise InputError(message, "teeth")
        if self.gap is None:
            raise InputError(
                f"teeth: for a cluster gear of {listed(map(str, counts))} teeth, also give the gap "
                "between its steps; with --gap 0, or gap = 0, they touch. In kind = train, gears "
                "on one shaft are a cluster too. Two gears that mesh are kind = pair.",
                "teeth",
            )
        steps = self.in_line(*(f"step_{letter}" for letter in "abc"[: len(counts)]))
        return [replace(step, shaft="gear", planes=(plane,)) for plane, step in enumerate(steps)]


@parameter_table
class GearPair(Straight):
    """Two gears in mesh: external, a pinion in a ring, or a pinion on a rack."""

    kind = "pair"
    sample = {"teeth": [18, 36]}
    main = ("teeth", "internal", "rack", "center_distance", *Design.main)

    center_distance: float | None = center_distance_parameter()

    def declare(self) -> Draft:
        mesh = MeshDraft(gears=("first", "second"), distance=self.center_distance, key=("teeth",))
        return Draft(
            gears=tuple(self.in_line("first", "second", internal=self.internal, rack=self.rack)),
            shafts=(ShaftDraft(name="second", direction=RACK_BELOW if self.rack else None),),
            meshes=(mesh,),
            inputs=("first",),
            outputs=("second",),
        )
