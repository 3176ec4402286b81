"""A train as plain values: shafts, wheels and meshes, how they move, and what is said of them."""

from .engagement import Contact, Crossing, Engagement, StandIn, ToothForce
from .gear_draft import GearDraft
from .model import FRAME, Mesh, Shaft, State
from .settings import Fit, HardwareSettings, Mounting
from .train import Train
from .wheel import Ends, Mates, Wheel

__all__ = [
    "FRAME",
    "Contact",
    "Crossing",
    "Ends",
    "Engagement",
    "Fit",
    "GearDraft",
    "HardwareSettings",
    "Mates",
    "Mesh",
    "Mounting",
    "Shaft",
    "StandIn",
    "State",
    "ToothForce",
    "Train",
    "Wheel",
]
