"""What a search may ask for, besides its job."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import cos, radians
from typing import Any

from epicycle.profiles.friction import LUBRICANTS, friction_between, usual_lubricant
from epicycle.profiles.materials import MATERIALS, Kind

from ..designs.gears import shift_value, teeth_count
from ..designs.hardware import read_hardware
from ..designs.parameters import parameter, plain_key
from ..designs.printing import PROFILES, USUAL_MATERIALS
from ..designs.readers import boolean, choice, millimeters, number, reader, several, whole
from ..designs.units import INCH
from ..graph.bad_input import InputError
from .job import Job

FAMILIES = (
    "planetary",
    "stepped",
    "two_suns",
    "two_rings",
    "double_planet",
    "wolfrom",
    "hypocycloid",
    "two_stage",
    "three_stage",
)
ON_FIXED_AXES = ("pair", "fixed_axes")
KINDS = (*FAMILIES, *ON_FIXED_AXES, "coupled")
MOST_TEETH, MOST_STAGES, MOST_OWNED, MOST_RESULTS = 300, 4, 60, 100

_SIZES = "0.3 0.4 0.5 0.6 0.8 1 1.25 1.5 2 2.5 3 4 5 6 8 10 12 16 20 25 32 40 50"
MODULES = tuple(map(float, _SIZES.split()))
FINEST_PRINTED = 0.8

_IN_SERIES = ("planetary", "two_stage", "three_stage")
_OF_FIXED_AXES = ("center_distance", "reverted", "internal", "mate", "change_gears")
_OF_PLANETS = ("planets", "equal_spacing", "phasing")
_OF_DESIGN = (
    "pressure_angle",
    "helix",
    "backlash",
    "friction",
    "material",
    "lubricant",
    "life",
    "temperature",
    "print",
)

_of_limits = partial(parameter, section="Limits")
_of_axes = partial(parameter, section="Fixed axes")
_of_making = partial(parameter, section="Making")
_of_results = partial(parameter, section="Results")


@reader(", ".join(KINDS), KINDS)
def _kinds(value: Any, label: str) -> Any:
    return several(choice(KINDS))(
        re.split(r"[,\s]+", value.strip()) if isinstance(value, str) else value, label
    )


@reader(read_hardware.takes)
def _hardware(value: Any, label: str) -> dict[str, Any] | None:
    """The keys that were given, even at their defaults: sizing may change only the others."""
    if not (hardware := read_hardware(value, label)):
        return None
    names = map(plain_key, value) if isinstance(value, Mapping) else hardware.given()
    return {name: own for name in names if (own := getattr(hardware, name)) is not None}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Query(Job):
    """Ranked designs for a ratio, or for a motor and a load. Each is checked, and builds."""

    kind: str | Sequence[str] | None = _of_limits(
        "The kinds to search. Default: sets with input and output in line, unless a key for fixed "
        "axes is given.",
        _kinds,
    )
    max_diameter: float | None = _of_limits(
        "Of the circle around the gears with a ring's rim, or around the whole gearbox, mm.",
        millimeters(1, 1e6),
    )
    max_length: float | None = _of_limits(
        "Along the axis, without motor and shaft ends, mm.", millimeters(0.1, 1e6)
    )
    max_mass: float | None = _of_limits("Without the motor, in kg.", number(1e-6, 1e6))
    max_lost_motion: float | None = _of_limits(
        "Play at the output as drawn, in arcminutes.", number(1e-3, 1e5)
    )
    min_efficiency: float | None = _of_limits(
        "Least forward efficiency, from 0 to 1.", number(0, 1)
    )
    back_drive: bool | None = _of_limits(
        "true: the output must be able to drive the input. false: it must lock.", boolean
    )
    min_teeth: int = _of_limits("Fewest teeth on a gear.", whole(5, MOST_TEETH), 12)
    max_teeth: int = _of_limits("Most teeth on a gear.", whole(10, MOST_TEETH), 150)
    hunting: bool = _of_limits(
        "Only counts with no common factor in any mesh, which wear evenly.", boolean, False
    )
    planets: int | Sequence[int] = _of_limits(
        "Numbers of planets to try.", several(whole(1, 12), 1, 12), (3,)
    )
    equal_spacing: bool = _of_limits(
        "Only counts that space identical planets equally.", boolean, True
    )
    phasing: str | None = _of_limits(
        "Planets meet the first central gear all at once, or one after another.",
        choice(("in_phase", "sequential")),
    )

    stages: int | Sequence[int] | None = _of_axes(
        "Numbers of meshes in a row to try; with kind planetary, of sets. Default: 1 to 4.",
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

    module: float | None = _of_making(
        "Module, mm. Default: 1, or what the torque or the center distance needs.",
        millimeters(0.05, 200),
    )
    diametral_pitch: float | None = _of_making(
        "Teeth per inch of diameter, in place of module.", number(INCH / 200, INCH / 0.05)
    )
    width: float | None = _of_making(
        "Face width, mm. Default: 10 modules, or what the torque needs.", millimeters(0.05, 5000)
    )
    pressure_angle: float | None = _of_making("Degrees. Default: 20.", number(10, 60))
    helix: float | None = _of_making(
        "Degrees, right-handed on the sun, the first gear or the one that you have. Default: 0.",
        number(-60, 60),
    )
    backlash: float | None = _of_making(
        "Play of each mesh, mm. Default: 0.05 module, or that of print.", millimeters(0, 100)
    )
    material: str | None = _of_making(
        "What the gears are made of. Default: the usual plastic for print or hardware, or else "
        "alloy_steel.",
        choice(MATERIALS),
    )
    lubricant: str | None = _of_making(
        "Default: oil on metal, and none on plastic.", choice(LUBRICANTS)
    )
    friction: float | None = _of_making(
        "Coefficient of friction between teeth. Default: by material and lubricant.", number(0, 1)
    )
    temperature: float | None = _of_making(
        "Of the air around it, °C. Default: 20.", number(-60, 300)
    )
    print: str | None = _of_making(
        "A print profile that the results must build with.", choice(PROFILES)
    )
    hardware: Any = _of_making(
        "Find whole gearboxes, by their weakest link, real size and real efficiency.", _hardware
    )

    rank: str = _of_results(
        "The aim. trade_off takes turns among a balance of all three and each of them.",
        choice(("trade_off", "size", "efficiency", "error")),
        "trade_off",
    )
    count: int | None = _of_results(
        "How many designs to list. Default: 5, or 3 with hardware.", whole(1, MOST_RESULTS)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for is_wrong, key, message in self._conflicts():
            if is_wrong:
                raise InputError(message, key)

    def _conflicts(self) -> list[tuple[Any, str, str]]:
        kinds, counts = set(self.kind or ()), set(self._stage_counts)
        fixed = next((key for key in _OF_FIXED_AXES if getattr(self, key)), "")
        of_pair = "mate" if self.mate else "internal" if self.internal else ""
        of_planets = next((key for key in _OF_PLANETS if key in self.given()), "")
        is_pair = of_pair or kinds == {"pair"}
        return [
            (
                not (self.wanted or self.least_ratio or (self.mate and self.center_distance)),
                "ratio",
                "ratio is missing. Give it, or motor_speed and output_speed, or motor_torque and "
                "torque; for a mate, a center_distance will do.",
            ),
            (
                self.min_teeth > self.max_teeth,
                "min_teeth",
                f"min_teeth, {self.min_teeth}, is above max_teeth, {self.max_teeth}.",
            ),
            (
                len(self.wanted) > 1 and kinds - {"coupled"},
                "kind",
                "kind: several ratios need coupled sets. Leave kind out.",
            ),
            (
                "coupled" in kinds and (len(kinds) > 1 or not self.wanted),
                "kind",
                "kind: coupled sets are searched on their own, and for a ratio.",
            ),
            (
                fixed and (self.coupled or kinds - set(ON_FIXED_AXES)),
                fixed,
                f"{fixed} is for one ratio, and for kind pair or fixed_axes.",
            ),
            (
                counts and (self.coupled or kinds - {"planetary", *ON_FIXED_AXES}),
                "stages",
                "stages is for one ratio, and for kind fixed_axes or planetary.",
            ),
            (
                "planetary" in kinds and MOST_STAGES in counts,
                "stages",
                f"stages: up to {len(_IN_SERIES)} planetary sets in series are searched.",
            ),
            (
                is_pair and counts - {1},
                "stages",
                f"stages: {of_pair or 'kind pair'} means one mesh. For more, use kind fixed_axes.",
            ),
            (
                self.reverted and (is_pair or counts == {1}),
                "reverted",
                "reverted needs two stages or more, and so is not for a pair.",
            ),
            (
                self.reverted and self.center_distance,
                "center_distance",
                "Give reverted or center_distance, not both: the shafts are in line, or apart.",
            ),
            (
                self.change_gears and of_pair,
                of_pair,
                f"Give change_gears or {of_pair}, not both.",
            ),
            (
                self.module and self.diametral_pitch,
                "diametral_pitch",
                "Give module or diametral_pitch, not both.",
            ),
            (
                self.mate and not self.given_module,
                "module",
                "mate: also give that gear's module or diametral_pitch.",
            ),
            (
                (self.mate or self.change_gears) and self.is_loaded and not self.width,
                "width",
                "To rate gears that you have for a torque, also give their width.",
            ),
            (
                self.change_gears and self.is_loaded and not (self.module or self.diametral_pitch),
                "module",
                "To rate change_gears for a torque, also give their module or diametral_pitch.",
            ),
            (
                self.mate_shift is not None and not self.mate,
                "mate_shift",
                "mate_shift needs a mate.",
            ),
            (
                self.mate_internal and (self.internal or not self.mate),
                "mate_internal",
                "mate_internal needs a mate, and no internal: two rings do not mesh.",
            ),
            (
                of_planets and not (self.families or self.coupled),
                of_planets,
                f"{of_planets} is for planets, and gears on fixed axes have none.",
            ),
            (
                self.names_motor and (self.fixed_stages or self.coupled),
                "hardware",
                "hardware: only a reducer has a motor mount. Fixed axes and coupled sets stand in "
                "a frame with an input shaft, so leave out the motor's keys.",
            ),
        ]

    @property
    def _stage_counts(self) -> Sequence[int]:
        return (self.stages,) if isinstance(self.stages, int) else self.stages or ()

    @property
    def _kinds(self) -> Sequence[str]:
        if self.kind:
            return tuple(dict.fromkeys(self.kind))
        if self.stages or any(getattr(self, key) for key in _OF_FIXED_AXES):
            return ("fixed_axes",)
        # Most of a hypocycloid's loss is in its eccentric and pins, which bare teeth leave out.
        return [name for name in FAMILIES if name != "hypocycloid" or self.has_hardware]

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
        counts = self._stage_counts or range(
            1, 2 if self.mate or self.internal else MOST_STAGES + 1
        )
        return sorted({count for count in counts if count > 1 or not self.reverted})

    @property
    def coupled(self) -> bool:
        return len(self.wanted) > 1 or self.kind == ("coupled",)

    @property
    def planet_counts(self) -> Sequence[int]:
        return (self.planets,) if isinstance(self.planets, int) else sorted(set(self.planets))

    @property
    def turns_either_way(self) -> bool:
        """On fixed axes the number of meshes sets the sign, and few who ask for 3:1 mean a ring."""
        if self.either_sign is None and self.ratio and self.fixed_stages:
            return bool(self.wanted[0] > 0)
        return super().turns_either_way

    @property
    def aimed(self) -> tuple[float, ...]:
        """A mate at a distance alone is best if it needs no shift."""
        if self.wanted or self.least_ratio or not (self.mate and self.center_distance):
            return super().aimed
        span = 2 * self.center_distance / (self.modules[0] * self.pitch_stretch) / self.mate
        ratio = span + 1 if self.internal else 1 - span if self.mate_internal else span - 1
        return (max(ratio, 1 / self.mate),)

    @property
    def shaft_distance(self) -> float | None:
        """From input to output, if it is given."""
        return 0.0 if self.reverted else self.center_distance

    @property
    def has_hardware(self) -> bool:
        return self.hardware is not None

    @property
    def names_motor(self) -> bool:
        keys = self.hardware or {}
        return any(key.startswith("motor") for key in keys) and keys.get("motor") != "none"

    @property
    def places(self) -> int:
        """In the list. A whole gearbox takes seconds to measure."""
        return self.count or (3 if self.has_hardware else 5)

    @property
    def given_module(self) -> float | None:
        """Change gears have one module, even if it is not known."""
        if self.diametral_pitch:
            return INCH / self.diametral_pitch
        return self.module or (1.0 if self.change_gears else None)

    @property
    def sizes_module(self) -> bool:
        return self.is_loaded and not self.given_module

    @property
    def modules(self) -> tuple[float, ...]:
        """To choose from."""
        is_printed = self.print or MATERIALS[self.gear_material].kind is Kind.PRINTED
        usual = tuple(size for size in MODULES if size >= FINEST_PRINTED or not is_printed)
        return (self.given_module,) if self.given_module else usual

    @property
    def pitch_stretch(self) -> float:
        """Transverse over normal module."""
        return 1 / cos(radians(self.helix or 0.0))

    @property
    def gear_material(self) -> str:
        process = self.print or ("fdm" if self.has_hardware else "")
        return self.material or USUAL_MATERIALS.get(process, "alloy_steel")

    @property
    def tooth_friction(self) -> float:
        """The usual one, by which candidates are ranked."""
        material = MATERIALS[self.gear_material]
        usual = friction_between(
            [material] * 2, self.lubricant or usual_lubricant([material])
        ).usual
        return usual if self.friction is None else self.friction

    def design_keys(self) -> dict[str, Any]:
        """Those that every result takes as they are."""
        keys = {key: value for key, value in self.given().items() if key in _OF_DESIGN}
        return keys | ({"material": self.gear_material} if self.is_loaded or self.max_mass else {})
