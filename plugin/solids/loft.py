"""The faces of a wall whose outline changes smoothly along its axis."""

from itertools import pairwise

import numpy as np

from epicycle.profiles.loft import Loft

from .fitting import fitting_operator, refined
from .pattern import FacePattern
from .walls import Net, edge_tolerance, lattice_of

LOFT_ERROR = 1e-3
"""The error allowed in a lofted face, mm per mm of module."""

_ALONG, _ACROSS = np.linspace(0, 1, 17), np.linspace(0, 1, 65)


def loft_pattern(wall: Loft, module: float) -> FacePattern:
    """Return a loft's faces as cubic patches. Those of one band share their knots along it, and
    those of one surface their knots across, so that neighbors share their edges."""
    levels, error = (section.z for section in wall.sections), LOFT_ERROR * module / 2
    heights = [low + _ALONG * (high - low) for low, high in pairwise(levels)]
    samples = np.array([[surface(z, _ACROSS) for surface in wall.surfaces] for z in heights])
    along = [refined(_ALONG, np.moveaxis(band, 1, 0), error) for band in samples]
    across = [refined(_ACROSS, np.moveaxis(each, 2, 0), error) for each in samples.swapaxes(0, 1)]
    nets = [
        [
            fitting_operator(_ACROSS, knots)
            @ np.tensordot(fitting_operator(_ALONG, own), points, 1)
            for knots, points in zip(across, band, strict=True)
        ]
        for own, band in zip(along, samples, strict=True)
    ]
    net = Net(lattice_of(nets, along, across), edge_tolerance(module))
    return FacePattern(net.period, wall.sections[0].outline.repeats, (0.0, 0.0))
