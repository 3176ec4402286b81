"""All that a search may ask for: its job and scope, with limits and the way of making."""

from collections.abc import Mapping
from functools import partial
from math import cos, radians
from typing import Any

from ...analysis.standards.friction import LUBRICANTS, friction_between, usual_lubricant
from ...analysis.standards.materials import MATERIALS
from ...catalog.tooth_sizes import FIRST_MODULES
from ...designs.families.cycloidal import INVOLUTE_ONLY_KEYS
from ...designs.parameters import parameter, parameter_table, plain_key
from ...designs.readers import boolean, choice, millimeters, number, reader, whole
from ...designs.tables.hardware import read_hardware
from ...designs.tables.printing import PROFILES, USUAL_MATERIALS
from ...designs.units import ANGLE, INCH, MASS, PLAY, SHARE, TEMPERATURE
from ...graph.bad_input import InputError
from ...graph.material import MaterialKind
from ...layout.teeth.blanks import DEFAULT_MODULE
from .scope import ON_ECCENTRICS, Scope, of_limits

MOST_RESULTS = 100
MODULES = tuple(size for size in FIRST_MODULES if size >= 0.3)
FINEST_PRINTED = 0.8

_OF_DESIGN = (
    "pressure_angle",
    "helix",
    "backlash",
    "friction",
    "material",
    "lubricant",
    "life",
    "temperature",
    "radial_load",
    "axial_load",
    "load_distance",
    "print",
)

_of_making = partial(parameter, section="Making")
_of_results = partial(parameter, section="Results")


@reader(read_hardware.takes, keys=read_hardware.keys)
def _hardware(value: Any, label: str) -> dict[str, Any] | None:
    """Return the given keys, even those at their defaults: sizing may change only the others."""
    if not (hardware := read_hardware(value, label)):
        return None
    if hardware.through_bore:
        message = "through_bore adds a pair of gears, which a search does not count. Find a design "
        raise InputError(
            f"{message}for half of your ratio, and add it to that.", label, "through_bore"
        )
    names = map(plain_key, value) if isinstance(value, Mapping) else hardware.given()
    return {name: own for name in names if (own := getattr(hardware, name)) is not None}


@parameter_table
class Query(Scope):
    """Ranked designs for a ratio, or for a motor and a load. Each is checked, and builds."""

    main = (
        "ratio",
        "motor_torque",
        "motor_speed",
        "torque",
        "peak_torque",
        "max_diameter",
        "print",
        "hardware",
    )

    max_diameter: float | None = of_limits(
        "Greatest diameter of the gears with a ring's rim, or of the whole gearbox, mm.",
        millimeters(1, 1e6),
    )
    max_length: float | None = of_limits(
        "Along the axis, without motor and shaft ends, mm.", millimeters(0.1, 1e6)
    )
    max_mass: float | None = of_limits(
        "Greatest mass without the motor, kg.", number(1e-6, 1e6, MASS)
    )
    max_lost_motion: float | None = of_limits(
        "Play at the output as drawn, in arcminutes.", number(1e-3, 1e5, PLAY)
    )
    min_efficiency: float | None = of_limits(
        "Least forward efficiency, from 0 to 1.", number(0, 1, SHARE)
    )
    back_drive: bool | None = of_limits(
        "true: the output must be able to drive the input. false: it must lock.", boolean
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
    pressure_angle: float | None = _of_making(
        "Pressure angle, degrees. Default: 20.", number(10, 60, ANGLE)
    )
    helix: float | None = _of_making(
        "Helix angle, degrees; right-handed on the sun, the first gear or your own. Default: 0.",
        number(-60, 60, ANGLE),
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
        "Default: oil on metal; on plastic, grease in a gearbox and else none.", choice(LUBRICANTS)
    )
    friction: float | None = _of_making(
        "Coefficient of friction between teeth. Default: by material and lubricant.", number(0, 1)
    )
    temperature: float | None = _of_making(
        "Temperature of the air around the train, °C. Default: 20.", number(-60, 300, TEMPERATURE)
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
        for key in self._of_involutes if "cycloidal" in (self.kind or ()) else ():
            raise InputError(f"{key}: a cycloidal drive takes none. Leave one of the two out.", key)
        has_size, is_owned = self.module or self.diametral_pitch, self.mate or self.change_gears
        if self.module and self.diametral_pitch:
            raise InputError("Give module or diametral_pitch, not both.", "diametral_pitch")
        if not has_size and (self.mate or (self.change_gears and self.is_loaded)):
            raise InputError("Give the module or diametral_pitch of what you have.", "module")
        if is_owned and self.is_loaded and not self.width:
            raise InputError("To rate gears that you have, also give their width.", "width")
        for key in (key for key in ("radial_load", "axial_load") if getattr(self, key)):
            if not self.has_hardware:
                raise InputError(f"{key} needs hardware, whose bearings carry it.", key)
            if not self.is_loaded:
                raise InputError(f"{key} needs a torque too, to size the gearbox for.", key)
        if self.names_motor and (self.fixed_stages or self.coupled):
            raise InputError(
                "hardware: only a reducer has a motor mount. Fixed axes and coupled sets stand in "
                "a frame with an input shaft, so leave out the motor's keys.",
                "hardware",
            )

    @property
    def families(self) -> list[str]:
        """The families to search. Discs need `kind` or hardware, as bare teeth leave out most of
        their loss, which is in the eccentric and the pins."""
        left_out = set() if self.kind or self.has_hardware else set(ON_ECCENTRICS)
        if not self.kind and self._of_involutes:
            left_out.add("cycloidal")
        return [name for name in super().families if name not in left_out]

    @property
    def _of_involutes(self) -> list[str]:
        return [key for key in INVOLUTE_ONLY_KEYS if getattr(self, key, None)]

    @property
    def aimed(self) -> tuple[float, ...]:
        """The ratios to aim at. A mate with only a center distance aims at needing no shift."""
        if self.wanted or self.least_ratio or not (self.mate and self.center_distance):
            return super().aimed
        span = 2 * self.center_distance / (self.modules[0] * self.pitch_stretch) / self.mate
        ratio = span + 1 if self.internal else 1 - span if self.mate_internal else span - 1
        return (max(ratio, 1 / self.mate),)

    @property
    def has_hardware(self) -> bool:
        return self.hardware is not None

    @property
    def names_motor(self) -> bool:
        keys = self.hardware or {}
        return any(key.startswith("motor") for key in keys) and keys.get("motor") != "none"

    @property
    def list_length(self) -> int:
        """The number of designs to list; fewer with hardware, as each takes seconds to measure."""
        return self.count or (3 if self.has_hardware else 5)

    @property
    def given_module(self) -> float | None:
        """The module that is fixed, mm. Change gears have one, even if it is not known."""
        if self.diametral_pitch:
            return INCH / self.diametral_pitch
        return self.module or (DEFAULT_MODULE if self.change_gears else None)

    @property
    def plain_module(self) -> float:
        """The module where neither a load nor a center distance chooses one, mm."""
        return self.given_module or DEFAULT_MODULE

    @property
    def sizes_module(self) -> bool:
        return self.is_loaded and not self.given_module

    @property
    def is_printed(self) -> bool:
        return bool(self.print) or MATERIALS[self.gear_material].kind is MaterialKind.PRINTED

    @property
    def has_cut_gears(self) -> bool:
        return not self.print and not MATERIALS[self.gear_material].is_plastic

    @property
    def modules(self) -> tuple[float, ...]:
        """The modules to choose from, mm."""
        usual = tuple(size for size in MODULES if size >= FINEST_PRINTED or not self.is_printed)
        return (self.given_module,) if self.given_module else usual

    @property
    def pitch_stretch(self) -> float:
        """The transverse module over the normal module, 1 / cos β."""
        return 1 / cos(radians(self.helix or 0.0))

    @property
    def gear_material(self) -> str:
        process = self.print or ("fdm" if self.has_hardware else "")
        return self.material or USUAL_MATERIALS.get(process, "alloy_steel")

    @property
    def gear_lubricant(self) -> str:
        """The lubricant of the teeth. Dry ones would wear so fast that a gearbox came out huge."""
        material = MATERIALS[self.gear_material]
        is_greased = self.has_hardware and material.is_plastic
        return self.lubricant or ("grease" if is_greased else usual_lubricant([material]))

    @property
    def tooth_friction(self) -> float:
        """The coefficient of friction μ by which candidates are ranked."""
        usual = friction_between([MATERIALS[self.gear_material]] * 2, self.gear_lubricant).usual
        return usual if self.friction is None else self.friction

    def design_keys(self) -> dict[str, Any]:
        """Return the design keys that every result takes unchanged."""
        keys = {key: value for key, value in self.given().items() if key in _OF_DESIGN}
        keys |= {"lubricant": "grease"} if self.gear_lubricant == "grease" else {}
        return keys | ({"material": self.gear_material} if self.is_loaded or self.max_mass else {})
