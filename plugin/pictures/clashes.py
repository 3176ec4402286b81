"""Two parts cut through the spot where they collide."""

import numpy as np

from epicycle.assemblies.checks.measuring.own_motion import Clash
from epicycle.assemblies.parts.part import COLORS
from epicycle.assemblies.parts.triangles import manifold

from .plans import draw_spot, framed
from .svg import element, path_data, serialized

FILLS = COLORS["own"], COLORS["planet"]


def clash_plan(clash: Clash, tolerance: float) -> str:
    """Draw the cut across Z as SVG, with a ring around the spot."""
    x, y, z = clash.spot.tolist()
    solids = (manifold(part.body, tolerance).transform(at[:3]) for part, at in clash.placed)
    cuts = [solid.slice(z).to_polygons() for solid in solids]
    points = np.concatenate([[(x, y)], *(loop for loops in cuts for loop in loops)])
    size = max(float(np.ptp(points, axis=0).max()), 1.0)
    root, group = framed(
        points.min(axis=0) - size / 15, points.max(axis=0) + size / 15, clash.caption
    )
    for (part, _), loops, fill in zip(clash.placed, cuts, FILLS, strict=True):
        path = element(
            "path", group, d=path_data(loops), fill=fill, fill_opacity=0.7, fill_rule="evenodd"
        )
        element("title", path, text=part.name)
    draw_spot(group, x, y, size / 25, size / 150)
    return serialized(root)
