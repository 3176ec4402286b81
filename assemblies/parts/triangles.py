"""The triangles of bodies, each made once, and how many of them fit in memory."""

import atexit
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized
from epicycle.profiles.triangles import Triangles
from epicycle.profiles.wall import Wall

from ..graph import Train
from ..graph.bad_input import InputError
from ..graph.rigid import transformed
from ..graph.train import COARSEST_TOLERANCE
from .body import Body
from .part import Part
from .wall_triangles import to_manifold

MOST_TRIANGLES = 2_000_000
"""The most triangles on the distinct gears of one set. Checking that many takes under 1 GB."""
KEPT_TRIANGLES, FEWEST_KEPT = 300_000, 4
"""The cache's most triangles and fewest solids: enough for a usual gearbox, and for any one set."""


def _count(walls: Iterable[Wall], tolerance: float) -> int:
    return sum(wall.triangle_count(tolerance) for wall in walls)


class TooManyTrianglesError(InputError):
    """The train cannot be measured at its tolerance."""


def refuse_too_many(train: Train, parts: Iterable[Part]) -> None:
    """Raise TooManyTrianglesError if the gears of one set would not fit in memory together."""
    stages: dict[int, set[Wall]] = {}
    for part in parts:
        for name, wall in part.gears.items():
            stages.setdefault(train.gears[name].stage, set()).add(wall)
    for walls in stages.values():
        if (count := _count(walls, train.tolerance)) > MOST_TRIANGLES:
            coarsest = COARSEST_TOLERANCE * min(train.modules)
            options = (float(f"{size:.2g}") for size in train.tolerance * 1.25 ** np.arange(1, 26))
            enough = (t for t in options if t <= coarsest and _count(walls, t) <= MOST_TRIANGLES)
            coarser = next(enough, 0)
            advice = f"Give tolerance = {coarser:g}, or lower" if coarser else "Lower"
            raise TooManyTrianglesError(
                f"tolerance: at {train.tolerance:g} mm these teeth need {count:,} triangles, and "
                f"the limit is {MOST_TRIANGLES:,}. {advice} the width or the helix.",
                "tolerance",
            )


@memoized
def triangles(body: Body, tolerance: float) -> Triangles:
    """The mesh that is checked and then written. It is shared: do not change it."""
    return body.triangles(tolerance)


class KeptSolids:
    """A cache of the latest manifolds, limited by triangles since their sizes differ widely."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()

    def get(self, key: Hashable, mesh: Triangles, make: Callable[[], Any]) -> Any:
        if key in self._kept:
            self._kept.move_to_end(key)
            return self._kept[key][0]
        total = sum(count for _, count in self._kept.values())
        while total > KEPT_TRIANGLES and len(self._kept) > FEWEST_KEPT:
            total -= self._kept.popitem(last=False)[1][1]
        self._kept[key] = (solid := make()), len(mesh.faces)
        return solid

    def clear(self) -> None:
        self._kept.clear()


_manifolds = KeptSolids()
atexit.register(_manifolds.clear)  # manifold3d prints a page about any that are left


def manifold(body: Body, tolerance: float) -> Any:
    """Return a body's triangles as a manifold, for exact intersections and distances."""
    mesh = triangles(body, tolerance)
    return _manifolds.get(mesh, mesh, partial(to_manifold, mesh))


def placed_vertices(body: Body, matrix: Array, tolerance: float) -> Array:
    """The vertices of the body's triangles, moved by a 4x4 matrix."""
    return transformed(triangles(body, tolerance).vertices, matrix)
