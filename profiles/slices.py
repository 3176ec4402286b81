"""The radii that a slice covers. A slice is segments (n, 2, 2) with the material on their left."""

import numpy as np

from .involute import Array


def radial_ranges(segments: Array) -> tuple[Array, Array]:
    """Least and greatest distance of each segment from the origin."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    share = np.clip(
        -np.sum(start * step, axis=1) / np.maximum(np.sum(step**2, axis=1), 1e-30), 0, 1
    )
    return np.hypot(*(start + share[:, None] * step).T), np.max(
        np.hypot(segments[..., 0], segments[..., 1]), axis=1
    )


def bands(segments: Array) -> Array:
    """Intervals (n, 2) of radius in which there is any outline, from the inside out."""
    low, high = radial_ranges(segments)
    order = np.argsort(low)
    low, high = low[order], np.maximum.accumulate(high[order])
    starts = np.flatnonzero(np.append(True, low[1:] > high[:-1] + 1e-9))
    return np.column_stack([low[starts], high[np.append(starts[1:] - 1, -1)]])


def swept(segments: Array) -> list[tuple[float, float]]:
    """The rings of radius that the material covers as it turns about the origin."""
    if not len(segments):
        return []
    # Between two bands of outline a circle is all material or all air: the winding number tells.
    low, _ = radial_ranges(segments)
    start, end = segments[:, 0], segments[:, 1]
    angles = np.arctan2(
        start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0], np.sum(start * end, axis=1)
    )
    covered: list[tuple[float, float]] = []
    for inner, outer in bands(segments):
        if np.sum(angles[low >= inner]) > np.pi:
            inner = covered.pop()[0] if covered else 0.0
        covered.append((float(inner), float(outer)))
    return covered
