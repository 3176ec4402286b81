"""From the keys of a design file to the train that a user gets."""

from collections.abc import Mapping
from typing import Any

from .designs.kinds import read_design
from .graph import Train


def train_of(keys: Mapping[str, Any]) -> Train:
    """The design's train. One that is printed in place is measured, to settle an open backlash."""
    design = read_design(keys)
    train = design.train()
    if not train.allowances.in_place:
        return train
    from .checks.measuring.in_place import with_least_gap  # triangles take a while to import

    gears = design.draft().normal().gears
    open_gears = (gear.name for gear in gears if gear.backlash is None and gear.thinning is None)
    return with_least_gap(train, frozenset(open_gears))
