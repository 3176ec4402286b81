"""A load spectrum: the cases that a train meets, with their shares of its life."""

from collections.abc import Sequence

from ...graph.bad_input import InputError
from ...graph.shafts import LoadCase
from ..parameters import Table, parameter, parameter_table, tables
from ..readers import newton_meters, number
from ..units import SHARE, SPEED

MOST_CASES = 100
ROUNDING = 0.015
"""How far the shares may miss the whole, as three of 0.33 do."""


@parameter_table
class CaseEntry(Table):
    torque: float = parameter(
        "Torque on the input, N·m. A negative one brakes.",
        newton_meters(-1e12, 1e12),
        required=True,
    )
    speed: float | None = parameter(
        "Speed of the input, rpm. Default: the design's speed.", number(-1e9, 1e9, SPEED)
    )
    share: float = parameter(
        "The case's share of the life's hours. All add up to 1, or to 100.",
        number(0, 100, SHARE),
        required=True,
    )


read_spectrum = tables(CaseEntry, MOST_CASES)


def load_cases(entries: Sequence[CaseEntry], speed: float | None) -> tuple[LoadCase, ...]:
    """Return the cases that take any time, the heaviest first. `speed` is that of the design."""
    total = sum(entry.share for entry in entries)
    if not any(abs(total / whole - 1) < ROUNDING for whole in (1, 100)):
        raise InputError(
            f"its shares add up to {total:.4g}, and should add up to 1 or 100. Time at rest is a "
            "case with a torque and a speed of 0."
        )
    cases = []
    for number_of_case, entry in enumerate(entries, 1):
        if (own := speed if entry.speed is None else entry.speed) is None:
            raise InputError(f"case {number_of_case} has no speed, and nor has the design.")
        cases += [LoadCase(entry.torque, own, entry.share / total)] * bool(entry.share)
    if not any(case.torque for case in cases):
        raise InputError("none of its cases has a torque and a share.")
    return tuple(sorted(cases, key=lambda case: (-abs(case.torque), -abs(case.speed))))
