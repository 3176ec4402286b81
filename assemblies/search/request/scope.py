"""Which kinds of train a search covers, and with what tooth counts."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...designs.parameters import parameter, parameter_table
from ...designs.readers import boolean, choice, millimeters, reader, several, whole
from ...designs.tables.gears import MOST_TEETH, shift_value, teeth_count
from ...graph.bad_input import InputError
from .job import Job

FAMILIES = (
    "planetary",
    "stepped",
    "two_suns",
    "two_rings",
    "double_planet",
    "wolfrom",
    "hypocycloid",
    "cycloidal",
    "two_stage",
    "three_stage",
)
ON_ECCENTRICS = ("hypocycloid", "cycloidal")
ON_FIXED_AXES = ("pair", "fixed_axes")
KINDS = (*FAMILIES, *ON_FIXED_AXES, "coupled")
FEWEST_TEETH, MOST_STAGES, MOST_OWNED = 5, 4, 60
MANY_TEETH = 300
"""The number of teeth up to which every kind is searched in full."""

_IN_SERIES = ("planetary", "two_stage", "three_stage")
_OF_FIXED_AXES = ("center_distance", "reverted", "internal", "mate", "change_gears")
_OF_PLANETS = ("planets", "equal_spacing", "phasing")

of_limits = partial(parameter, section="Limits")
_of_axes = partial(parameter, section="Fixed axes")


@reader(", ".join(KINDS), KINDS)
def _kinds(value: Any, label: str) -> Any:
    names = re.split(r"[,\s]+", value.strip()) if isinstance(value, str) else value
    return several(choice(KINDS))(names, label)


@parameter_table
class Scope(Job):
    kind: str | Sequence[str] | None = of_limits(
        "The kinds to search. Default: sets with input and output in line, unless a key for fixed "
        "axes is given.",
        _kinds,
    )
    min_teeth: int = of_limits(
        "Fewest teeth on a gear. It does not hold for lobes.", whole(FEWEST_TEETH, MOST_TEETH), 12
    )
    max_teeth: int = of_limits("Most teeth on a gear.", whole(10, MOST_TEETH), 150)
    hunting: bool = of_limits(
        "Only counts with no common factor in any mesh, which wear evenly.", boolean, False
    )
    planets: int | Sequence[int] = of_limits(
        "Numbers of planets to try.", several(whole(1, 12), 1, 12), (3,)
    )
    equal_spacing: bool = of_limits(
        "Only counts that space identical planets equally.", boolean, True
    )
    phasing: str | None = of_limits(
        "Planets meet the first central gear all at once, or one after another.",
        choice(("in_phase", "sequential")),
    )

    stages: int | Sequence[int] | None = _of_axes(
        "Numbers of meshes in a row to try; with kind planetary, of sets. Default: 1 to 4, "
        "or as few sets as will do.",
        several(whole(1, MOST_STAGES), 1, MOST_STAGES),
    )
    center_distance: float | None = _of_axes(
        "From the input's axis to the output's, mm.", millimeters(1, 1e5)
    )
    reverted: bool = _of_axes("Input and output are in line.", boolean, False)
    internal: bool = _of_axes(
        "The gear that is looked for, or a pair's larger, is a ring.", boolean, False
    )
    mate: int | None = _of_axes(
        "Teeth of a gear that you have, to find the other of its pair.", teeth_count
    )
    mate_shift: float | None = _of_axes("Profile shift of that gear. Default: 0.", shift_value)
    mate_internal: bool = _of_axes("That gear is a ring.", boolean, False)
    change_gears: Sequence[int] | None = _of_axes(
        "Teeth of the unshifted gears that you own. Each is used once, so repeat a spare.",
        several(teeth_count, 2, MOST_OWNED),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.wanted or self.least_ratio or (self.mate and self.center_distance)):
            raise InputError(
                "ratio is missing. Give it, or motor_speed and output_speed, or motor_torque and "
                "torque or peak_torque; for a mate, a center_distance will do.",
                "ratio",
            )
        if self.min_teeth > self.max_teeth:
            raise InputError(
                f"min_teeth, {self.min_teeth}, is above max_teeth, {self.max_teeth}.", "min_teeth"
            )
        self._refuse_keys_of_other_kinds()
        self._refuse_impossible_axes()

    def _refuse_keys_of_other_kinds(self) -> None:
        kinds, given = set(self.kind or ()), self.given()
        if len(self.wanted) > 1 and kinds - {"coupled"}:
            raise InputError("kind: several ratios need coupled sets. Leave kind out.", "kind")
        if "coupled" in kinds and (len(kinds) > 1 or not self.wanted):
            raise InputError("kind: coupled sets are searched on their own, for a ratio.", "kind")
        for key in (key for key in _OF_FIXED_AXES if key in given):
            if self.coupled or kinds - set(ON_FIXED_AXES):
                raise InputError(f"{key} is for one ratio, and for kind pair or fixed_axes.", key)
        if self.stages and (self.coupled or kinds - {"planetary", *ON_FIXED_AXES}):
            raise InputError("stages is for one ratio, and kind fixed_axes or planetary.", "stages")
        if "planetary" in kinds and MOST_STAGES in self._stage_counts:
            raise InputError(f"stages: planetary sets go up to {len(_IN_SERIES)}.", "stages")
        for key in (key for key in _OF_PLANETS if key in given):
            if not (self.families or self.coupled):
                raise InputError(f"{key} is for planets, and fixed axes have none.", key)

    def _refuse_impossible_axes(self) -> None:
        counts = set(self._stage_counts)
        of_pair = "mate" if self.mate else "internal" * self.internal
        pair = of_pair or "kind pair" * (self.kind == ("pair",))
        if pair and counts - {1}:
            raise InputError(f"stages: {pair} means one mesh.", "stages")
        if self.reverted and (pair or counts == {1}):
            raise InputError("reverted needs two stages or more, and a pair has one.", "reverted")
        if self.reverted and self.center_distance:
            raise InputError(
                "Give reverted or center_distance, not both: the shafts are in line, or apart.",
                "center_distance",
            )
        if self.change_gears and of_pair:
            raise InputError(f"Give change_gears or {of_pair}, not both.", of_pair)
        for key in (key for key in ("mate_shift", "mate_internal") if key in self.given()):
            if not self.mate:
                raise InputError(f"{key} needs a mate.", key)
        if self.mate_internal and self.internal:
            raise InputError("Give mate_internal or internal: two rings do not mesh.", "internal")

    @property
    def _stage_counts(self) -> Sequence[int]:
        return (self.stages,) if isinstance(self.stages, int) else self.stages or ()

    @property
    def _kinds(self) -> Sequence[str]:
        if self.kind:
            return tuple(dict.fromkeys(self.kind))
        if self.stages or any(getattr(self, key) for key in _OF_FIXED_AXES):
            return ("fixed_axes",)
        return FAMILIES

    @property
    def families(self) -> list[str]:
        if self.stages and "planetary" in self._kinds:
            return [_IN_SERIES[count - 1] for count in sorted(set(self._stage_counts))]
        return [name for name in self._kinds if name in FAMILIES]

    @property
    def fixed_stages(self) -> list[int]:
        """The numbers of meshes to try on fixed axes."""
        if "fixed_axes" not in self._kinds:
            return [1] * ("pair" in self._kinds)
        most = 1 if self.mate or self.internal else MOST_STAGES
        counts = self._stage_counts or range(1, most + 1)
        return sorted({count for count in counts if count > 1 or not self.reverted})

    @property
    def coupled(self) -> bool:
        return len(self.wanted) > 1 or self.kind == ("coupled",)

    @property
    def planet_counts(self) -> Sequence[int]:
        return (self.planets,) if isinstance(self.planets, int) else sorted(set(self.planets))

    @property
    def turns_either_way(self) -> bool:
        """Whether either sign will do. On fixed axes, few who ask for 3:1 mean a ring."""
        if self.either_sign is None and self.ratio and self.fixed_stages:
            return bool(self.wanted[0] > 0)
        return super().turns_either_way

    @property
    def shaft_distance(self) -> float | None:
        """The distance from the input's axis to the output's, mm, if it is given."""
        return 0.0 if self.reverted else self.center_distance
