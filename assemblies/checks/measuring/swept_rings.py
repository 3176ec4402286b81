"""The room that a shape sweeps as it turns, as rings that are sure to hold all of it."""

from itertools import pairwise
from typing import Any

import numpy as np
from manifold3d import CrossSection, JoinType, Manifold
from numpy.typing import NDArray

from epicycle.profiles.involute import Array
from epicycle.profiles.triangles import Triangles

MOST_FLATS, STEPS = 24, 12
"""Rings end at the heights of this many flat faces, and at as many even steps between the ends."""


def _radial_ranges(mesh: Triangles) -> tuple[Array, Array]:
    """Return the least and the greatest distance of each face from the Z axis."""
    corners = (mesh.vertices[:, 0] + 1j * mesh.vertices[:, 1])[mesh.faces]
    sides = np.roll(corners, -1, axis=1) - corners
    products = corners * sides.conj()
    along = np.clip(-products.real / np.maximum(np.abs(sides) ** 2, 1e-24), 0, 1)
    nearest = np.abs(corners + along * sides).min(axis=1)
    is_around = np.abs(np.sign(products.imag).sum(axis=1)) == 3
    return np.where(is_around, 0.0, nearest), np.abs(corners).max(axis=1)


def _is_material(segments: Array, radii: Array) -> NDArray[np.bool_]:
    """Tell for each radius whether its point on the X axis lies within a slice."""
    (x, y), (next_x, next_y) = segments.transpose(1, 2, 0)
    crosses = (y > 0) != (next_y > 0)
    at = x[crosses] + (next_x - x)[crosses] * y[crosses] / (y - next_y)[crosses]
    return np.asarray((at > radii[:, None]).sum(axis=1) % 2 == 1)


def rings_of(mesh: Triangles) -> Array:
    """Return rows (bottom, top, inner, outer) of rings about Z that hold a closed shape."""
    (low, high), (inner, outer) = mesh.ranges(mesh.vertices[:, 2]), _radial_ranges(mesh)
    order = np.argsort(inner)
    low, high, inner, outer = (each[order] for each in (low, high, inner, outer))
    faces = mesh.faces[order]
    flats = mesh.flat_heights(MOST_FLATS)
    steps = np.linspace(flats[0], flats[-1], STEPS + 1)
    steps = steps[np.abs(steps[:, None] - flats).min(axis=1) > 0.01]
    rows = []
    for bottom, top in pairwise(np.sort([*flats, *steps])):
        within = np.flatnonzero((low < top - 2e-5) & (high > bottom + 2e-5))
        if not len(within):
            continue
        starts, reach = inner[within], np.maximum.accumulate(outer[within])
        # Between the radii of the surface lie whole rings of air, or of material.
        before = np.append(0.0, reach[:-1])
        gaps = np.flatnonzero(starts > before)
        middle = bottom + 0.4871 * (top - bottom)
        cut = Triangles(vertices=mesh.vertices, faces=faces[within]).section(middle)
        air = gaps[~_is_material(cut, (before[gaps] + starts[gaps]) / 2)]
        bands = zip([0.0, *starts[air]], [*before[air], reach[-1]], strict=True)
        rows += [(bottom, top, start, end) for start, end in bands if end > start]
    return _stacked(np.array(rows).reshape(-1, 4))


def _stacked(rings: Array) -> Array:
    """Join rings of the same radii that lie on each other."""
    joined: list[list[float]] = []
    for ring in rings[np.lexsort((rings[:, 0], *rings[:, 2:].round(4).T))].tolist():
        last = joined[-1] if joined else None
        if last and last[1] == ring[0] and max(abs(last[n] - ring[n]) for n in (2, 3)) < 1e-4:
            last[1] = ring[1]
        else:
            joined.append(ring)
    return np.array(joined).reshape(-1, 4)


def around(rings: Array, distance: float) -> Array:
    """Return the rings that these sweep about a parallel axis, `distance` mm away. Each row ends
    in its inner and its outer radius."""
    *heights, inner, outer = rings.T
    nearest = np.maximum(np.maximum(distance - outer, inner - distance), 0)
    return np.column_stack([*heights, nearest, distance + outer])


def shared(first: Array, second: Array, least: float) -> Array:
    """Return the rings that two sets have in common, where they overlap by more than `least` mm."""
    starts = np.maximum(first[:, None, ::2], second[:, ::2])
    ends = np.minimum(first[:, None, 1::2], second[:, 1::2])
    common = np.stack([starts, ends], axis=-1).reshape(-1, 4)
    return np.asarray(common[np.all(ends - starts > least, axis=-1).ravel()])


def revolved(profile: Any, tolerance: float) -> Any:
    """Return the solid that a cross-section of radius and height sweeps about Z."""
    sides = np.pi / np.sqrt(2 * tolerance / max(profile.bounds()[2], 4 * tolerance))
    return Manifold.revolve(profile, int(np.ceil(sides)) + 3)


def solid_of_rings(rings: Array, tolerance: float, inset: float = 0.0) -> Any:
    """Return the rings as one solid, with `inset` mm taken off its surface."""
    # Mirrored at the axis, so that no hole is worn there.
    spans = [(b, t, inner or -outer, outer) for b, t, inner, outer in rings.tolist()]
    boxes = [[(i, b), (o, b), (o, t), (i, t)] for b, t, i, o in spans]
    profile = CrossSection(boxes).offset(-inset, JoinType.Miter)
    return Manifold() if profile.is_empty() else revolved(profile, tolerance)
