"""The [hardware] table. Every size that is left open follows from the gears."""

from dataclasses import dataclass, fields
from math import pi, sin
from typing import Any

from ...catalog.bearings import bearing_size
from ...catalog.bore_shapes import FLAT_SHARE
from ...catalog.fasteners import SCREWS
from ...catalog.motors import MAGNET, OUTRUNNER, SHAFTS, STEPPERS, USUAL_SHAFT, sold_flat
from ...graph import HardwareSettings, Mounting
from ...graph.bad_input import InputError
from ...graph.settings import Outrunner, Stepper
from ..parameters import Table, parameter
from ..readers import bearing_name, boolean, choice, hole_pattern, millimeters, reader, whole
from .materials import material_name

_size = millimeters(0.5, 1000)
_pattern = hole_pattern(_size)

# The keys that change each kind of motor, with the fields that they set.
_OF_BOTH = {"motor_screw": "screw", "motor_shaft_length": "shaft_length"}
_OF_STEPPER = _OF_BOTH | {"motor_pattern": "pattern", "motor_pilot": "pilot"}
_OF_OUTRUNNER = (
    _OF_BOTH
    | {f"motor_{field}": field for field in ("diameter", "length", "holes")}
    | {key: key for key in ("stator_circle", "rotor_circle", "rotor_screw", "encoder_magnet")}
)


def motor_keys(motor: str) -> dict[str, str]:
    return {"none": {}, "outrunner": _OF_OUTRUNNER}.get(motor, _OF_STEPPER)


@dataclass(frozen=True, kw_only=True)
class Hardware(Table):
    main = ("motor", "pins", "output_style")

    pins: str = parameter(
        "What the planets turn on.", choice(("printed", "dowel", "bolt")), "printed"
    )
    pin_diameter: float | None = parameter(
        "Diameter of those pins, mm. Default: from the planets, or their bearings.", _size
    )
    plates: int = parameter(
        "Carrier plates: one above the planets, or one on each side.", whole(1, 2), 2
    )
    plate_thickness: float | None = parameter(
        "Least thickness of a plate, mm. Default: 4 modules, at least 4 mm.", millimeters(2, 1000)
    )
    axial_gap: float = parameter(
        "Axial gap between faces that pass each other, mm. Thrust faces stand closer.",
        millimeters(0.05, 100),
        0.5,
    )
    output_style: str = parameter(
        "A steel shaft with a flat, or a flange with threads.", choice(("shaft", "flange")), "shaft"
    )
    output_bearing: str | None = parameter(
        "The two bearings in the cover; their bore is the output's diameter.", bearing_name
    )
    output_length: float = parameter(
        "Free length of a shaft that stands out, past any collar, mm.", millimeters(1, 1000), 15.0
    )
    housing: str | None = parameter(
        "Its outside: square with the bolts in the corners, or round with them in ears; none gives "
        "carriers and pins to build around. Default: square with four bolts, unless the motor is "
        "an outrunner.",
        choice(("round", "square", "none")),
    )
    housing_material: str | None = parameter(
        "Material of carriers, housing and other made parts without teeth. Default: the softest of "
        "the gears', or the usual plastic of a print profile.",
        material_name,
    )
    bolt: str | None = parameter(
        "The screws that hold the housing together. Default: by its size.", choice(SCREWS)
    )
    bolts: int = parameter("Number of bolts that hold the housing together.", whole(2, 24), 4)
    motor: str = parameter(
        "The motor of a reducer; the next keys change its sizes. With none, the input is "
        "a steel shaft of motor_shaft, on bearings of its own.",
        choice((*STEPPERS, "outrunner", "none")),
        "nema17",
    )
    motor_pattern: float | None = parameter(
        "Side of the square of the motor's screws, mm.", _pattern
    )
    motor_screw: str | None = parameter("The motor's screws.", choice(SCREWS))
    motor_pilot: float | None = parameter("Diameter of the motor's centering boss, mm.", _size)
    motor_shaft: float | None = parameter("Diameter of the motor's shaft, mm.", _size)
    motor_flat: float | None = parameter(
        "Size of that shaft across its flat, mm; its diameter if it is round. Default: the flat "
        "that is sold for it.",
        _size,
    )
    motor_shaft_length: float | None = parameter(
        "Length of that shaft from the motor's face, mm; on an outrunner, from its back.", _size
    )
    motor_diameter: float | None = parameter("Diameter of an outrunner, mm.", _size)
    motor_length: float | None = parameter(
        "Length of an outrunner, from stator to rotor face, mm.", _size
    )
    stator_circle: float | None = parameter("Diameter of the holes at its back, mm.", _pattern)
    rotor_circle: float | None = parameter("Diameter of the holes in its rotor, mm.", _pattern)
    rotor_screw: str | None = parameter("The screws for an outrunner's rotor.", choice(SCREWS))
    motor_holes: int | None = parameter("How many holes are on each circle.", whole(2, 12))
    encoder_magnet: bool | None = parameter(
        "A holder for a 6 mm encoder magnet on the stub at its back. Default: true.", boolean
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        shaft, flat = self._shaft()
        if not shaft / 2 < flat <= shaft:
            raise InputError(
                f"motor_flat must be over half of the shaft's {shaft:g} mm, and no more than it.",
                "motor_flat",
            )
        for key in _OF_STEPPER | _OF_OUTRUNNER:
            if getattr(self, key) is not None and key not in motor_keys(self.motor):
                needs = 'motor = "outrunner"'
                if key in _OF_STEPPER:
                    needs = "a motor with a square face; any NEMA size will do to start from"
                raise InputError(f"{key} needs {needs}.", key)
        motor = self._motor()
        if isinstance(motor, Outrunner):
            _refuse_impossible(motor, shaft)
        bearing = self.output_bearing
        if self.output_style == "flange" and bearing and bearing_size(bearing).bore < 20:
            message = "output_bearing: a flange needs a bore of 20 mm or more, such as 6804."
            raise InputError(message, "output_bearing")

    def _shaft(self) -> tuple[float, float]:
        """Return the input shaft's diameter and its size across the flat, mm."""
        shaft = self.motor_shaft or SHAFTS.get(self.motor, USUAL_SHAFT)[0]
        if self.motor == "outrunner":
            flat = shaft
        elif self.motor == "none":
            flat = FLAT_SHARE * shaft  # It is filed, not bought.
        else:
            flat = sold_flat(shaft)
        return shaft, self.motor_flat or flat

    def _motor(self) -> Stepper | Outrunner | None:
        values = ((field, getattr(self, key)) for key, field in motor_keys(self.motor).items())
        given = {field: value for field, value in values if value is not None}
        if self.motor not in STEPPERS:
            return OUTRUNNER._replace(**given) if self.motor == "outrunner" else None
        motor = STEPPERS[self.motor]._replace(**given)
        if given.keys() & {"pattern", "pilot"}:
            side = max(motor.pattern + 3 * SCREWS[motor.screw].diameter, motor.pilot + 4)
            return motor._replace(side=side)
        return motor

    def settings(self) -> HardwareSettings:
        (shaft, flat), size = self._shaft(), self.motor.replace("nema", "NEMA ")
        names = self.parameters().keys() & {entry.name for entry in fields(HardwareSettings)}
        is_square = self.bolts == 4 and self.motor != "outrunner"
        flatted = Mounting(bore=shaft, bore_shape="d", flat=flat)
        return HardwareSettings(
            **{name: getattr(self, name) for name in names - {"motor", "housing"}},
            housing=self.housing or ("square" if is_square else "round"),
            motor=self._motor(),
            motor_title=f"{self.motor_pattern:g} mm pattern" if self.motor_pattern else size,
            input_mounting=flatted if flat < shaft else Mounting(bore=shaft),
        )


def _refuse_impossible(motor: Outrunner, shaft: float) -> None:
    for key, name in (("stator_circle", motor.screw), ("rotor_circle", motor.rotor_screw)):
        screw = SCREWS[name]
        apart = (screw.head + 1.5) / sin(pi / motor.holes)
        least, most = max(shaft + 2 * screw.head, apart), 0.85 * motor.diameter - 2 * screw.diameter
        if not least <= getattr(motor, key) <= most:
            raise InputError(
                f"{key} must be from {least:.1f} to {most:.1f} mm for {motor.holes} screws of "
                f"{name} in this motor, not {getattr(motor, key):g}.",
                key,
            )
    threads = 2 * (SCREWS[motor.screw].diameter + SCREWS[motor.rotor_screw].diameter)
    if motor.length < threads:
        raise InputError(f"motor_length must be {threads:g} mm or more.", "motor_length")
    if motor.encoder_magnet and (shaft < MAGNET[0] + 0.5 or motor.shaft_length < 5):
        raise InputError(
            f"encoder_magnet needs a stub at least {MAGNET[0] + 0.5:g} mm thick and 5 mm long. "
            "Give motor_shaft and motor_shaft_length, or encoder_magnet = false.",
            "encoder_magnet",
        )


@reader("a table, or true for its defaults", keys=tuple(Hardware.parameters()))
def read_hardware(value: Any, label: str) -> Hardware | None:
    if isinstance(value, bool | str):
        return Hardware() if boolean(value, label) else None
    return Hardware.nested(value, label)
