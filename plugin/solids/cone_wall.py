"""The faces of a bevel gear's wall."""

from functools import partial
from math import cos, sin
from typing import Any

import numpy as np

from epicycle.assemblies.forms.cone_wall import ConeWall
from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Segment

from . import kernel
from .fitting import least_degree, nodes, to_poles
from .walls import (
    SEAM_ERROR,
    Lattice,
    Net,
    Period,
    Sheet,
    Skin,
    edge_tolerance,
    patch_sheet,
    repeated_skin,
)


def cone_skin(wall: ConeWall, module: float) -> Skin:
    """Flanks ruled toward the apex, and for each pitch a face on either end cone."""
    gear, segments, tolerance = wall.gear, wall.gear.outline().segments, edge_tolerance(module)
    pitch, scales = 2 * np.pi / gear.teeth, (gear.inner_scale, 1.0)

    def on_cone(segment: Segment, shares: Array) -> Array:
        return wall.outer(segment.points(shares))

    # These edges lie on exact cones, so they are fitted as closely as seams.
    samples = [
        on_cone(s, nodes(max(2, least_degree(partial(on_cone, s), SEAM_ERROR * module / 2))))
        for s in segments
    ]
    poles = [to_poles(len(points) - 1) @ points for points in samples]
    lattice = Lattice(
        [[(scale * points[0]).tolist() for points in samples] for scale in scales],
        [[kernel.spline(scale * each) for each in poles] for scale in scales],
        [[kernel.spline(np.outer(scales, points[0])) for points in samples]],
        [[patch_sheet(np.multiply.outer(scales, each)) for each in poles]],
    )
    net, start = Net(lattice, tolerance), samples[0][0]
    seam = float(np.arctan2(start[1], start[0]))
    aprons = []
    for row, (station, scale) in enumerate(zip(wall.stations, scales, strict=True)):
        radius, root = float(np.hypot(*station.polygon[0])), scale * start
        rim = np.array([radius * cos(seam), radius * sin(seam), station.z])
        root_radius = float(np.hypot(*root[:2]))
        surface, length = kernel.revolved(
            (0, 0, root[2]), root_radius, seam - pitch, radius - root_radius, station.z - root[2]
        )
        charted = [
            np.column_stack(
                [
                    np.arctan2(p[:, 1], p[:, 0]) - seam + pitch,
                    (scale * p[:, 2] - root[2]) * length / (station.z - root[2]),
                ]
            )
            for p in samples
        ]
        generator, circle = (
            kernel.spline(np.array([root, rim])),
            kernel.arc((0, 0, station.z), radius, seam, seam + pitch),
        )
        sheet = Sheet(
            surface, ((pitch, 0.0), (2 * pitch, 0.0), (2 * pitch, length), (pitch, length))
        )
        traces = [
            kernel.trace((to_poles(len(chart) - 1) @ chart).tolist(), track)
            for chart, track in zip(charted, lattice.level[row], strict=True)
        ]
        corner = kernel.vertex(rim.tolist(), tolerance)
        side = kernel.edge(generator, net.first_vertices[row], corner, tolerance)
        traces += sheet.traces(circle, generator, circle, generator)[1:]
        aprons.append((surface, traces, circle, corner, side))

    def period(step: Any) -> Period:
        faces, level = net.period(step)
        rims = []
        for row, (surface, traces, circle, corner, side) in enumerate(aprons):
            rims.append([kernel.edge(circle, corner, corner.Moved(step), tolerance)])
            face = kernel.band(surface, level[row], side.Moved(step), rims[-1][0], side, traces)
            faces.append(face if row else face.Reversed())
        return faces, rims

    return repeated_skin(period, gear.teeth, (0.0, 0.0))
