"""The [hardware] table. Every size that is left open follows from the gears."""

from dataclasses import dataclass, fields
from typing import Any

from ..catalog.bearings import bearing_size
from ..catalog.sizes import MOTORS, SCREWS
from ..graph import HardwareSettings
from ..graph.bad_input import InputError
from ..graph.settings import Motor
from .parameters import Table, parameter
from .readers import bearing_name, boolean, choice, millimeters, reader, whole

_size = millimeters(0.5, 1000)


@dataclass(frozen=True, kw_only=True)
class Hardware(Table):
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
        "Axial gap between parts that move against each other, mm.", millimeters(0.05, 100), 0.5
    )
    output_style: str = parameter(
        "A shaft with a flat, or a flange with four bolt holes.",
        choice(("shaft", "flange")),
        "shaft",
    )
    output_bearing: str | None = parameter(
        "The bearing in the cover; its bore is the output's diameter.", bearing_name
    )
    output_length: float = parameter(
        "How far an output shaft stands out of the cover, mm.", millimeters(1, 1000), 15.0
    )
    bolt: str | None = parameter(
        "The screws that hold the housing together. Default: by its size.", choice(SCREWS)
    )
    bolts: int = parameter("How many of them.", whole(2, 24), 4)
    motor: str = parameter(
        "The motor on the base plate; the next keys change its sizes. With none, the input is "
        "still bored for motor_shaft.",
        choice((*MOTORS, "none")),
        "nema17",
    )
    motor_pattern: float | None = parameter("Side of the square of the motor's screws, mm.", _size)
    motor_screw: str | None = parameter("The motor's screws.", choice(SCREWS))
    motor_pilot: float | None = parameter("Diameter of the motor's centering boss, mm.", _size)
    motor_shaft: float | None = parameter("Diameter of the motor's shaft, mm.", _size)
    motor_flat: float | None = parameter(
        "Size of that shaft across its flat, mm; its diameter if it is round.", _size
    )
    motor_shaft_length: float | None = parameter(
        "Length of that shaft from the motor's face, mm.", _size
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        motor = self._motor()
        if not motor.shaft / 2 < motor.flat <= motor.shaft:
            raise InputError(
                f"motor_flat must be over half of the shaft's {motor.shaft:g} mm, and no more "
                "than it.",
                "motor_flat",
            )
        for key in ("motor_pattern", "motor_screw", "motor_pilot", "motor_shaft_length"):
            if self.motor == "none" and getattr(self, key):
                raise InputError(f"{key} needs a motor; any NEMA size will do to start from.", key)
        if (
            self.output_style == "flange"
            and self.output_bearing
            and bearing_size(self.output_bearing).bore < 20
        ):
            raise InputError(
                "output_bearing: a flange needs a bore of 20 mm or more, such as 6804.",
                "output_bearing",
            )

    def _motor(self) -> Motor:
        keys = ("pattern", "screw", "pilot", "shaft", "flat", "shaft_length")
        given = {key: value for key in keys if (value := getattr(self, f"motor_{key}"))}
        if "shaft" in given:
            given.setdefault("flat", 0.9 * given["shaft"])
        motor = MOTORS.get(self.motor, MOTORS["nema17"])._replace(**given)
        if given.keys() & {"pattern", "pilot"}:
            side = max(motor.pattern + 3 * SCREWS[motor.screw].diameter, motor.pilot + 4)
            return motor._replace(side=side)
        return motor

    def settings(self) -> HardwareSettings:
        motor, size = self._motor(), self.motor.upper().replace("NEMA", "NEMA ")
        names = self.parameters().keys() & {entry.name for entry in fields(HardwareSettings)}
        return HardwareSettings(
            **{name: getattr(self, name) for name in names - {"motor"}},
            motor=None if self.motor == "none" else motor,
            motor_title=f"{motor.pattern:g} mm pattern" if self.motor_pattern else size,
            input_mounting=motor.mounting,
        )


@reader("a table, or true for its defaults")
def read_hardware(value: Any, label: str) -> Hardware | None:
    if isinstance(value, bool | str):
        return Hardware() if boolean(value, label) else None
    return Hardware.nested(value, label)
