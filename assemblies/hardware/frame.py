"""For gears on fixed axes: two plates on posts, and an axle through each gear."""

from dataclasses import replace

import numpy as np

from epicycle.profiles.outline import Point, rectangle

from ..catalog.bearings import bearing_size
from ..catalog.sizes import SCREWS, pin_diameter, screw_length
from ..graph import FRAME, HardwareSettings, Mounting, Train
from ..graph.bad_input import InputError
from ..graph.motion import placements, pose
from ..parts import bought
from ..parts.body import Body, Part, cylinder, hole, prism
from ..parts.features import bore_outline, bore_reach
from ..parts.gears import gear_parts, mounting_of
from ..parts.rings import loose_rings
from .plan import WALL


def _axles(train: Train) -> list[str]:
    """The shafts that bear an external gear."""
    turning = (w for w in train.wheels.values() if not (train.slides(w.shaft) or w.gear.internal))
    return list(dict.fromkeys(wheel.shaft for wheel in turning))


def fitted_frame(train: Train, hardware: HardwareSettings) -> Train:
    """Gears without a bore get one: a D where torque goes in or out."""
    if not _axles(train):
        raise InputError("hardware: this design has no gear to put on an axle.", "hardware")
    wheels, state = dict(train.wheels), train.states[0]
    for shaft in _axles(train):
        own = train.wheels_on(shaft)
        if not mounting_of(own).bore and not mounting_of(own).bearing:
            bore = hardware.pin_diameter or pin_diameter(0.7 * min(w.gear.root_radius for w in own))
            shape = "d" if shaft in (*state.inputs, *state.outputs) or len(own) > 1 else "round"
            for wheel in own:
                wheels[wheel.name] = replace(
                    wheel, mounting=replace(wheel.mounting, bore=bore, bore_shape=shape)
                )
    return replace(train, wheels=wheels)


def _extent(train: Train, parts: list[Part]) -> tuple[Point, Point]:
    """Center and size of a box around the gears. A rack counts across its length only."""
    shafts, corners = placements(train, pose(train)), []
    for part in parts:
        matrix = shafts[part.shaft] @ part.location
        points = np.concatenate([wall.stations[0].polygon for wall in part.body.walls])
        if train.slides(part.shaft):
            corners.append((points * (1, 0)) @ matrix[:2, :2].T + matrix[:2, 3])
        else:
            corners.append(matrix[:2, 3] + np.array([[-1], [1]]) * np.max(np.hypot(*points.T)))
    low, high = np.quantile(np.concatenate(corners), (0, 1), axis=0)
    (x, y), (length, width) = ((low + high) / 2).tolist(), (high - low).tolist()
    return (x, y), (length, width)


def _section(mounting: Mounting) -> Mounting:
    """The axle that goes with a bore. A key is not drawn."""
    if mounting.bearing:
        return Mounting(bore=bearing_size(mounting.bearing).bore)
    return replace(mounting, bore_shape="round") if mounting.bore_shape == "keyed" else mounting


def frame_parts(train: Train, hardware: HardwareSettings) -> list[Part]:
    fit, state, screw = train.fit, train.states[0], SCREWS[hardware.bolt or "M3"]
    parts = gear_parts(train) + loose_rings(train)
    spans = {
        s: [z for part in parts if part.shaft == s for z in part.body.levels] for s in train.shafts
    }
    thickness = hardware.plate_thickness or max(4.0, 3 * max(train.modules))
    floor = min(min(levels) for levels in spans.values() if levels) - hardware.axial_gap
    ceiling = max(max(levels) for levels in spans.values() if levels) + hardware.axial_gap
    plates = {"lower": (floor - thickness, floor), "upper": (ceiling, ceiling + thickness)}
    (x, y), (length, width) = _extent(train, parts)
    post = screw.clearance + fit.hole_allowance + 2 * WALL
    posts = [(x + a * length / 2, y + b * (width + post + 2) / 2) for a in (-1, 1) for b in (-1, 1)]
    outline = rectangle(length + post + 2, width + 2 * post + 4)
    walls = {
        side: [prism(outline, *heights, at=(x, y), name="plate")]
        for side, heights in plates.items()
    }
    for at in posts:
        size = screw.clearance + fit.hole_allowance
        walls["lower"] += [
            cylinder(post, floor, ceiling, at, "post"),
            hole(size, floor - thickness, ceiling, at, "bolt hole"),
        ]
        walls["upper"].append(hole(size, *plates["upper"], at, "bolt hole"))
    for shaft in _axles(train):
        at, section = train.shafts[shaft].position, _section(mounting_of(train.wheels_on(shaft)))
        reach = hardware.output_length * (shaft in (*state.inputs, *state.outputs))
        others = [
            min(spans[s]) for s in _axles(train) if s != shaft and train.shafts[s].position == at
        ]
        # An axle stops at its gear where another goes on along the same line.
        below, above = (any(side * (z - min(spans[shaft])) > 0 for z in others) for side in (-1, 1))
        out_below = above or (shaft in state.inputs and not below)
        bottom = min(spans[shaft]) if below else floor - thickness - reach * out_below
        top = max(spans[shaft]) if above else ceiling + thickness + reach * (not out_below)
        journal = 2 * bore_reach(section, fit) + fit.running_gap
        for side, stops in (("lower", below), ("upper", above)):
            walls[side] += [hole(journal, *plates[side], at, "journal")] * (not stops)
        rod = Body((prism(bore_outline(section, 0.0), bottom, top),))
        order = f"{section.bore_shape} shaft {section.bore:g} x {top - bottom:g} mm"
        parts.append(Part(name=f"{shaft}_axle", shaft=shaft, body=rod, role="steel", bought=order))
    parts += [
        Part(name=f"{side}_plate", shaft=FRAME, body=Body(tuple(walls[side])), role="carrier")
        for side in walls
    ]
    bolt = screw_length(ceiling - floor + 2 * thickness + screw.nut_height)
    parts += bought.screws("frame_bolt", FRAME, screw, ceiling + thickness, -bolt, posts)
    return parts + bought.nuts(
        "frame_nut", FRAME, screw, floor - thickness - screw.nut_height, posts
    )
