"""Lightening a gear between its hub and its rim: a recess, and spokes or round holes."""

from math import asin, cos, pi, sin

import numpy as np

from epicycle.profiles.involute import Array
from epicycle.profiles.outline import Arc, Curve, Line, Outline, Point, Segment, polar
from epicycle.profiles.wall import Wall

from ..graph import Allowances, MountedGear
from .body import Web, cylinder, hole, prism
from .bought import circle_points

AROUND_BORE = 2.0
"""The least wall left around a bore, in modules."""
SMALLEST_HUB = 0.25
"""The smallest hub radius, as a share of the radius inside the rim."""
NARROWEST = 2.0
"""The narrowest cut, in modules, or in mm if the module is under 1."""
SPOKE, OF_RADIUS = 3.0, 0.15
"""A spoke's width is the greater of so many modules and this share of the rim's inner radius."""
LEDGE = 0.3
"""The ledge between an opening and the wall of a recess, mm."""


def _point(radius: float, angle: float) -> Point:
    return radius * cos(angle), radius * sin(angle)


def _mirrored(point: Point) -> Point:
    return point[0], -point[1]


def _window(inner: float, outer: float, half: float, spoke: float) -> Outline | None:
    """Return a window with rounded corners about the X axis, between spokes at ±`half` radians."""
    corner = min((outer - inner) / 5, spoke / 2)
    aside = spoke / 2 + corner  # of the corners' centers, from a spoke's middle
    far, near = outer - corner, max(inner + corner, aside / sin(half))
    if far - near < corner:
        return None
    out_angle, in_angle = half - asin(aside / far), half - asin(aside / near)
    in_angle = in_angle if in_angle * near > corner / 10 else 0.0
    near = near if in_angle else aside / sin(half)
    outside, inside, facing = _point(far, out_angle), _point(near, in_angle), half + pi / 2
    (x, y), rim = _point(corner, facing), Arc(radius=outer, start=-out_angle, end=out_angle)
    start, end = (outside[0] + x, outside[1] + y), (inside[0] + x, inside[1] + y)

    def along_hub(shares: Array) -> Array:
        return polar(near - corner, in_angle * (1 - 2 * shares))

    foot: list[Segment] = [Arc(radius=corner, start=facing, end=2 * pi - facing, center=inside)]
    if in_angle:
        foot = [
            Arc(radius=corner, start=facing, end=pi + in_angle, center=inside),
            Curve(points=along_hub),
            Arc(radius=corner, start=pi - in_angle, end=2 * pi - facing, center=_mirrored(inside)),
        ]
    segments = (
        rim,
        Arc(radius=corner, start=out_angle, end=facing, center=outside),
        Line(start=start, end=end),
        *foot,
        Line(start=_mirrored(end), end=_mirrored(start)),
        Arc(radius=corner, start=-facing, end=-out_angle, center=_mirrored(outside)),
    )
    return Outline(segments=segments)


def _opened(
    gear: MountedGear, web: Web, heights: tuple[float, float]
) -> tuple[Web, list[Wall]] | None:
    modifications, module = gear.modifications, float(gear.toothing.module)
    inner = web.inner + LEDGE
    outer = web.outer - LEDGE
    count = modifications.spokes or modifications.lightening_holes
    middle = (inner + outer) / 2
    pitch = 2 * middle * sin(pi / count)
    width = min(max(SPOKE * module, OF_RADIUS * outer), 0.4 * pitch)
    if modifications.lightening_holes:
        size = min(outer - inner, pitch - width)
        walls = [
            hole(size, *heights, at, "window") for at in circle_points(middle, count, 180 / count)
        ]
        bridged = web._replace(bridges=count, width=pitch - size)
        return (bridged, walls) if size >= NARROWEST else None
    if not (window := _window(inner, outer, pi / count, width)):
        return None
    angles = ((2 * np.arange(count) + 1) * pi / count).tolist()
    walls = [prism(window, *heights, angle=angle, hole=True, name="window") for angle in angles]
    return web._replace(bridges=count, width=width, is_spoked=True), walls


def lightening(
    gear: MountedGear, teeth: Wall, inner: float, allowances: Allowances, *, upside_down: bool
) -> tuple[Web, list[Wall]] | None:
    """Return a web and its walls outside radius `inner`, or None. A printed web lies on the bed."""
    assert teeth.teeth
    low, high, modifications = teeth.bottom, teeth.top, gear.modifications
    outer = teeth.teeth[0] * min(section.scale for section in teeth.sections) - gear.rim
    web = Web(max(inner, SMALLEST_HUB * outer), outer, modifications.web or high - low)
    if web.outer - web.inner < NARROWEST * max(float(gear.toothing.module), 1.0) + 2 * LEDGE:
        return None
    spare = max(high - low - web.thickness, 0.0)
    share_below = float(upside_down) if allowances.process or allowances.in_place else 0.5
    bottom = low + spare * share_below
    heights, walls = (bottom, bottom + high - low - spare), []
    for start, end in ((low, heights[0]), (heights[1], high)):
        if end - start > 1e-6:
            walls.append(hole(2 * outer, start, end, name="recess"))
            walls.append(cylinder(2 * web.inner, start, end, name="hub"))
    if not (modifications.spokes or modifications.lightening_holes):
        return web, walls
    opened = _opened(gear, web, heights)
    return opened and (opened[0], walls + opened[1])
