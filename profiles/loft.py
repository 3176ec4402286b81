"""A wall whose outline changes smoothly along its axis, and its triangles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from .involute import Array
from .memo import memoized
from .outline import Curve, Outline, chord_shares, rotated
from .wall import Section, Tube, Wall, quads

Surface: TypeAlias = Callable[[Array, Array], Array]
"""A function that maps heights (m,) and shares (n,) of a segment to points (m, n, 3)."""

SLICES = 13
"""The number of slices searched for bends: a worm wheel's undercut is sharpest between sections."""


def layer_count(rows: Callable[[Array], Array], tolerance: float, layers: int = 4) -> int:
    """Return how many layers keep triangles within `tolerance` of a smooth band. `rows` maps shares
    (m,) of its length to points (m, n, 3) across it, and is probed in `layers` layers."""
    points = rows(np.linspace(0, 1, layers + 1))
    along, across = np.diff(points, axis=0), np.diff(points, axis=1)
    normals = np.cross(along[:, 1:] + along[:, :-1], across[1:] + across[:-1])
    normals /= np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-30)
    # A quad leaves its diagonal by a quarter of its warp, and a curve its chord by an eighth.
    warp = layers * np.abs(np.sum(normals * np.diff(along, axis=1), axis=-1)).max() / 4
    sag = layers**2 * np.abs(np.sum(normals[1:] * np.diff(along, axis=0)[:, 1:], -1)).max() / 8
    count = (warp + np.sqrt(warp**2 + 4 * sag * tolerance)) / (2 * tolerance)
    return max(1, int(np.ceil(count - 1e-6)))


def _at_height(surface: Surface, z: float, shares: Array) -> Array:
    return surface(np.array([z]), shares)[0, :, :2]


def sections_of(
    surfaces: Sequence[Surface], repeats: int, heights: Sequence[float]
) -> tuple[Section, ...]:
    def section(z: float) -> Section:
        segments = tuple(Curve(points=partial(_at_height, surface, z)) for surface in surfaces)
        return Section(z=z, outline=Outline(segments=segments, repeats=repeats))

    return tuple(map(section, heights))


@dataclass(frozen=True, kw_only=True, eq=False)
class Loft(Wall):
    """A wall whose `surfaces` go around one repeat, and are smooth from section to section."""

    surfaces: tuple[Surface, ...]

    def tube(self, tolerance: float) -> Tube:
        period, repeats = _period(self, tolerance), self.sections[0].outline.repeats
        turns = 2 * np.pi * np.arange(repeats)[:, None] / repeats
        vertices = rotated(period[:, None], turns).reshape(len(period), -1, 3)
        grid = np.arange(vertices.size // 3).reshape(vertices.shape[:2])
        return Tube(vertices.reshape(-1, 3), quads(grid), (grid[0], grid[-1]))

    def triangle_count(self, tolerance: float) -> int:
        rows, columns, _ = _period(self, tolerance).shape
        return int(2 * (rows - 1) * columns * self.sections[0].outline.repeats)

    def drawn(self) -> Section:
        middle = (self.bottom + self.top) / 2
        return sections_of(self.surfaces, self.sections[0].outline.repeats, [middle])[0]


@memoized
def _period(wall: Loft, tolerance: float) -> Array:
    """The points (rows, columns, 3) of one repeat."""
    levels = np.array([section.z for section in wall.sections])
    slices = np.union1d(levels, np.linspace(wall.bottom, wall.top, SLICES))
    shares = [
        # One curve through all slices at once bends wherever any of them does. Chords get less
        # than half of the tolerance, since they miss a crease by more than they do a bend.
        chord_shares(partial(_side_by_side, surface, slices), tolerance / 3)[:-1]
        for surface in wall.surfaces
    ]

    def rows(heights: Array) -> Array:
        pieces = zip(wall.surfaces, shares, strict=True)
        return np.concatenate([surface(heights, at) for surface, at in pieces], axis=1)

    def band(low: float, high: float) -> Array:
        count = layer_count(lambda at: rows(low + at * (high - low)), tolerance / 2, SLICES - 1)
        return np.linspace(low, high, count + 1)[1:]

    return rows(np.concatenate([levels[:1], *(band(*ends) for ends in pairwise(levels))]))


def _side_by_side(surface: Surface, heights: Array, shares: Array) -> Array:
    return surface(heights, shares).transpose(1, 0, 2)
