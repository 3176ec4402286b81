"""All the parts of a train."""

from functools import lru_cache

from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.findings import Code, DesignError, Finding, error
from ..hardware.gearbox import gearbox_parts
from ..parts.body import Part
from ..parts.gears import gear_parts
from ..parts.rings import loose_rings


def not_buildable() -> Finding:
    message = "This train has worms, bevel gears or tilted shafts, which only analysis covers."
    return error(Code.NOT_BUILDABLE, message)


@lru_cache(maxsize=8)
def parts(train: Train) -> tuple[Part, ...]:
    if not train.buildable:
        raise DesignError([not_buildable()])
    if train.hardware:
        found = gearbox_parts(train, train.hardware)
    else:
        found = gear_parts(train) + loose_rings(train)
    names = [part.name for part in found]
    if len(set(names)) < len(names):
        raise InputError(
            f"Two parts would be named {max(names, key=names.count)!r}; rename a gear or a shaft.",
            "gears",
        )
    return tuple(found)
