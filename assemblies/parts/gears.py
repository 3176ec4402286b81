"""External gears as parts: alone, or joined with their neighbors on a shaft."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from epicycle.profiles.wall import Wall

from ..catalog.fasteners import SCREWS
from ..graph import FRAME, Ends, Fit, Mounting, Train, Wheel
from ..graph.bad_input import InputError, given_at
from .body import Body, Drill, Part, cylinder
from .features import bore_reach, bore_walls, marks

NESTING = 0.1
"""In modules: how far inside its neighbor's roots a step starts."""

HUB_GAP = 1.0
"""Between the teeth and a hub that is wider than their roots, so that mates do not rub on it."""


def _steps_join(train: Train, lower: Wheel, upper: Wheel) -> bool:
    """Whether two wheels on one shaft are neighbors, with no plane or carrier between them."""
    if lower.top > upper.bottom or train.slides(lower.shaft):
        return False
    if train.hardware and train.carriers and lower.stage != upper.stage:
        return False
    beside = (w for w in train.wheels.values() if train.level(w.shaft) == train.level(lower.shaft))
    return not any(lower.top <= w.bottom and w.top <= upper.bottom for w in beside if w.parallel)


def _extent(wheel: Wheel, fit: Fit) -> tuple[float, float]:
    """Of its body, along its axis."""
    heights = (wheel.bottom, wheel.top) if wheel.planar else wheel.meridian(fit)[[0, -1], 1]
    return float(min(heights)), float(max(heights))


def _necks_join(train: Train, wheels: Sequence[Wheel]) -> bool:
    """Whether there is room for a neck from each to the next, and no other gear on their axis."""
    spans, own = [_extent(wheel, train.fit) for wheel in wheels], train.shafts[wheels[0].shaft]
    if any(wheel.flipped for wheel in wheels) or any(a[1] >= b[0] for a, b in pairwise(spans)):
        return False
    coaxial = (
        name
        for name, shaft in train.shafts.items()
        if shaft.carrier == own.carrier and np.allclose(shaft.mount[:, 2:], own.mount[:, 2:])
    )
    others = (
        w
        for name in coaxial
        for w in train.wheels_on(name)
        if w not in wheels and not w.gear.internal
    )
    return not any(spans[0][0] < sum(_extent(w, train.fit)) / 2 < spans[-1][1] for w in others)


def clusters(train: Train, shaft: str) -> list[list[Wheel]]:
    """The shaft's external wheels, grouped as they are made in one piece."""
    groups: list[list[Wheel]] = []
    external = (wheel for wheel in train.wheels_on(shaft) if not wheel.gear.internal)
    for wheel in sorted(external, key=lambda wheel: _extent(wheel, train.fit)[0]):
        joined = [*groups[-1], wheel] if groups else []
        are_steps = all(each.parallel for each in joined)
        if joined and (
            _steps_join(train, *joined[-2:]) if are_steps else _necks_join(train, joined)
        ):
            groups[-1] = joined
        else:
            groups.append([wheel])
    return groups


def mounting_of(wheels: Sequence[Wheel]) -> Mounting:
    """One piece has one bore: the first value that any of its wheels gives."""
    merged = Mounting()
    for wheel in reversed(wheels):
        own = vars(wheel.mounting)
        merged = replace(
            merged, **{key: own[key] for key in own if own[key] != getattr(Mounting, key)}
        )
    return merged


def _checked_mounting(wheels: Sequence[Wheel]) -> Mounting:
    mounting, name = mounting_of(wheels), wheels[0].group
    shaped = mounting.bore_shape != "round" or mounting.flat or mounting.set_screw
    if shaped and not mounting.bore and not mounting.bearing:
        raise InputError(
            f"bore is missing for {name}, which has a bore_shape, flat or set_screw.", "bore"
        )
    if mounting.flat and mounting.bore_shape != "d":
        raise InputError('flat is for bore_shape = "d".', "flat")
    return mounting


def hub_size(mounting: Mounting, wheel: Wheel, fit: Fit) -> tuple[float, float] | None:
    """Diameter and signed length of the hub, if there is one."""
    if not mounting.has_hub:
        return None
    screw = SCREWS[mounting.set_screw].diameter if mounting.set_screw else 0.0
    diameter = mounting.hub or 2 * (
        bore_reach(mounting, fit) + max(1.25 * screw, 2 * wheel.gear.module)
    )
    margin = 2 * NESTING * wheel.gear.module
    if (
        not mounting.hub
        and (
            teeth := (wheel.gear.root_radius, wheel.gear.tip_radius)
            if wheel.planar
            else wheel.wall(fit).teeth
        )
        and teeth[0] - margin < diameter / 2 < teeth[1] + margin
    ):
        diameter = 2 * (teeth[1] + margin)
    length = mounting.hub_length or max(2 * screw, 5 * wheel.gear.module)
    if abs(length) < 1.2 * screw:
        raise InputError(
            f"hub_length must be at least {1.2 * screw:g} mm for a set screw of "
            f"{mounting.set_screw}.",
            "hub_length",
        )
    return float(diameter), length


def _shrink(wheel: Wheel, room: float) -> float:
    """The scale at which the wheel's teeth stand inside the radius `room`."""
    return float(min(1.0, (room - NESTING * wheel.gear.module) / wheel.gear.tip_radius))


def _body(
    wheels: Sequence[Wheel], train: Train, mark: bool, number: int | None, foot: float | None
) -> tuple[Body, list[Wall], bool]:
    """The body, its toothed walls, and whether it prints upside down."""
    mounting, fit = _checked_mounting(wheels), train.fit
    ends = [[wheel.bottom, wheel.top] for wheel in wheels]
    scales = [[1.0, 1.0] for _ in wheels]
    joined = [[False, False] for _ in wheels]
    # The smaller of two steps reaches across the gap, so that it prints without support.
    for index, (lower, upper) in enumerate(pairwise(wheels)):
        if lower.gear.tip_radius < upper.gear.tip_radius:
            smaller, end, larger, face = index, 1, upper, upper.bottom
        else:
            smaller, end, larger, face = index + 1, 0, lower, lower.top
        ends[smaller][end], joined[smaller][end] = face, True
        scales[smaller][end] = _shrink(wheels[smaller], larger.gear.root_radius - fit.chamfer)
    upside_down = bool(wheels[-1].gear.tip_radius > wheels[0].gear.tip_radius) and not fit.in_place
    if foot is not None:
        ends[0][0] = foot
    extent, extras, drills = [ends[0][0], ends[-1][1]], [], []
    if hub := hub_size(mounting, wheels[-1 if (mounting.hub_length or 1) > 0 else 0], fit):
        (diameter, length), side = hub, -1 if hub[1] > 0 else 0
        wide = (
            diameter / 2
            > wheels[side].gear.root_radius - fit.chamfer - NESTING * wheels[side].gear.module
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
        drills = _set_screw(mounting, start + length / 2, diameter)
    bed = extent[upside_down]
    teeth = [
        wheel.wall(fit, Ends(bed, low, high, (scale[0], scale[1]), (joint[0], joint[1])))
        for wheel, (low, high), scale, joint in zip(wheels, ends, scales, joined, strict=True)
    ]
    extras += bore_walls(
        mounting, extent[0], extent[1], fit, upside_down=upside_down, centered=bool(train.hardware)
    )
    if mark:
        side = 0 if hub and hub[1] > 0 else -1
        wheel, face = wheels[side], ends[side][side]
        depth = min(0.5 * wheel.gear.module, (wheel.top - wheel.bottom) / 4)
        heights = (face - depth, face) if side else (face, face + depth)
        outer = float(wheel.gear.root_radius) - max(fit.chamfer, fit.relief)
        extras += marks(bore_reach(mounting, fit) + fit.relief, outer, 0.0, heights, number)
    return Body((*teeth, *extras), tuple(drills)), teeth, upside_down


def _set_screw(mounting: Mounting, z: float, hub: float) -> list[Drill]:
    if not mounting.set_screw:
        return []
    return [
        Drill(diameter=SCREWS[mounting.set_screw].tap_drill, z=z, direction=0.0, start=0.0, end=hub)
    ]


def _face_radius(teeth: Wall, end: int, fit: Fit) -> float:
    """Of the flat face inside the teeth at one end."""
    if teeth.teeth:
        return teeth.teeth[0] - max(fit.chamfer, fit.relief)
    return float(np.hypot(*teeth.stations[end].polygon[0]))


def _neck(lower: Wall, upper: Wall, module: float, fit: Fit) -> Wall:
    radius = min(_face_radius(lower, -1, fit), _face_radius(upper, 0, fit)) - NESTING * module
    return cylinder(2 * radius, lower.top, upper.bottom, name="neck")


def _necked_body(
    wheels: Sequence[Wheel], train: Train, mark: bool, number: int | None
) -> tuple[Body, list[Wall], bool]:
    """Of wheels whose walls set their own ends, with plain necks between them. One that is alone
    is drawn at its own location."""
    mounting, fit, module = _checked_mounting(wheels), train.fit, wheels[0].gear.module
    ends, side = Ends(in_place=len(wheels) > 1), -1 if (mounting.hub_length or 1) > 0 else 0
    teeth, hub = [wheel.wall(fit, ends) for wheel in wheels], hub_size(mounting, wheels[side], fit)
    # A flat back is the face to print on.
    upside_down = not teeth[-1].teeth or wheels[-1].gear.tip_radius > wheels[0].gear.tip_radius
    extent, drills = [teeth[0].bottom, teeth[-1].top], []
    extras = [_neck(*both, module, fit) for both in pairwise(teeth)]
    if hub:
        (diameter, length), inside = hub, _face_radius(teeth[side], side, fit) - NESTING * module
        if radii := teeth[side].teeth:
            upside_down = (diameter / 2 > inside) == (length > 0)
            if inside < diameter / 2 < radii[1] + NESTING * module:
                start, extent[side] = extent[side], extent[side] + np.sign(length) * HUB_GAP
                extras.append(cylinder(2 * inside, start, extent[side], name="neck"))
        extras.append(cylinder(diameter, extent[side], extent[side] + length, name="hub"))
        drills = _set_screw(mounting, extent[side] + length / 2, diameter)
        extent[side] += length
    teeth = [wheel.wall(fit, ends._replace(bed=extent[bool(upside_down)])) for wheel in wheels]
    extras += bore_walls(mounting, extent[0], extent[1], fit, upside_down=bool(upside_down))
    if mark:
        side = 0 if hub and hub[1] > 0 else -1
        face, depth = teeth[side].stations[side].z, module / 2 * (-1 if side else 1)
        radii = bore_reach(mounting, fit) + fit.relief, _face_radius(teeth[side], side, fit)
        extras += marks(*radii, 0.0, (face, face + depth), number)
    return Body((*teeth, *extras), tuple(drills)), teeth, bool(upside_down)


def role_of(train: Train, shaft: str) -> str:
    if train.shafts[shaft].carrier != FRAME and train.shafts[shaft].group != "sun":
        groups = list(
            dict.fromkeys(
                s.group for s in train.shafts.values() if s.carrier == train.shafts[shaft].carrier
            )
        )
        return (
            "second planet"
            if len(groups) == 2 and groups[1] == train.shafts[shaft].group
            else "planet"
        )
    central = [
        name
        for name, other in train.shafts.items()
        if other.carrier == FRAME and any(not w.gear.internal for w in train.wheels_on(name))
    ]
    return ("sun", "second sun", "planet")[central.index(shaft) % 3] if shaft in central else "sun"


def gear_parts(train: Train, feet: dict[str, float] | None = None) -> list[Part]:
    """Every external gear and rack. The teeth of wheels named in `feet` reach down to that
    height."""
    pieces = [(shaft, wheels) for shaft in train.shafts for wheels in clusters(train, shaft)]

    def likeness(wheels: Sequence[Wheel]) -> tuple[object, ...]:
        return tuple(
            (wheel.group, wheel.gear, wheel.clocking, wheel.spans, wheel.mounting)
            for wheel in wheels
        )

    parts, made = [], dict[object, tuple[Body, list[Wall], bool]]()
    for _, copies in groupby(pieces, key=lambda piece: train.shafts[piece[0]].group):
        group = list(copies)
        differ = len({tuple(wheel.clocking for wheel in wheels) for _, wheels in group}) > 1
        for number, (shaft, wheels) in enumerate(group, 1):
            first = wheels[0]
            timed = len(wheels) > 1 and train.shafts[shaft].carrier != FRAME
            key = (likeness(wheels), number if differ and timed else None)
            foot, location = (feet or {}).get(first.name), np.eye(4)
            with given_at(each for wheel in wheels for each in wheel.keys):
                if all(wheel.parallel for wheel in wheels) or (first.planar and len(wheels) == 1):
                    made[key] = made.get(key) or _body(wheels, train, timed, key[1], foot)
                else:
                    made[key] = made.get(key) or _necked_body(wheels, train, timed, key[1])
                    location = first.location if len(wheels) == 1 else location
            body, teeth, upside_down = made[key]
            whole = len(wheels) == len(train.wheels_on(shaft)) > 1 and shaft not in train.wheels
            part = Part(
                name=shaft if whole else first.name,
                group=train.shafts[shaft].group if whole else first.group,
                shaft=shaft,
                body=body,
                role=role_of(train, shaft),
                location=location,
                wheels=dict(zip((wheel.name for wheel in wheels), teeth, strict=True)),
                upside_down=upside_down,
            )
            parts.append(part)
    return parts
