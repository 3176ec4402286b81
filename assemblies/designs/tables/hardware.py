"""The [hardware] table. Every size that is left open follows from the gears."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import combinations
from math import dist
from typing import Any

from ...catalog.bearings import bearing_size
from ...catalog.bore_shapes import shape_of
from ...catalog.fasteners import MOTOR_SCREWS, SCREWS
from ...catalog.motors import MOTORS, USUAL_SHAFT, sold_flat
from ...graph import HardwareSettings, Mounting
from ...graph.bad_input import InputError
from ...graph.settings import FaceMotor, Outrunner
from ...hardware.ends import LEAST_FLANGE
from ...hardware.joints.grips import bought_section
from ...hardware.reducers.motors import on_circles
from ..parameters import Table, parameter
from ..readers import (
    bearing_name,
    boolean,
    choice,
    hole_pattern,
    millimeters,
    reader,
    several,
    whole,
)
from .materials import material_name

_size = millimeters(0.5, 1000)
_square, _circle = (hole_pattern(0.5, 1000, crosswise=each) for each in (False, True))

LEAST_STUB = 5.0
"""The length of the shortest stub that holds an encoder's magnet, mm."""

# The keys that change each kind of motor, with the fields that they set.
_OF_BOTH = {
    f"motor_{field}": field for field in ("screw", "shaft_length", "holes", "pilot", "pilot_height")
}
_KEYS: dict[type, dict[str, str]] = {
    FaceMotor: _OF_BOTH
    | {"motor_pattern": "pattern", "motor_flange": "flange", "motor_diameter": "side"},
    Outrunner: _OF_BOTH
    | {"motor_diameter": "diameter", "motor_length": "length"}
    | {key: key for key in ("stator_circle", "rotor_circle", "rotor_screw")}
    | {key: key for key in ("encoder_magnet", "encoder_pattern")},
}


def motor_keys(motor: str) -> dict[str, str]:
    """Return the keys that change the motor of that name, each with the field that it sets."""
    return _KEYS.get(type(MOTORS.get(motor)), {})


@dataclass(frozen=True, kw_only=True)
class Hardware(Table):
    main = ("motor", "pins", "output_style")

    pins: str | None = parameter(
        "What the planets turn on. Default: dowels in a reducer, with ball bearings where those "
        "fit and the planets have no bore; printed pins elsewhere.",
        choice(("printed", "dowel", "bolt")),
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
    output_style: str | None = parameter(
        "A steel shaft, or a flange with threads. Default: a shaft; with through_bore, a flange.",
        choice(("shaft", "flange")),
    )
    output_bearing: str | None = parameter(
        "The bearing in the cover. Its bore is the diameter of the output shaft or flange: 625 "
        "gives 5 mm, 608 gives 8 and 6000 gives 10.",
        bearing_name,
    )
    output_length: float = parameter(
        "Free length of a shaft that stands out, past any collar, mm. An output that is a stock "
        "pin gets the next length that is sold.",
        millimeters(1, 1000),
        15.0,
    )
    housing: str | None = parameter(
        "Its outside: square with the bolts in the corners, or round with them in ears; none gives "
        "carriers and pins to build around. Default: round, or square if its bolts go into the "
        "motor.",
        choice(("round", "square", "none")),
    )
    housing_material: str | None = parameter(
        "Material of carriers, housing and other made parts without teeth. Default: the softest of "
        "the gears', or the usual plastic of a print profile; aluminum for a gearhead's two ends.",
        material_name,
    )
    bolt: str | None = parameter(
        "The screws that hold the housing together. Default: by its size.", choice(SCREWS)
    )
    bolts: int = parameter("Number of bolts that hold the housing together.", whole(2, 24), 4)
    motor: str = parameter(
        "The motor of a reducer; the next keys change its sizes. With none, the input is "
        "a steel shaft of motor_shaft, on bearings of its own.",
        choice((*MOTORS, "none")),
        "nema17",
    )
    motor_pattern: float | None = parameter(
        "Distance between neighboring screws in the motor's face: the side of their square, mm.",
        _square,
    )
    motor_holes: int | None = parameter(
        "How many screws hold the motor; an outrunner has as many in its rotor.", whole(2, 12)
    )
    motor_screw: str | None = parameter("The motor's screws.", choice(MOTOR_SCREWS))
    motor_flange: float | None = parameter(
        "Thickness of the motor's flange if its holes are plain, mm; 0 if they are tapped.",
        millimeters(0, 100),
    )
    motor_pilot: float | None = parameter(
        "Diameter of the motor's centering boss, mm; on an outrunner, that on its rotor.", _size
    )
    motor_pilot_height: float | None = parameter("Height of that boss, mm.", _size)
    motor_shaft: float | None = parameter("Diameter of the motor's shaft, mm.", _size)
    motor_flat: float | None = parameter(
        "Size of that shaft across its flat, mm; its diameter if it is round. Default: the flat or "
        "the key that the motor is sold with.",
        _size,
    )
    motor_shaft_length: float | None = parameter(
        "Length of that shaft from the motor's face, mm; on an outrunner, from its back.", _size
    )
    motor_diameter: float | None = parameter(
        "Diameter of a round motor, or the side of a square one, mm.", _size
    )
    motor_length: float | None = parameter(
        "Length of an outrunner, from stator to rotor face, mm.", _size
    )
    stator_circle: float | Sequence[float] | None = parameter(
        "Diameter of the holes at its back, mm.", _circle
    )
    rotor_circle: float | Sequence[float] | None = parameter(
        "Diameter of the holes in its rotor, mm.", _circle
    )
    rotor_screw: str | None = parameter("The screws for an outrunner's rotor.", choice(SCREWS))
    encoder_magnet: bool | None = parameter(
        "A holder for a 6 mm encoder magnet on the stub at its back. Default: true.", boolean
    )
    encoder_pattern: float | None = parameter(
        "Side of the square of threads for the encoder's board, mm; 0 for none. Default: 16.",
        millimeters(0, 1000),
    )
    through_bore: float | None = parameter(
        "A clear hole of this diameter along the axis, mm, for cables. The motor then stands "
        "beside the axis, and the output is a flange.",
        millimeters(1, 1000),
    )
    drive_teeth: Sequence[int] | None = parameter(
        "The teeth of that motor's pinion, and of its mate. Default: 1 to 2, as few as make room.",
        several(whole(6, 500), 2, 2),
    )
    drive_module: float | None = parameter(
        "The module of those two, mm. Default: the first stage's, or larger to make room.",
        millimeters(0.1, 50),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in _KEYS[FaceMotor] | _KEYS[Outrunner]:
            if getattr(self, key) is not None and key not in motor_keys(self.motor):
                needs = 'an outrunner, such as motor = "outrunner"'
                if key in _KEYS[FaceMotor]:
                    needs = "a motor that is held by its face; any NEMA size will do to start from"
                raise InputError(f"{key} needs {needs}.", key)
        motor = self._motor()
        if isinstance(motor, Outrunner):
            _refuse_impossible_outrunner(motor)
        elif motor:
            _refuse_impossible_face(motor)
        self._refuse_impossible_bore(motor)
        bearing = self.output_bearing
        if self._style == "flange" and bearing and bearing_size(bearing).bore < LEAST_FLANGE:
            message = f"output_bearing: a flange needs a bore of {LEAST_FLANGE} mm or more."
            raise InputError(message, "output_bearing")

    @property
    def _style(self) -> str:
        return self.output_style or ("flange" if self.through_bore else "shaft")

    def _refuse_impossible_bore(self, motor: FaceMotor | Outrunner | None) -> None:
        for key in ("drive_teeth", "drive_module"):
            if getattr(self, key) and not self.through_bore:
                raise InputError(f"{key} needs through_bore.", key)
        if self.through_bore and self._style != "flange":
            raise InputError('through_bore needs output_style = "flange".', "through_bore")
        if self.through_bore and not isinstance(motor, FaceMotor):
            message = "through_bore needs a motor that is held by its face, such as a stepper."
            raise InputError(message, "through_bore")

    def _shaft(self) -> Mounting:
        """Return the section of the motor's shaft or, with no motor, of the input shaft."""
        motor = MOTORS.get(self.motor)
        bore = self.motor_shaft or (motor.shaft.bore if motor else USUAL_SHAFT)
        if flat := self.motor_flat:
            if not bore / 2 < flat <= bore:
                limits = f"over half of the shaft's {bore:g} mm, and no more than it"
                raise InputError(f"motor_flat must be {limits}.", "motor_flat")
            return (
                Mounting(bore=bore, bore_shape="d", flat=flat)
                if flat < bore
                else Mounting(bore=bore)
            )
        if not motor:
            return bought_section(bore)
        has_flat = shape_of(motor.shaft).has_flat
        return replace(motor.shaft, bore=bore, flat=sold_flat(bore) if has_flat else None)

    def _motor(self) -> FaceMotor | Outrunner | None:
        values = ((field, getattr(self, key)) for key, field in motor_keys(self.motor).items())
        given = {field: value for field, value in values if value is not None}
        given["shaft"] = self._shaft()
        for key in given.keys() & {"stator_circle", "rotor_circle"}:
            given[key] = given[key] if isinstance(given[key], tuple) else (given[key],)
        motor = MOTORS[self.motor]._replace(**given) if self.motor in MOTORS else None
        if isinstance(motor, Outrunner) and motor.pilot and not motor.pilot_height:
            raise InputError("motor_pilot needs motor_pilot_height on an outrunner.", "motor_pilot")
        if not isinstance(motor, FaceMotor) or not given.keys() & {"pattern", "pilot", "holes"}:
            return motor
        is_square = motor.holes == 4 and not motor.is_round
        across = motor.pattern if is_square else 2 * motor.screw_radius
        side = max(across + 3 * MOTOR_SCREWS[motor.screw].diameter, motor.pilot + 4)
        title = f"{motor.pattern:g} mm pattern" if "pattern" in given else motor.title
        return motor._replace(title=title, side=given.get("side", side))

    def settings(self) -> HardwareSettings:
        names = self.parameters().keys() & {entry.name for entry in fields(HardwareSettings)}
        return HardwareSettings(
            **{name: getattr(self, name) for name in names - {"motor", "output_style"}},
            output_style=self._style,
            motor=self._motor(),
            input_mounting=self._shaft(),
        )


def _refuse_impossible_face(motor: FaceMotor) -> None:
    screw = MOTOR_SCREWS[motor.screw]
    if motor.flange and screw.unified:
        raise InputError(
            "motor_screw: a plain flange takes inserts, which are metric.", "motor_screw"
        )
    if motor.pilot < (least := shape_of(motor.shaft).widest + 2):
        raise InputError(f"motor_pilot must be {least:g} mm or more for this shaft.", "motor_pilot")
    around_pilot = (motor.pilot + screw.clearance + 1) / 2
    least = max(around_pilot * motor.pattern / motor.screw_radius, screw.head + 1)
    if motor.pattern < least:
        message = f"motor_pattern must be {least:.1f} mm or more, for screws to pass its boss."
        raise InputError(message, "motor_pattern")
    reach = motor.screw_radius + screw.diameter / 2 + 0.5
    in_corners = motor.holes in (2, 4) and not motor.is_round
    if motor.side < (least := max(2 * reach / (1.32 if in_corners else 1), motor.pilot + 1)):
        message = f"motor_diameter must be {least:.1f} mm or more, for its screws and its boss."
        raise InputError(message, "motor_diameter")


def _refuse_impossible_outrunner(motor: Outrunner) -> None:
    patterns = (
        ("stator_circle", motor.stator_circle, motor.screw, motor.shaft.bore),
        ("rotor_circle", motor.rotor_circle, motor.rotor_screw, motor.pilot),
    )
    for key, circles, name, middle in patterns:
        screw = MOTOR_SCREWS[name]
        if len(circles) > 1 and motor.holes % 2:
            raise InputError(f"{key}: a cross pattern needs an even number of motor_holes.", key)
        nearest = min(dist(*pair) for pair in combinations(on_circles(circles, motor.holes), 2))
        apart = min(circles) * (screw.head + 1.5) / nearest
        least, most = (
            max(middle + screw.head + 3, apart),
            0.85 * motor.diameter - 2 * screw.diameter,
        )
        if not least <= min(circles) <= max(circles) <= most:
            raise InputError(
                f"{key} must be from {least:.1f} to {most:.1f} mm for {motor.holes} screws of "
                f"{name} in this motor, not {' x '.join(f'{each:g}' for each in circles)}.",
                key,
            )
    threads = 2 * (MOTOR_SCREWS[motor.screw].diameter + SCREWS[motor.rotor_screw].diameter)
    if motor.length < threads:
        raise InputError(f"motor_length must be {threads:g} mm or more.", "motor_length")
    if motor.encoder_magnet and motor.shaft_length < LEAST_STUB:
        raise InputError(
            f"encoder_magnet needs a stub at least {LEAST_STUB:g} mm long. Give "
            "motor_shaft_length, or encoder_magnet = false.",
            "encoder_magnet",
        )


@reader("a table, or true for its defaults", keys=tuple(Hardware.parameters()))
def read_hardware(value: Any, label: str) -> Hardware | None:
    if isinstance(value, bool | str):
        return Hardware() if boolean(value, label) else None
    return Hardware.nested(value, label)
