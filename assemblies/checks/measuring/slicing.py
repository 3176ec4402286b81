"""Slices of the triangles that will be written, across a part's own axis."""

from dataclasses import replace

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.memo import memoized

from ...parts.body import Body
from ...parts.triangles import triangles

OFF_VERTICES = 3.7e-8
"""The offset of each slice, mm, which keeps it off round heights where vertices may lie."""


@memoized
def shared_height(body: Body, z: float) -> float:
    """Return a height with the same slice as `z`, chosen so that equal slices are cut once."""
    middles = ((low + high) / 2 for low, high in body.prisms if low < z < high)
    return next(middles, round(z, 7))


@memoized
def slice_at(body: Body, tolerance: float, z: float) -> Array:
    """Return the segments (n, 2, 2) of the slice at `z`, each with the material on its left."""
    mesh, z = triangles(body, tolerance), z + OFF_VERTICES
    low, high = _face_heights(body, tolerance)
    return replace(mesh, faces=mesh.faces[np.flatnonzero((low <= z) & (z < high))]).section(z)


@memoized
def _face_heights(body: Body, tolerance: float) -> tuple[Array, Array]:
    mesh = triangles(body, tolerance)
    return mesh.ranges(mesh.vertices[:, 2])
