"""A small depth-buffer renderer in numpy: OpenGL would need a display."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from epicycle.profiles.involute import Array
from epicycle.profiles.slices import ranges
from epicycle.profiles.triangles import Indices

_LIGHT = np.array([-0.35, 0.5, 0.79])
CREASE = 0.75
"""A line is drawn between two faces if the cosine between their normals is less than this."""
DROP = 4
"""A line is drawn where the depth jumps by more than this, pixels."""


def camera(azimuth: float, elevation: float) -> Array:
    """Return the view matrix for angles in degrees. Its rows are right, up, and toward the eye."""
    turn, rise = np.radians([azimuth, elevation])
    eye = np.array([np.cos(rise) * np.cos(turn), np.cos(rise) * np.sin(turn), np.sin(rise)])
    right = np.array([-np.sin(turn), np.cos(turn), 0.0])
    return np.array([right, np.cross(eye, right), eye])


def _spans(corners: Array, width: int, height: int) -> tuple[Indices, Indices, Indices, Indices]:
    """Return the triangle, row, left end and right end of each pixel row of each triangle."""
    x, y = np.take_along_axis(corners[..., :2].T, np.argsort(corners[..., 1].T, axis=0)[None], 1)
    face, row = ranges(*np.clip(np.ceil(y[[0, 2]]), 0, height).astype(int))

    def crossing(start: int, end: int) -> Array:
        lean = (x[end] - x[start]) / np.maximum(y[end] - y[start], 1e-12)
        return np.asarray(x[start][face] + (row - y[start][face]) * lean[face])

    ends = crossing(0, 2), np.where(row < y[1][face], crossing(0, 1), crossing(1, 2))
    left, right = np.clip(np.ceil([np.minimum(*ends), np.maximum(*ends)]), 0, width).astype(int)
    return face, row, left, right


def _nearest(corners: Array, slopes: Array, width: int, height: int) -> tuple[Indices, Array]:
    """Return the triangle seen at each pixel, or -1, and its depth, in row-major order."""
    face, row, left, right = _spans(corners, width, height)
    (x, y, z), (across, down) = corners[:, 0].T, slopes.T
    # Depth is linear in a pixel's flat index, so no pixel needs its column.
    at_zero = (z - across * x - down * y)[face] + (down - across * width)[face] * row
    span, pixels = ranges(row * width + left, row * width + right)
    depths = at_zero[span] + across[face][span] * pixels
    depth, seen = np.full(width * height, -1e6), np.full(width * height, -1)
    np.maximum.at(depth, pixels, depths)
    front = np.flatnonzero(depths >= depth[pixels])
    seen[pixels[front]] = face[span[front]]
    return seen, depth


def _edges(seen: Indices, depth: Array, normals: Array, owners: Indices, step: int) -> Indices:
    """Return the pixels that a crease, drop or change of part sets off from those `step` before."""
    pixels = np.flatnonzero(seen[step:] != seen[:-step]) + step
    own, other = seen[pixels], seen[pixels - step]
    is_crease = np.einsum("ij,ij->i", normals[own], normals[other]) < CREASE
    is_drop = np.abs(depth[pixels] - depth[pixels - step]) * normals[own, 2] > DROP
    return np.asarray(pixels[is_crease | is_drop | (owners[own] != owners[other])])


def render(
    shapes: Sequence[tuple[Array, str]],
    view: Array,
    size: int,
    frame: Array | None = None,
    *,
    is_clear: bool = False,
) -> Image.Image:
    """Draw colored triangles (n, 3, 3) in parallel projection, `size` pixels on the longer side.

    `frame` holds the least and greatest corner to show, as the camera sees them. The background is
    white, unless it `is_clear`.
    """
    corners = np.concatenate([triangles for triangles, _ in shapes])
    seen_corners = view @ corners.reshape(-1, 3).T  # by coordinate, which is quickest to search
    corners = seen_corners.T.reshape(-1, 3, 3)
    owners = np.repeat(np.arange(len(shapes)), [len(triangles) for triangles, _ in shapes])
    low, high = (seen_corners.min(axis=1), seen_corners.max(axis=1)) if frame is None else frame
    scale = 2 * 0.96 * size / np.max((high - low)[:2])  # drawn at twice the size, to smooth edges
    width, height = 2 * np.ceil((high - low)[:2] * scale / 2 + 0.04 * size).astype(int)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    facing = normals[:, 2] > 1e-3
    normals, owners = normals[facing], owners[facing]
    middle = np.array([width, height, 0]) / 2
    corners = (corners[facing] - (low + high) / 2) * (scale, -scale, scale) + middle
    seen, depth = _nearest(corners, normals[:, :2] * (-1, 1) / normals[:, 2:], width, height)
    palette = np.array([list(bytes.fromhex(color[1:])) for _, color in shapes])
    lit = palette[owners] * (0.5 + 0.55 * np.maximum(normals @ _LIGHT, 0))[:, None]
    # The background is one more face, the last.
    colors = np.vstack([np.minimum(lit, 255), [255, 255, 255]]).astype(np.uint8)
    normals, owners = np.vstack([normals, [0, 0, 1]]), np.append(owners, -1)
    edges = np.concatenate([_edges(seen, depth, normals, owners, step) for step in (1, width)])
    pixels = colors.take(seen, axis=0)
    pixels[edges] = np.minimum(pixels[edges], 170) // 2
    if is_clear:
        opacity = np.where(seen < 0, 0, 255).astype(np.uint8)
        opacity[edges] = 255
        pixels = np.column_stack([pixels, opacity])
    return Image.fromarray(pixels.reshape(height, width, -1)).reduce(2)
