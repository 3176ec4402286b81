"""The body of external gears that are one piece: teeth, necks, hub, bore, web and marks."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epicycle.profiles.wall import LEVEL, Wall

from ..graph import Allowances, Ends, MountedGear, Train
from .body import Body, Drill, Web, cylinder
from .bores import bore_reach, bore_walls
from .engraving import marks, tooth_count
from .hubs import HUB_GAP, NESTING, checked_mounting, hub_size, set_screw_holes
from .wall_body import WallBody
from .webs import AROUND_BORE, lightening


class Drawn(NamedTuple):
    body: Body
    teeth: list[Wall]
    upside_down: bool
    """Whether the body prints best on its top face."""
    webs: Mapping[str, Web]


def _reach(walls: Sequence[Wall], low: float, high: float, around_holes: float = 0.0) -> float:
    """Return the farthest from the axis that any wall comes, at or between two heights."""
    near = (w for w in walls if not w.mark and w.bottom - LEVEL < high and low < w.top + LEVEL)
    reaches = (
        np.hypot(*s.polygon.T).max() + around_holes * w.hole for w in near for s in w.stations
    )
    return float(max(reaches, default=0.0))


def _lightened(
    wheels: Sequence[MountedGear],
    teeth: Sequence[Wall],
    extras: list[Wall],
    fit: Allowances,
    upside_down: bool,
) -> dict[str, Web]:
    """Return the webs that have room, and add their walls to `extras`."""
    webs, plain = {}, (*teeth, *extras)
    for wheel, own in zip(wheels, teeth, strict=True):
        finish, others = wheel.finish, [wall for wall in plain if wall is not own]
        if finish.web or finish.spokes or finish.lightening_holes:
            wall = max(
                AROUND_BORE * wheel.toothing.module, 0.4 * bore_reach(wheel.mounting, fit), 2.0
            )
            inner = _reach(others, own.bottom, own.top, wall) + NESTING * wheel.toothing.module
            if found := lightening(wheel, own, inner, fit, upside_down=upside_down):
                webs[wheel.group] = found[0]
                extras += found[1]
    return webs


def _counts(
    wheels: Sequence[MountedGear],
    teeth: Sequence[Wall],
    extras: Sequence[Wall],
    fit: Allowances,
    upside_down: bool,
) -> list[Wall]:
    """Return each gear's engraved tooth count, on a face with room, off the bed if possible."""
    walls: list[Wall] = []
    for wheel, own in zip(wheels, teeth, strict=True):
        if not wheel.finish.engrave or wheel.slides:
            continue
        others, digits = [wall for wall in (*teeth, *extras) if wall is not own], list[Wall]()
        for end in (0, -1) if upside_down else (-1, 0):
            face = own.stations[end]
            band = _reach(others, face.z, face.z), _face_radius(own, end, fit) * face.scale
            digits = digits or tooth_count(wheel.teeth, band, face.z, own.stations[-1 - end].z)
        walls += digits
    return walls


def _shrink(wheel: MountedGear, room: float) -> float:
    """Return the scale at which a gear's teeth stand inside the radius `room`."""
    return float(min(1.0, (room - NESTING * wheel.toothing.module) / wheel.toothing.tip_radius))


def stepped_body(
    wheels: Sequence[MountedGear], train: Train, mark: bool, number: int | None, foot: float | None
) -> Drawn:
    """Return the body of gears on parallel axes, each of which stands on the next."""
    mounting, fit = checked_mounting(wheels), train.fit
    ends = [[wheel.bottom, wheel.top] for wheel in wheels]
    scales = [[1.0, 1.0] for _ in wheels]
    joined = [[False, False] for _ in wheels]
    # The smaller of two steps reaches across the gap, so that it prints without support.
    for index, (lower, upper) in enumerate(pairwise(wheels)):
        if lower.toothing.tip_radius < upper.toothing.tip_radius:
            smaller, end, larger, face = index, 1, upper, upper.bottom
        else:
            smaller, end, larger, face = index + 1, 0, lower, lower.top
        ends[smaller][end], joined[smaller][end] = face, True
        scales[smaller][end] = _shrink(wheels[smaller], larger.toothing.root_radius - fit.chamfer)
    upside_down = (
        bool(wheels[-1].toothing.tip_radius > wheels[0].toothing.tip_radius) and not fit.in_place
    )
    if foot is not None:
        ends[0][0] = foot
    extent, extras, drills = [ends[0][0], ends[-1][1]], [], list[Drill]()
    if hub := hub_size(mounting, wheels[-1 if (mounting.hub_length or 1) > 0 else 0], fit):
        (diameter, length), side = hub, -1 if hub[1] > 0 else 0
        wide = (
            diameter / 2
            > wheels[side].toothing.root_radius
            - fit.chamfer
            - NESTING * wheels[side].toothing.module
        )
        if wide:
            ends[side][side] += np.sign(length) * HUB_GAP
            scales[side][side] = _shrink(wheels[side], diameter / 2)
        start = ends[side][side]
        extent[side] = start + length
        extras.append(
            cylinder(diameter, min(start, start + length), max(start, start + length), name="hub")
        )
        upside_down = bool(wide == (length > 0))
        drills, traps = set_screw_holes(mounting, fit, start, hub)
        extras += traps
    bed = extent[upside_down]
    teeth = [
        wheel.wall(fit, Ends(bed, low, high, (scale[0], scale[1]), (joint[0], joint[1])))
        for wheel, (low, high), scale, joint in zip(wheels, ends, scales, joined, strict=True)
    ]
    extras += bore_walls(
        mounting, extent[0], extent[1], fit, upside_down=upside_down, centered=bool(train.hardware)
    )
    webs = _lightened(wheels, teeth, extras, fit, bool(upside_down))
    if mark:
        side = 0 if hub and hub[1] > 0 else -1
        wheel, face = wheels[side], ends[side][side]
        depth = min(0.5 * wheel.toothing.module, wheel.width / 4)
        heights = (face - depth, face) if side else (face, face + depth)
        outer = float(wheel.toothing.root_radius) - max(fit.chamfer, fit.relief)
        inner = (
            webs[wheel.group].outer
            if wheel.group in webs
            else bore_reach(mounting, fit) + fit.relief
        )
        extras += marks(inner, outer, heights, number)
    extras += _counts(wheels, teeth, extras, fit, upside_down)
    return Drawn(WallBody((*teeth, *extras), tuple(drills)), teeth, upside_down, webs)


def _face_radius(teeth: Wall, end: int, fit: Allowances) -> float:
    """Return the radius of the flat face inside the teeth at one end, mm."""
    if teeth.teeth:
        return teeth.teeth[0] - max(fit.chamfer, fit.relief)
    return float(np.hypot(*teeth.stations[end].first_point))


def _neck(lower: Wall, upper: Wall, module: float, fit: Allowances) -> Wall:
    radius = min(_face_radius(lower, -1, fit), _face_radius(upper, 0, fit)) - NESTING * module
    return cylinder(2 * radius, lower.top, upper.bottom, name="neck")


def necked_body(
    wheels: Sequence[MountedGear], train: Train, mark: bool, number: int | None
) -> Drawn:
    """Return the body of gears whose walls set their own ends, with plain necks between them. A
    lone gear is drawn at its own location."""
    mounting, fit, module = checked_mounting(wheels), train.fit, wheels[0].toothing.module
    ends, side = Ends(in_place=len(wheels) > 1), -1 if (mounting.hub_length or 1) > 0 else 0
    teeth, hub = [wheel.wall(fit, ends) for wheel in wheels], hub_size(mounting, wheels[side], fit)
    # A flat back is the face to print on.
    upside_down = (
        not teeth[-1].teeth or wheels[-1].toothing.tip_radius > wheels[0].toothing.tip_radius
    )
    extent, drills = [teeth[0].bottom, teeth[-1].top], list[Drill]()
    extras = [_neck(*both, module, fit) for both in pairwise(teeth)]
    if hub:
        (diameter, length), inside = hub, _face_radius(teeth[side], side, fit) - NESTING * module
        if radii := teeth[side].teeth:
            upside_down = (diameter / 2 > inside) == (length > 0)
            in_teeth = inside < diameter / 2 < radii[1] + NESTING * module
            gap = max(HUB_GAP * in_teeth, wheels[side].hub_start(diameter / 2))
            if gap and inside < diameter / 2:
                start, extent[side] = extent[side], extent[side] + np.sign(length) * gap
                extras.append(cylinder(2 * inside, start, extent[side], name="neck"))
        extras.append(cylinder(diameter, extent[side], extent[side] + length, name="hub"))
        drills, traps = set_screw_holes(mounting, fit, extent[side], hub)
        extras += traps
        extent[side] += length
    teeth = [wheel.wall(fit, ends._replace(bed=extent[bool(upside_down)])) for wheel in wheels]
    extras += bore_walls(mounting, extent[0], extent[1], fit, upside_down=bool(upside_down))
    webs = _lightened(wheels, teeth, extras, fit, bool(upside_down))
    if mark:
        side = 0 if hub and hub[1] > 0 else -1
        face, depth = teeth[side].stations[side].z, module / 2 * (-1 if side else 1)
        web = webs.get(wheels[side].group)
        inner = web.outer if web else bore_reach(mounting, fit) + fit.relief
        extras += marks(inner, _face_radius(teeth[side], side, fit), (face, face + depth), number)
    extras += _counts(wheels, teeth, extras, fit, bool(upside_down))
    return Drawn(WallBody((*teeth, *extras), tuple(drills)), teeth, bool(upside_down), webs)
