"""Two gears whose axes pass each other: a worm with its wheel, and crossed helical gears."""

from collections.abc import Sequence
from dataclasses import replace

from ...graph import GearDraft
from ...graph.bad_input import InputError
from ...layout.draft import Draft, MeshDraft
from ...layout.teeth.modules import LARGEST_MODULE, SMALLEST_MODULE
from ..base import OF_MAKING, OF_SIZE, Design
from ..parameters import of_counts, of_layout, of_teeth, parameter_table
from ..readers import choice, each, millimeters, several, spread, whole
from ..tables.gears import (
    MOST_TEETH,
    Each,
    lead_angle_value,
    length,
    rivals_of,
    shift_value,
    teeth_count,
    throated_parameter,
)
from .simple import InLine, center_distance_parameter

MOST_STARTS = 12
_AXIAL_SIZES = ("axial_module", "transverse_module", "diametral_pitch", "circular_pitch")
"""The keys that set a worm's axial pitch. Inch worms are sold by that, their wheel's pitch."""


def _pair(gears: Sequence[GearDraft], distance: float | None) -> Draft:
    """Return a pair with a plane for each gear, so that a list of widths or helices covers both."""
    first, second = (replace(gear, planes=(plane,)) for plane, gear in enumerate(gears))
    mesh = MeshDraft(gears=(first.name, second.name), distance=distance, key=("teeth",))
    return Draft(
        gears=(first, second), meshes=(mesh,), inputs=(first.name,), outputs=(second.name,)
    )


@parameter_table
class CrossedPair(InLine):
    """Two helical gears on axes as far askew as their helices add up to. Without a helix, both are
    right-handed at 45°. They touch in a point, so they suit light loads."""

    kind = "crossed"
    sample = {"teeth": [15, 24], "module": 2}
    main = ("teeth", "helix", *OF_SIZE, *OF_MAKING)

    center_distance: float | None = center_distance_parameter()

    def declare(self) -> Draft:
        gears = [replace(gear, form="crossed") for gear in self.in_line("first", "second")]
        return _pair(gears, self.center_distance)


@parameter_table
class WormPair(Design):
    """A worm and its wheel, on axes at a right angle. One width is the wheel's."""

    kind = "worm"
    sample = {"teeth": [1, 30], "module": 1.5}
    main = ("teeth", "worm_diameter", "hand", *OF_SIZE, *OF_MAKING, "hardware")

    teeth: Sequence[int] = of_counts(
        "The worm's starts, and the wheel's teeth.",
        several(whole(1, MOST_TEETH).usually(1, 80), 2, 2),
        required=True,
    )
    shift: Each[float] = of_counts(
        "Profile shift of the wheel. Default: zero, or what center_distance or undercut needs.",
        each(shift_value),
    )
    axial_module: float | None = of_teeth(
        "The worm's axial pitch over π, mm, in place of module. Heights and shift then go by it.",
        millimeters(SMALLEST_MODULE, LARGEST_MODULE),
    )
    worm_diameter: float | None = of_teeth(
        "The worm's pitch diameter, mm. Default: 10 modules, or what center_distance or its bore "
        "needs.",
        length.usually(5, 60, 0.5),
    )
    lead_angle: float | None = of_teeth(
        "The worm's lead angle, degrees, in place of worm_diameter; negative is left-handed.",
        lead_angle_value,
    )
    hand: str | None = of_teeth(
        "Hand of the worm's thread. Default: right.", choice(("right", "left"))
    )
    throated: bool = throated_parameter()
    sector: int | None = of_teeth(
        "How many of the wheel's teeth are made, if it is not throated. Default: all.",
        whole(2, MOST_TEETH),
    )
    center_distance: float | None = of_layout(
        "Center distance, mm. The worm's diameter is solved to suit, or else the wheel's shift.",
        length,
    )

    def _refuse_contradictions(self) -> None:
        self._refuse_rivals(("lead_angle", "worm_diameter"), rivals_of("module"))
        for key in ("helix", "herringbone", "transverse_pressure_angle"):
            if getattr(self, key):
                advice = "Give lead_angle, hand or pressure_angle."
                raise InputError(f"{key}: a worm takes none. {advice}", key)
        if self.hand == "right" and (self.lead_angle or 0) < 0:
            raise InputError('hand is "right", and a negative lead_angle is left-handed.', "hand")
        if self.teeth[0] > min(MOST_STARTS, self.teeth[1]):
            raise InputError(
                f"teeth: the worm's starts come first, at most {MOST_STARTS} and no more than the "
                f"wheel's teeth, not {self.teeth[0]}.",
                "teeth",
            )

    def declare(self) -> Draft:
        self._refuse_contradictions()
        worm = GearDraft(
            name="worm",
            shaft="worm",
            teeth=self.teeth[0],
            form="worm",
            teeth_key=("teeth", 0),
            module=self.axial_module,
            is_axial=any(getattr(self, key) for key in _AXIAL_SIZES),
            lead_angle=self.lead_angle and abs(self.lead_angle),
            worm_diameter=self.worm_diameter,
            left_handed=self.hand == "left" or (self.lead_angle or 0) < 0,
        )
        wheel = GearDraft(
            name="wheel",
            shaft="wheel",
            teeth=teeth_count(self.teeth[1], "teeth"),
            teeth_key=("teeth", 1),
            shift=spread(self.shift, ["wheel"], "shift").get("wheel"),
            shift_key=("shift", "wheel"),
            throated=self.throated,
        )
        return _pair((worm, wheel), self.center_distance)

    def draft(self) -> Draft:
        draft = super().draft()
        return draft.changed({"worm": {"width": None}}) if isinstance(self.width, float) else draft
