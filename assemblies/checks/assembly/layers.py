"""A part as a stack of flat layers, each cut from its triangles."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized
from epicycle.profiles.outline import polar
from epicycle.profiles.slices import Band, rings

from ...parts.body import Body
from ...parts.triangles import manifold

DIRECTIONS = polar(1.0, 2 * np.pi * np.arange(48) / 48)
"""The unit vectors along which the extent of an outline is measured."""

COARSE = 0.02
"""The error allowed in a shape that is used only to test for overlap, mm."""
THINNEST = 1e-3
CURVED_STEP = 0.5
"""The usual thickness of the layers of a part that is not a prism, mm."""


class Layer(NamedTuple):
    low: float
    high: float
    shape: Any
    """The layer's section, as a manifold3d.CrossSection."""
    loops: list[Array]
    """The outlines, counterclockwise around material and clockwise around holes."""
    swept: list[Band]
    """The rings about the part's own axis that hold any of its material."""
    solid: list[Band]
    """The rings about the part's own axis that are all material."""

    @property
    def outer(self) -> float:
        return self.swept[-1][1]


def area(loop: Array) -> float:
    x, y = loop.T
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:] + x[-1] * y[0] - y[-1] * x[0]) / 2


def sliced(solid: Any, heights: Iterable[float]) -> list[Layer]:
    layers = []
    for low, high in pairwise(sorted(heights)):
        if high - low < THINNEST:
            continue
        shape = solid.slice(low + 0.4871 * (high - low))
        if loops := [np.asarray(loop) for loop in shape.to_polygons()]:
            ends = np.concatenate([piece for loop in loops for piece in (loop[1:], loop[:1])])
            segments = np.stack([np.concatenate(loops), ends], axis=1)
            layers.append(Layer(low, high, shape.simplify(COARSE), loops, *rings(segments)))
    return layers


def grid(low: float, high: float, step: float) -> list[float]:
    return list(np.linspace(low, high, int(np.ceil((high - low) / step)) + 1).tolist())


@memoized
def own_layers(body: Body, tolerance: float) -> list[Layer]:
    """Return the body's layers across its own axis. The chamfers of teeth make no layers."""
    solid = manifold(body, tolerance)
    low, high = solid.bounding_box()[2::3]
    plain = (wall for wall in (*body.walls, *body.cuts) if not wall.teeth)
    heights = [low, high, *body.levels, *(section.z for wall in plain for section in wall.sections)]
    heights += [drill.z + side * drill.diameter / 2 for drill in body.drills for side in (-1, 1)]
    if not body.is_prismatic:
        heights += grid(low, high, max(CURVED_STEP, (high - low) / 10))
    return sliced(solid, (z for z in heights if low <= z <= high))


def flat_heights(solid: Any) -> list[float]:
    """Return the heights of the faces that lie across Z, and of the solid's two ends."""
    mesh = solid.to_mesh64()
    heights = np.asarray(mesh.vert_properties)[:, 2][np.asarray(mesh.tri_verts)]
    flat = heights[np.ptp(heights, axis=1) < 1e-6, 0]
    return [*np.unique(flat.round(6)).tolist(), float(heights.min()), float(heights.max())]
