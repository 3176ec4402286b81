"""Which kind of gearbox a train with hardware is."""

from enum import Enum, auto

from ..graph import Train
from .plan import plan_of


class Style(Enum):
    WORM_BOX = auto()
    DIFFERENTIAL = auto()
    FRAME = auto()
    REDUCER = auto()
    COUPLED = auto()


def style_of(train: Train) -> Style | None:
    """None without hardware."""
    if not train.hardware:
        return None
    if train.is_tilted:
        return Style.DIFFERENTIAL if train.carriers else Style.WORM_BOX
    if not train.carriers:
        return Style.FRAME
    return Style.REDUCER if plan_of(train).is_reducer else Style.COUPLED
