"""The wall that bears a wheel's teeth: twisted, chamfered, and relieved where it meets the bed."""

from functools import lru_cache

import numpy as np

from epicycle.profiles import Gear
from epicycle.profiles.outline import Outline, circle
from epicycle.profiles.tooth import gear_outline, rack_outline

from ..graph.limits import has_outline
from ..graph.model import Wheel
from ..graph.settings import Fit
from .body import LEVEL, ConeWall, Station, Wall, end_reach

DEFAULT_RIM = 3.0
"""In modules."""

LEAST_RUN_OUT = 0.2
"""In modules: the height in which a step's teeth shrink into the roots of one that it touches."""

PRINTABLE_SLOPE = np.pi / 4


def rim(wheel: Wheel) -> float:
    return wheel.mounting.rim or DEFAULT_RIM * wheel.gear.module


@lru_cache(maxsize=64)
def _outline(gear: Gear, length: int, back: float) -> Outline:
    return rack_outline(gear, length, back) if length else gear_outline(gear)


def _eroded(wheel: Wheel, depth: float) -> Outline:
    """The outline with `depth` taken off it, or as much of that as leaves a whole tooth."""
    full = _outline(wheel.gear, wheel.length, rim(wheel))
    depth = min(depth, 0.3 * wheel.gear.module)
    while depth > 0.005 * wheel.gear.module:
        gear = wheel.gear.eroded(depth)
        if has_outline(gear) and gear.tip_thickness > 0.05 * gear.module:
            outline = _outline(gear, wheel.length, rim(wheel) - depth)
            if len(outline.segments) == len(full.segments):
                return outline
        depth *= 0.8
    return full


def _station(wheel: Wheel, z: float, depth: float = 0.0, scale: float = 1.0) -> Station:
    if wheel.form == "rack":
        return Station(
            z=z,
            outline=_eroded(wheel, depth),
            offset=(0.0, float(wheel.turn(z) * wheel.gear.pitch_radius)),
        )
    return Station(z=z, outline=_eroded(wheel, depth), angle=wheel.turn(z), scale=scale)


def teeth_wall(
    wheel: Wheel,
    fit: Fit,
    *,
    bed: float | None,
    bottom: float | None = None,
    top: float | None = None,
    scales: tuple[float, float] = (1.0, 1.0),
    joined: tuple[bool, bool] = (False, False),
) -> Wall:
    """The teeth from `bottom` to `top`, which may cut the wheel short or carry it on to a neighbor.

    An end that is carried on shrinks to its entry in `scales`. An end of the wheel itself is
    chamfered unless it is `joined` to another step. The end at height `bed` is relieved.
    """
    bottom, top = wheel.bottom if bottom is None else bottom, wheel.top if top is None else top
    heights = (
        {z for low, high in wheel.spans for z in (low, (low + high) / 2, high)}
        if wheel.herringbone
        else set()
    )
    most = min(high - low for low, high in (*wheel.spans, (bottom, top))) / 5
    ends = ((bottom, wheel.bottom, 1), (top, wheel.top, -1))
    for (end, own, inward), scale in zip(ends, scales, strict=True):
        if scale != 1:  # with no gap to shrink in, the teeth give up a little of their own face
            short = min(LEAST_RUN_OUT * wheel.gear.module, most)
            heights.add(own if abs(end - own) > LEVEL else own + inward * short)
    stations = {z: _station(wheel, z) for z in heights if bottom < z < top}
    for (end, own, inward), scale, joint in zip(ends, scales, joined, strict=True):
        depth = run = fit.chamfer if end == own and not joint else 0.0
        if end == bed and fit.relief:
            depth, run = max(depth, fit.relief), max(run, fit.relief_height)
        stations[end] = _station(wheel, end, depth, scale)
        if depth:
            stations[end + inward * min(run, most)] = _station(wheel, end + inward * min(run, most))
    gear = wheel.gear
    radii = sorted((float(gear.root_radius), float(gear.tip_radius)))
    return Wall(
        stations=tuple(stations[z] for z in sorted(stations)),
        hole=gear.internal,
        name="teeth",
        teeth=(radii[0], radii[1]),
    )


def cone_wall(wheel: Wheel, fit: Fit) -> ConeWall:
    """Bevel teeth on a body with a flat back. For printing, their ends overhang by 45° at most."""
    gear = wheel.bevel
    assert gear is not None
    module, slope = gear.virtual.module, max(gear.cone, PRINTABLE_SLOPE if fit.process else 0.0)
    root = np.array(gear.meridian(-gear.dedendum))
    root *= end_reach(gear, slope, *root)
    down = np.array([-np.cos(slope), np.sin(slope)])
    step = min(module, 0.2 * root[0] / max(abs(down[0]), 0.1))
    front = gear.inner_scale * (root + step / 4 * down)
    back = (
        root
        + max(step, (front[1] + 2 * module - root[1]) / down[1] if gear.cone > np.pi / 4 else 0.0)
        * down
    )
    stations = tuple(
        Station(z=float(z), outline=circle(float(2 * radius))) for radius, z in (front, back)
    )
    return ConeWall(stations=stations, name="teeth", gear=gear, end_slope=float(slope))
