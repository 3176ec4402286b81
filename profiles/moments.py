"""The volume inside a wall, and its first and second moments."""

import numpy as np

from .involute import Array
from .triangles import Triangles
from .wall import Tube

# Four points in a triangle that integrate any cubic exactly.
_POINTS = np.array([[1 / 3] * 3, [0.6, 0.2, 0.2], [0.2, 0.6, 0.2], [0.2, 0.2, 0.6]])
_WEIGHTS = np.array([-27, 25, 25, 25]) / 48
# x, y, z and 1 have these powers of x, and integrating along x adds one to each product of two.
_POWERS = 1 + np.add.outer([1, 0, 0, 0], [1, 0, 0, 0])


def moments(tube: Tube | Triangles) -> Array:
    """The integral of p pᵀ over the inside, for p = (x, y, z, 1). The volume is its last entry.

    By the divergence theorem along x, which the level faces at a wall's ends add nothing to.
    """
    # By coordinate, corner and face, so that each step runs along the longest axis.
    corners = np.ascontiguousarray(tube.vertices.T).take(tube.faces.T, axis=1)
    (_, y, z), ones = corners, np.ones((1, len(_POINTS) * len(tube.faces)))
    facing = ((y[1] - y[0]) * (z[2] - z[0]) - (z[1] - z[0]) * (y[2] - y[0])) / 2
    points = np.vstack([(_POINTS @ corners).reshape(3, -1), ones])
    weights = np.outer(_WEIGHTS, facing).ravel() * points[0]
    return np.asarray((points * weights) @ points.T / _POWERS)
