"""Slices of parts that were made elsewhere, with a ring around each fault."""

import numpy as np
import shapely

from epicycle.assemblies.inspection.finding.slices import outlines
from epicycle.assemblies.inspection.results import SliceView
from epicycle.assemblies.parts.part import COLORS
from epicycle.profiles.involute import Array

from .plans import draw_spot, framed
from .svg import element, path_data, serialized

FILLS = tuple(dict.fromkeys(COLORS.values()))


def _thinned(loop: Array, tolerance: float) -> Array:
    line = shapely.simplify(shapely.linestrings(loop), tolerance, preserve_topology=False)
    return shapely.get_coordinates(line)


def slice_of(view: SliceView) -> str:
    """Draw a slice as SVG. The fills are faint, so that an overlap shows darker."""
    cuts = [outlines(part.seen_from(view.matrix), 0.0) for part in view.parts]
    points = np.concatenate([np.zeros((1, 2)), *(loop for loops in cuts for loop in loops)])
    margin = 0.03 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    if view.radius:
        low, high = np.full(2, -view.radius), np.full(2, view.radius)
    size = float(max(high - low))
    root, group = framed(low, high, view.caption)
    for index, (part, loops) in enumerate(zip(view.parts, cuts, strict=True)):
        data = path_data((_thinned(loop, size / 4000) for loop in loops), 4)
        fill = FILLS[index % len(FILLS)]
        path = element("path", group, d=data, fill=fill, fill_opacity=0.6, fill_rule="evenodd")
        element("title", path, text=part.name)
    for x, y in view.spots:
        draw_spot(group, float(x), float(y), size / (9 if view.radius else 25), size / 150)
    return serialized(root)
