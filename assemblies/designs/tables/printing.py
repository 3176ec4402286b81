"""Allowances for printed parts. They are starting points: calibrate with the test coupon."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from ...graph import Allowances
from ...graph.bad_input import InputError
from ..parameters import Table, of_printing, parameter_table
from ..readers import boolean, choice, millimeters, reader, sizes

PROFILES = {
    "fdm": Allowances(
        process="fdm",
        backlash=0.2,
        root_clearance=0.3,
        hole_allowance=0.2,
        relief=0.15,
        relief_height=0.4,
        chamfer=0.15,
        nozzle=0.4,
        running_gap=0.3,
        size_error=0.05,
        least_gap=0.2,
    ),
    "resin": Allowances(
        process="resin",
        backlash=0.1,
        root_clearance=0.2,
        hole_allowance=0.1,
        relief=0.08,
        relief_height=0.3,
        chamfer=0.08,
        nozzle=0.15,
        running_gap=0.15,
        size_error=0.03,
        least_gap=0.2,
    ),
    "sls": Allowances(
        process="sls",
        backlash=0.3,
        root_clearance=0.4,
        hole_allowance=0.25,
        relief=0.0,
        relief_height=0.4,
        chamfer=0.15,
        nozzle=0.6,
        running_gap=0.4,
        size_error=0.1,
        least_gap=0.35,
    ),
}
USUAL_MATERIALS = {"fdm": "pla", "resin": "resin", "sls": "nylon"}
MACHINED = Allowances(relief_height=0.4, running_gap=0.1, least_gap=0.2)

CLEARANCE_PER_GAP = 1.75
"""The root clearance over least_gap that keeps a tip's corner that gap away from the fillet."""

_allowance = millimeters(0, 10)


@reader("the side of a square or a size such as 250x210")
def _bed(value: Any, label: str) -> tuple[float, float]:
    sides = sizes(value, label, 10, 5000)
    if len(sides) > 2:
        raise InputError(f"{label} takes a width and a depth, such as 250x210, and no height.")
    return sides[0], sides[-1]


@parameter_table
class Printing(Table):
    print: str | None = of_printing(
        "A print profile, which sets backlash and the values below.", choice(PROFILES)
    )
    root_clearance: float | None = of_printing(
        "Least gap between a tip and its mate's root, mm; roots are deepened for it.", _allowance
    )
    hole_allowance: float | None = of_printing(
        "Added to the diameter of every hole, mm.", _allowance
    )
    running_gap: float | None = of_printing(
        "Added again where a part turns in a hole, mm.", millimeters(0.01, 10)
    )
    size_error: float | None = of_printing(
        "How far a printed size may still be off after calibrating, mm. A gearbox is checked at "
        "both extremes.",
        _allowance,
    )
    relief: float | None = of_printing(
        "Taken off the teeth in the first layers against elephant foot, mm.", _allowance
    )
    relief_height: float | None = of_printing(
        "Height over which the relief runs out, mm.", millimeters(0.01, 10)
    )
    chamfer: float | None = of_printing("Chamfer around the ends of the teeth, mm.", _allowance)
    nozzle: float | None = of_printing("The thinnest line that the printer draws, mm.", _allowance)
    print_in_place: bool = of_printing(
        "Export the gears placed, as one print, with least_gap between all surfaces.",
        boolean,
        False,
    )
    least_gap: float | None = of_printing(
        "The gap that print_in_place guarantees, mm.", millimeters(0.01, 10)
    )
    split_ring: bool | None = of_printing(
        "Make herringbone rings in doweled halves. Default: with hardware, and with a print "
        "profile where the gears would not go in.",
        boolean,
    )
    bed: float | Sequence[float] | None = of_printing(
        "The printer's bed, mm, which each plate fits. Default: 220 square.", _bed
    )

    def printer_allowances(self) -> Allowances:
        if self.least_gap and not self.print_in_place:
            raise InputError("least_gap is for print_in_place = true.", "least_gap")
        given = {key: getattr(self, key) for key in OF_ALLOWANCES if getattr(self, key) is not None}
        profile = PROFILES[self.print] if self.print else MACHINED
        allowances = replace(profile, in_place=self.print_in_place, **given)
        if not allowances.in_place:
            return replace(allowances, least_gap=0.0)
        if self.root_clearance is None:
            needed = CLEARANCE_PER_GAP * allowances.least_gap
            return replace(allowances, root_clearance=max(allowances.root_clearance, needed))
        return allowances


OF_ALLOWANCES = Printing.parameters().keys() & {entry.name for entry in fields(Allowances)}
"""The keys that `Allowances` holds under the same name."""
