"""The design of a set, with as little given up as it takes for it to pass our check.

Simple generators draw a flank that goes on radially under the base circle. Our roots are those
that a hob leaves, so a faithful copy of a small gear can be undercut, or in its ring's way.
"""

from collections.abc import Collection
from typing import Any

from ...building import train_of
from ...checks.formulas.findings import unmeasured_findings
from ...checks.verdict import judge
from ...graph.bad_input import InputError
from ...graph.findings import Code, Finding, errors, warning
from ...graph.limits import certain_errors
from ...graph.progress import Progress
from ...model import Model
from .gear_keys import Keys

_ROOTS = ("root_radius", "dedendum")
_HEIGHTS = (*_ROOTS, "tip_diameter")
_SHIFTS = ("shift", "sun_shift", "planet_shift", "ring_shift")
CONCESSIONS = {
    ("root_radius",): "Its roots are rounded otherwise.",
    _ROOTS: "Its roots are chosen anew.",
    _HEIGHTS: "Its roots and tips are chosen anew.",
    (*_HEIGHTS, *_SHIFTS): "Its shifts are chosen anew, so replace all gears together.",
}
"""The keys that may be left open, the fewest first, each with its message."""


def _without(keys: Any, dropped: Collection[str]) -> Any:
    kept = {key: value for key, value in keys.items() if key not in dropped}
    if "gears" in keys:
        kept["gears"] = [_without(gear, dropped) for gear in keys["gears"]]
    return kept


def _faults(keys: Keys) -> list[Finding]:
    """Return a design's errors. Its solids are measured only where the formulas are in doubt."""
    model = Model(train_of(keys))
    suspected = errors(unmeasured_findings(model))
    try:
        return suspected if not suspected or certain_errors(suspected) else errors(judge(model))
    except InputError:  # too large to measure
        return suspected


def passing_keys(keys: Keys, progress: Progress) -> tuple[Keys, list[Finding]]:
    """Return keys that pass the check if any do, and warnings. It is for gears that can turn."""
    progress("Trying its design")
    if not (faults := _faults(keys)):
        return keys, []
    cause = f"An exact copy with hobbed roots would be refused: {faults[0].message}"
    for dropped, how in CONCESSIONS.items():
        if (other := _without(keys, dropped)) != keys and not _faults(other):
            message = f"The design differs from these gears. {how} {cause}"
            return other, [warning(Code.COPY_DIFFERS, message)]
    remedy = "Save the design and check it, which tries remedies."
    return keys, [warning(Code.COPY_DIFFERS, cause, remedy=remedy)]
