"""The forms of gear. Each module has a `Form`, with its `MountedGear` and its `MeshGeometry`."""

from ..graph import Form, GearDraft
from .bevel import BEVEL
from .crossed import CROSSED
from .cycloid import CYCLOIDAL
from .cylindrical import CYLINDRICAL
from .rack import RACK
from .worm import WORM

FORMS = {"cylindrical": CYLINDRICAL, "rack": RACK, "bevel": BEVEL, "worm": WORM, "crossed": CROSSED}
"""The forms that a single gear may have, by name."""


def form_of(gear: GearDraft) -> Form:
    return CYCLOIDAL if gear.pins else FORMS[gear.form]
