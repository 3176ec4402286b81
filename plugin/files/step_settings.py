"""OpenCascade's writer reads settings that the whole process shares, and CadQuery changes them."""

from collections.abc import Iterator
from contextlib import contextmanager

from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Controller
from OCP.UnitsMethods import UnitsMethods

_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.schema": "AP214IS",
    "write.step.assembly": "Auto",
    "write.step.resource.name": "STEP",
    "write.step.sequence": "ToSTEP",
    "write.step.nonmanifold": "Off",
    "write.step.tessellated": "Off",
    "write.step.product.name": "epicycle",
    "write.stepcaf.subshapes.name": "Off",
    "write.surfacecurve.mode": "Off",
    "write.precision.mode": "Max",
}


@contextmanager
def own_settings() -> Iterator[None]:
    """Ours for the duration, and the user's again afterward."""
    STEPCAFControl_Controller.Init_s()  # the settings do not exist before this
    earlier = {key: Interface_Static.CVal_s(key) for key in _SETTINGS}
    unit = UnitsMethods.GetCasCadeLengthUnit_s()
    printers = [(each, each.GetTraceLevel()) for each in Message.DefaultMessenger_s().Printers()]
    try:
        for key, value in _SETTINGS.items():
            Interface_Static.SetCVal_s(key, value)
        UnitsMethods.SetCasCadeLengthUnit_s(1.0)
        for printer, _ in printers:  # the writer's statistics would go to standard output
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        yield
    finally:
        for key, value in earlier.items():
            Interface_Static.SetCVal_s(key, value)
        UnitsMethods.SetCasCadeLengthUnit_s(unit)
        for printer, level in printers:
            printer.SetTraceLevel(level)
