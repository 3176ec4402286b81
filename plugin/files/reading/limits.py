"""Limits on what is read, by which a file is refused before it can fill the memory."""

import numpy as np
from numpy.typing import ArrayLike

from epicycle.assemblies.graph.bad_input import InputError

MOST_TRIANGLES = 3_000_000
MOST_BYTES = {
    ".stl": 800e6,
    ".obj": 200e6,
    ".3mf": 400e6,
    ".step": 100e6,
    ".stp": 100e6,
    ".dxf": 30e6,
}
"""The largest file that is read for each ending, bytes. A 3MF file also counts as unpacked."""
OTHER_ENDING = "only STL, 3MF, OBJ, STEP and DXF are read, each by its ending."
MOST_SHAPES = 5000
FARTHEST = 1e12
_REMEDY = "Export the gears alone, or more coarsely."


def refuse_too_many(triangles: int, shapes: int = 1) -> None:
    limits = (triangles, MOST_TRIANGLES, "triangles"), (shapes, MOST_SHAPES, "parts")
    for count, most, what in limits:
        if count > most:
            raise InputError(f"it has more than {most:,} {what}, which is the limit. {_REMEDY}")


def refuse_out_of_bounds(points: ArrayLike) -> None:
    if not np.all(np.abs(points) < FARTHEST):
        raise InputError("it is damaged: a vertex is no number, or out of all bounds.")


def refuse_too_large(size: int, ending: str) -> None:
    if size > (most := MOST_BYTES[ending]):
        raise InputError(
            f"it holds {size / 1e6:,.0f} MB, and the limit for {ending} is {most / 1e6:.0f} MB. "
            f"{_REMEDY}"
        )
