"""A train as plain values: shafts, gears and meshes, how they move, and findings about them."""

from .form import Form, Mates
from .gear_draft import GearDraft
from .gear_shape import Ends
from .mesh_geometry import Contact, Crossing, MeshGeometry, ToothForce, VirtualPair
from .mounted_gear import MountedGear
from .settings import Allowances, HardwareSettings, Mounting
from .shafts import FRAME, Mesh, Shaft, State
from .train import Train

__all__ = [
    "FRAME",
    "Allowances",
    "Contact",
    "Crossing",
    "Ends",
    "Form",
    "GearDraft",
    "HardwareSettings",
    "Mates",
    "Mesh",
    "MeshGeometry",
    "MountedGear",
    "Mounting",
    "Shaft",
    "State",
    "ToothForce",
    "Train",
    "VirtualPair",
]
