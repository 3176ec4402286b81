"""What a train is wanted for: a ratio, or the motor and the load from which that follows."""

import re
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from ...designs.parameters import Table, parameter, parameter_table
from ...designs.readers import boolean, newton_meters, number, reader, several
from ...designs.tables.loading import (
    AXIAL_LOAD,
    LOAD_DISTANCE,
    RADIAL_LOAD,
    force,
    load_distance_value,
)
from ...designs.units import PERCENT, SPEED, TIME
from ...graph.bad_input import InputError

RATIO_ROOM = 4.0
"""Where torques alone decide the ratio, it may be up to this many times the lossless one."""
USUAL_LOAD = 0.25
"""The share of a peak torque that is taken to last, where no other is given."""

_of_job = partial(parameter, section="Job")
_speed, _torque = number(1e-6, 1e9, SPEED), newton_meters(1e-6, 1e9)


def _within_range(ratio: Fraction, label: str, key: str) -> Fraction:
    if not 1e-6 <= abs(ratio) <= 1e6:
        raise InputError(
            f"{label} must be from 1:1000000 to 1000000:1 in size, not {float(ratio):g}.", key
        )
    return ratio


def _quotient(top: float, bottom: float) -> Fraction:
    return Fraction(repr(top)) / Fraction(repr(bottom))


@reader("7, 7:1, 1:7 or 36/5")
def read_ratio(value: Any, label: str) -> Fraction:
    terms = [value] if not isinstance(value, str) else re.split("[:/]", value)
    numbers = [
        term if isinstance(term, Fraction) else Fraction(repr(number(-1e9, 1e9)(term, label)))
        for term in terms
    ]
    if len(numbers) > 2 or not all(numbers):
        raise InputError(f"{label} must be like 7, 7:1, 1:7 or 36/5, and not zero; not {value!r}.")
    return _within_range(numbers[0] / (numbers[1] if len(numbers) == 2 else 1), label, label)


@reader("7, 7:1, 1:7 or 36/5; several for a gearbox")
def _ratios(value: Any, label: str) -> tuple[Fraction, ...]:
    if isinstance(value, str):
        value = re.sub(r"\s*([:/])\s*", r"\1", value.strip())
        value = [value] if re.fullmatch(r"[-+]?\d+,\d+", value) else re.split(r"[,;\s]+", value)
    ratios: tuple[Fraction, ...] = several(read_ratio, 1, 4)(value, label)
    return ratios


@parameter_table
class Job(Table):
    ratio: Any = _of_job(
        "Input speed over output speed, signed. Several ask for a gearbox whose brakes select "
        "them. Default: what the speeds need, or else the torques.",
        _ratios,
    )
    ratio_tolerance: float = _of_job(
        "How far the ratio may be off, in percent.", number(0, 20, PERCENT), 1.0
    )
    either_sign: bool | None = _of_job(
        "Take the output turning either way. Default: with no ratio, or a positive one on fixed "
        "axes.",
        boolean,
    )
    motor_torque: float | None = _of_job(
        "What the motor gives at its speed, N·m. With no load, the gears are sized for this.",
        _torque,
    )
    motor_speed: float | None = _of_job("Speed of the input, rpm.", _speed)
    torque: float | None = _of_job(
        "The load on the output, N·m. Each stage is sized for its share.", _torque
    )
    peak_torque: float | None = _of_job(
        "A load on the output that is met now and then, N·m. With no torque, a quarter of it is "
        "taken to last.",
        _torque,
    )
    radial_load: float | None = _of_job(RADIAL_LOAD, force)
    axial_load: float | None = _of_job(AXIAL_LOAD, force)
    load_distance: float | None = _of_job(LOAD_DISTANCE, load_distance_value)
    output_speed: float | None = _of_job("Speed of the output, rpm.", _speed)
    life: float | None = _of_job(
        "Hours at that torque. Default: by material.", number(1e-6, 1e7, TIME)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ratio and self.motor_speed and self.output_speed:
            raise InputError("Give two of ratio, motor_speed and output_speed, not all.", "ratio")
        if len(set(self.wanted)) < len(self.wanted):
            raise InputError("ratio: the same one is given twice.", "ratio")
        if sum(ratio != 1 for ratio in self.wanted) > 3:
            raise InputError(
                "ratio: two sets have three brakes at most, for three ratios besides 1.", "ratio"
            )
        if len(self.wanted) > 1 and self.output_speed:
            raise InputError("output_speed: with several ratios, give motor_speed.", "output_speed")
        if self.torque and self.peak_torque and self.peak_torque < self.torque:
            raise InputError("peak_torque is less than torque, which lasts.", "peak_torque")
        if self.least_ratio:
            _within_range(self.least_ratio, "torque over motor_torque", "torque")

    @cached_property
    def wanted(self) -> tuple[Fraction, ...]:
        """The wanted ratio of each state; empty if the ratio is open."""
        if self.motor_speed and self.output_speed:
            ratio = _quotient(self.motor_speed, self.output_speed)
            return (_within_range(ratio, "motor_speed over output_speed", "output_speed"),)
        return tuple(self.ratio or ())

    @property
    def aimed(self) -> tuple[float, ...]:
        """The ratios from which errors are measured."""
        return tuple(map(float, self.wanted))

    @property
    def least_ratio(self) -> Fraction | None:
        """The ratio at which the motor would move the load if nothing were lost."""
        if not (self.moved_torque and self.motor_torque):
            return None
        return _quotient(self.moved_torque, self.motor_torque)

    @property
    def lasting_torque(self) -> float | None:
        """The torque that the output carries for its life, N·m, if that is known."""
        return self.torque or (self.peak_torque and USUAL_LOAD * self.peak_torque)

    @property
    def moved_torque(self) -> float | None:
        """The torque that the motor has to move, N·m. At a given ratio, a peak may be a shock."""
        return self.lasting_torque if self.wanted else self.peak_torque or self.torque

    @property
    def is_loaded(self) -> bool:
        return bool(self.lasting_torque or self.motor_torque)

    @property
    def turns_either_way(self) -> bool:
        return not self.ratio if self.either_sign is None else self.either_sign

    def spans(self, tolerance: float) -> list[tuple[float, float]]:
        """Return the signed ranges in which a single ratio may lie."""
        if self.wanted:
            ends = [float(self.wanted[0]) * (1 + side * tolerance) for side in (-1, 1)]
        elif self.least_ratio:
            ends = [float(self.least_ratio) * room for room in (1, RATIO_ROOM)]
        else:
            ends = [1e-6, 1e6]
        low, high = sorted(ends)
        return [(low, high), (-high, -low)] if self.turns_either_way else [(low, high)]

    def error(self, ratio: Any, state: int = 0) -> Any:
        """Return the relative error of a ratio or an array of them; zero if the ratio is open."""
        if not self.aimed:
            return 0.0 * ratio
        share = ratio / self.aimed[state]
        return abs((abs(share) if self.turns_either_way else share) - 1)

    def output_torque(self, ratio: Any) -> Any:
        """Return the output torque, N·m; without losses, where only the motor's is given."""
        return self.lasting_torque or (self.motor_torque or 1.0) * abs(ratio)
