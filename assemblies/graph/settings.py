"""The plain values that a train carries: how it is made, loaded and mounted."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, kw_only=True)
class Mounting:
    """How a wheel sits on its shaft, and the rim around a ring or behind a rack."""

    bore: float = 0.0
    bore_shape: str = "round"
    flat: float | None = None
    bearing: str | None = None
    hub: float | None = None
    hub_length: float | None = None
    set_screw: str | None = None
    rim: float | None = None


@dataclass(frozen=True, kw_only=True)
class Fit:
    """Allowances in mm for the way the parts are made. All zero for machined parts."""

    process: str | None = None
    backlash: float = 0.0
    root_clearance: float = 0.0
    hole_allowance: float = 0.0
    relief: float = 0.0
    relief_height: float = 0.0
    chamfer: float = 0.0
    nozzle: float = 0.0
    running_gap: float = 0.0
    least_gap: float = 0.0
    size_error: float = 0.0
    in_place: bool = False
    split_ring: bool = False
    bed: tuple[float, float] = (220.0, 220.0)


@dataclass(frozen=True, kw_only=True)
class Duty:
    """Friction between teeth, and the load factors of ISO 6336."""

    friction: float
    application_factor: float
    dynamic_factor: float
    face_load_factor: float
    transverse_load_factor: float
    planet_load_factor: float | None


class Stepper(NamedTuple):
    """A motor with a square face, out of which its shaft stands."""

    side: float
    pattern: float
    """The side of the square of its screws."""
    pilot: float
    pilot_height: float
    shaft_length: float
    """From its face."""
    screw: str
    flange: float = 0.0
    """If its holes are plain and not tapped, the thickness of what they go through."""


class Outrunner(NamedTuple):
    """A motor that is screwed on at its back, and whose whole front turns."""

    diameter: float
    length: float
    stator_circle: float
    rotor_circle: float
    holes: int
    """On each of those circles."""
    shaft_length: float
    """Of the stub at its back."""
    screw: str
    rotor_screw: str
    encoder_magnet: bool = True


@dataclass(frozen=True, kw_only=True)
class HardwareSettings:
    """The keys of [hardware], with the motor looked up. None: left open."""

    pins: str
    pin_diameter: float | None
    plates: int
    plate_thickness: float | None
    axial_gap: float
    output_style: str
    output_bearing: str | None
    output_length: float
    housing: str
    bolt: str | None
    bolts: int
    motor: Stepper | Outrunner | None
    motor_title: str
    input_mounting: Mounting
    """The section of the motor's shaft; without a motor, of the input shaft."""
