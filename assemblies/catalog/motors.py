"""The motors that a reducer is drawn for. In mm."""

from ..graph.settings import Outrunner, Stepper

# The faces follow NEMA ICS 16. Shafts differ between makers: these are common ones.
STEPPERS = {
    "nema14": Stepper(35.2, 26.0, 22.0, 2.0, 24.0, "M3"),
    "nema17": Stepper(42.3, 31.0, 22.0, 2.0, 24.0, "M3"),
    "nema23": Stepper(56.4, 47.14, 38.1, 1.6, 21.0, "M5", flange=5.0),
}

# T-Motor's U8, as listed with the COMPAct actuators. The stub at its back is a guess, to be given.
OUTRUNNER = Outrunner(86.8, 26.5, 32.0, 23.0, 4, 8.0, "M4", "M4")

SHAFTS = {"nema23": (6.35, 5.8), "outrunner": (8.0, 8.0)}
USUAL_SHAFT = (5.0, 4.5)
"""Diameter, and size across the flat."""

MAGNET = (6.0, 2.5)
"""Diameter and height of the magnet that rotary encoders such as the AS5047 read."""
