"""Rigid motions, as 4x4 matrices."""

from math import atan2, cos, degrees, hypot, radians, sin

import numpy as np

from epicycle.profiles.involute import Array


def rigid(x: float = 0, y: float = 0, z: float = 0, *, turn: float = 0, tilt: float = 0) -> Array:
    """The 4x4 matrix that tilts about Y, turns about Z (degrees), then moves."""
    cosine, sine = cos(radians(turn)), sin(radians(turn))
    upright, lean = cos(radians(tilt)), sin(radians(tilt))
    return np.array(
        [
            [cosine * upright, -sine, cosine * lean, x],
            [sine * upright, cosine, sine * lean, y],
            [-lean, 0, upright, z],
            [0, 0, 0, 1],
        ]
    )


def direction_of(matrix: Array) -> tuple[float, float]:
    """The turn and the tilt with which `rigid` points Z the same way."""
    x, y, z = matrix[:3, 2].tolist()
    lean = hypot(x, y)
    turn = atan2(y, x) if lean > 1e-11 else 0.0
    return round(degrees(turn), 9) + 0.0, round(degrees(atan2(lean, z)), 9)


def seen_from(frame: Array, other: Array) -> Array:
    """The `other` frame, as it stands in the first."""
    return np.asarray(np.linalg.solve(frame, other), dtype=float)


def transformed(points: Array, matrix: Array) -> Array:
    """Points (..., 3), moved by the matrix."""
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])
