"""The user's own parts among ours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epicycle.profiles.triangles import Triangles

from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.findings import listed
from ..graph.motion import placements, pose
from ..graph.shafts import numbered
from .body import INSET, Body
from .part import Part

MOST_LEVELS = 40
"""The most heights of flat faces at which a shape is sliced. Those of the largest faces count."""


@dataclass(frozen=True, eq=False)
class OwnBody(Body):
    """A body that is known by its triangles. If it replaces one of ours, that is `drawn`."""

    surface: Triangles
    drawn: Body | None = None

    def triangles(self, tolerance: float) -> Triangles:
        return self.surface

    @cached_property
    def levels(self) -> list[float]:
        return self.surface.flat_heights(MOST_LEVELS)

    @cached_property
    def slice_heights(self) -> tuple[float, ...]:
        """The heights beside its flat faces and between them, and those of the part as drawn."""
        levels = np.array(self.levels)
        found = [*(levels[:-1] + INSET), *(levels[1:] - INSET), *(levels[1:] + levels[:-1]) / 2]
        found += self.drawn.slice_heights if self.drawn else ()
        return tuple(sorted({round(float(z), 7) for z in found if levels[0] < z < levels[-1]}))


def parts_named(train: Train, parts: Sequence[Part], name: str) -> list[Part]:
    """Return the part with that name, or the copies that share it, or those that bear such a gear.

    Raises InputError if a gear is made as different parts.
    """
    if named := [part for part in parts if part.name == name]:
        return named
    if first := next((part for part in parts if part.name == numbered(name, 1)), None):
        return [part for part in parts if part.group == first.group]
    gears = {gear.name for gear in train.gears.values() if name in (gear.name, gear.group)}
    bearers = [part for part in parts if gears & part.gears.keys()]
    if len({part.group for part in bearers}) > 1:
        names = listed(repr(part.name) for part in bearers)
        raise InputError(f"part: {name} is made as the parts {names}. Name one of those.", "part")
    return bearers


def with_own_parts(train: Train, drawn: Sequence[Part]) -> tuple[Part, ...]:
    """Return the drawn parts with the user's in their places, followed by the added ones."""
    parts = {part.name: part for part in drawn}
    for own in train.own_parts:
        if own.shaft:
            location = np.linalg.inv(placements(train, pose(train))[own.shaft]).astype(float)
            body = OwnBody(own.shape.triangles)
            parts[own.name] = Part(
                name=own.name, shaft=own.shaft, body=body, role="own", location=location, own=own
            )
            continue
        copies = parts_named(train, drawn, own.name)
        body = OwnBody(own.shape.triangles, copies[0].body)
        for part in copies:
            parts[part.name] = replace(part, body=body, own=own, drawn=part.body)
    return tuple(parts.values())
