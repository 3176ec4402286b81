"""A surface of triangles. trimesh has all of this too, but takes most of a second to import."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .involute import Array

Indices: TypeAlias = NDArray[np.integer]


@dataclass(frozen=True, kw_only=True, eq=False)
class Triangles:
    vertices: Array
    faces: Indices
    """The vertex indices of each face, counterclockwise as seen from outside."""

    @cached_property
    def box(self) -> Array:
        """The least and the greatest corner of the bounding box."""
        columns = np.ascontiguousarray(self.vertices.T)  # ten times as quick as down the rows
        return np.array([columns.min(axis=1), columns.max(axis=1)])

    def moved(self, matrix: Array) -> Self:
        """Return the surface as placed by a 4x4 matrix, which may mirror it."""
        faces = self.faces[:, ::-1] if np.linalg.det(matrix) < 0 else self.faces
        return replace(self, vertices=self.vertices @ matrix[:3, :3].T + matrix[:3, 3], faces=faces)

    def areas(self) -> Array:
        """Return each face's normal vector, whose length is the face's area."""
        first, second, third = self.vertices.take(self.faces.T, axis=0)
        return np.cross(second - first, third - first) / 2

    @property
    def volume(self) -> float:
        """The enclosed volume, mm³; it is negative if the surface is inside out."""
        reach = self.vertices[self.faces[:, 0]] - self.vertices.mean(axis=0)
        return float(np.sum(reach * self.areas()) / 3)

    @property
    def is_solid(self) -> bool:
        """Whether every edge is run once in each direction, around a positive volume."""
        faces, count = self.faces.astype(np.int64), len(self.vertices)
        ahead = np.roll(faces, -1, axis=1)
        forth = np.sort(faces * count + ahead, axis=None)
        back = np.sort(ahead * count + faces, axis=None)
        x, y, z = self.vertices.T[:, faces.T]
        shadows = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
        is_closed = np.array_equal(forth, back) and np.all(np.diff(forth))
        return bool(is_closed and np.sum(shadows * z) > 0)

    def ranges(self, values: Array) -> tuple[Array, Array]:
        """Return each face's least and greatest of `values`, which are given per vertex."""
        first, second, third = values[self.faces.T]
        least, greatest = np.minimum(first, second), np.maximum(first, second)
        return np.minimum(least, third), np.maximum(greatest, third)

    def flat_heights(self, most: int) -> list[float]:
        """Return the heights of both ends, and of the `most` largest flat faces across Z."""
        low, high = self.ranges(self.vertices[:, 2])
        flat = replace(self, faces=self.faces[high - low < 1e-5])
        heights, which = np.unique(low[high - low < 1e-5].round(5), return_inverse=True)
        largest = np.argsort(-np.bincount(which, np.abs(flat.areas()[:, 2])), kind="stable")[:most]
        bottom, top = self.box[:, 2].tolist()
        inner = (z for z in sorted(heights[largest].tolist()) if bottom + 1e-3 < z < top - 1e-3)
        return [bottom, *inner, top]

    def crossed(self, values: Array) -> tuple[Array, Indices]:
        """Return the segments (n, 2, 3) along which per-vertex `values` are zero, and a number for
        the edge under each end. Seen from the positive side, the material is on their left."""
        is_above = (values > 0)[self.faces]
        first, second, third = is_above.T
        which = np.flatnonzero((first != second) | (second != third))
        faces, is_above = self.faces[which], is_above[which]
        next_is_above, rows = np.roll(is_above, -1, axis=1), np.arange(len(which))
        down = np.argmax(is_above & ~next_is_above, axis=1)
        up = np.argmax(~is_above & next_is_above, axis=1)
        low = np.column_stack([faces[rows, (down + 1) % 3], faces[rows, up]])
        high = np.column_stack([faces[rows, down], faces[rows, (up + 1) % 3]])
        share = (values[low] / (values[low] - values[high]))[..., None]
        segments = self.vertices[low] + share * (self.vertices[high] - self.vertices[low])
        return segments, low.astype(np.int64) * len(values) + high

    def cut(self, values: Array) -> Array:
        """Return the segments (n, 2, 3) along which per-vertex `values` are zero."""
        return self.crossed(values)[0]

    def section(self, z: float) -> Array:
        """Segments (n, 2, 2) of the slice at `z`."""
        return self.cut(self.vertices[:, 2] - z)[..., :2]
