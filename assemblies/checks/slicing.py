"""Slices of the triangles that will be written, across a part's own axis."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from trimesh.intersections import mesh_plane

from epicycle.profiles.involute import Array
from epicycle.profiles.wall import is_prism

from ..parts.body import Body
from ..parts.triangles import triangles

INSET = 1e-4
"""Slices keep this far from flat faces."""

OFF_VERTICES = 3.7e-8
"""And this far from round heights, where a row of vertices may lie."""


@lru_cache(maxsize=256)
def heights(body: Body) -> tuple[float, ...]:
    """Where to slice to see every change of shape: at each end of each wall, and along twists."""
    found = [z + side * INSET for z in body.levels for side in (-1, 1)][1:-1]
    for wall in body.walls:
        found += [station.z + INSET for station in wall.stations[1:-1]]
        for lower, upper in pairwise(wall.stations):
            if (lower.angle, lower.offset) != (
                upper.angle,
                upper.offset,
            ) and lower.outline is upper.outline:
                found.append(lower.z + 0.43 * (upper.z - lower.z))
    return tuple(sorted({round(z, 7) for z in found}))


@lru_cache(maxsize=256)
def _prisms(body: Body) -> list[tuple[float, float]]:
    """Ranges of height in which the body's slices do not change."""
    changing = [
        (lower.z, upper.z)
        for wall in body.walls
        for lower, upper in pairwise(wall.stations)
        if not is_prism(lower, upper)
    ]
    changing += [(d.z - d.diameter / 2, d.z + d.diameter / 2) for d in body.drills]
    stations = (station.z for wall in (*body.walls, *body.cuts) for station in wall.stations)
    breaks = sorted({*stations, *(z for band in changing for z in band)})
    return [
        (low, high)
        for low, high in pairwise(breaks)
        if not any(start < (low + high) / 2 < end for start, end in changing)
    ]


@lru_cache(maxsize=8192)
def like(body: Body, z: float) -> float:
    """A height with the same slice as `z`, chosen so that equal slices are cut once."""
    middles = ((low + high) / 2 for low, high in _prisms(body) if low < z < high)
    return next(middles, round(z, 7))


@lru_cache(maxsize=2048)
def section(body: Body, tolerance: float, z: float) -> Array:
    """Segments (n, 2, 2) of the slice at `z`, each with the material on its left."""
    mesh, z = triangles(body, tolerance), z + OFF_VERTICES
    corner_heights = _corner_heights(body, tolerance)
    crossing = np.flatnonzero((corner_heights[0] < z) & (z < corner_heights[1]))
    if not len(crossing):
        return np.zeros((0, 2, 2))
    lines, faces = mesh_plane(
        mesh,
        (0, 0, 1),
        (0, 0, z),
        return_faces=True,
        local_faces=crossing,
        cached_dots=np.asarray(mesh.vertices)[:, 2] - z,
    )
    corners = np.asarray(mesh.vertices)[np.asarray(mesh.faces)[faces]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    segments: Array = lines[:, :, :2]
    steps = segments[:, 1] - segments[:, 0]
    backward = steps[:, 1] * normals[:, 0] - steps[:, 0] * normals[:, 1] < 0
    segments[backward] = segments[backward, ::-1]
    return segments


@lru_cache(maxsize=16)
def _corner_heights(body: Body, tolerance: float) -> tuple[Array, Array]:
    mesh = triangles(body, tolerance)
    first, second, third = np.asarray(mesh.vertices)[:, 2][np.asarray(mesh.faces).T]
    return np.minimum(np.minimum(first, second), third), np.maximum(
        np.maximum(first, second), third
    )
