"""The value nearest to a given one at which a design still works."""

from collections.abc import Iterator
from math import floor, log10

from ..checks.formulas.findings import unmeasured_findings
from ..designs.chosen import chosen_values
from ..designs.kinds import read_design
from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.findings import Change, errors
from ..model import Model

SIZES = ("center_distance", "eccentricity", "ring_pin", "pin_circle", "worm_diameter")
"""The keys that have one size, which a drawing or a bought part may fix."""


def last_working(train: Train, released: Change) -> Iterator[Change]:
    """For a change that leaves a size open, yield the last value on the way from the one that is
    then chosen to the one that was given, in steps of a hundredth of a mm or finer."""
    keys = dict(train.given_keys)
    for key in (key for key in SIZES if key in keys and key not in released.keys):
        design = read_design(released.keys)
        given, chosen = keys[key], chosen_values(design, design.train()).get(key)
        if not isinstance(given, float) or not isinstance(chosen, float):
            continue

        def works(value: float, key: str = key) -> bool:
            try:
                model = Model(read_design(keys | {key: value}).train())
                return not errors(unmeasured_findings(model))
            except InputError:
                return False

        digits = max(2, 1 - floor(log10(min(given, chosen))))
        good, bad = chosen, given
        while min(good, bad) < (middle := round((good + bad) / 2, digits)) < max(good, bad):
            good, bad = (middle, bad) if works(middle) else (good, middle)
        value = round(good, 4)
        yield Change(f"{key} = {value:g}, the last value that works", keys | {key: value})
