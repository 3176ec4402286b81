"""Each form of gear in a place of its own, behind the interface of `graph.wheel.Wheel`."""

from ..graph import GearDraft, Wheel
from .bevel import Bevel
from .crossed import Crossed
from .cylindrical import Cylindrical
from .rack import Rack
from .worm import Worm

FORMS: dict[str, type[Wheel]] = {
    "cylindrical": Cylindrical,
    "rack": Rack,
    "bevel": Bevel,
    "worm": Worm,
    "crossed": Crossed,
}


def form_of(gear: GearDraft) -> type[Wheel]:
    return FORMS[gear.form]
