"""The engineer's diagrams: schematic, velocity (Kutzbach), lever, and power flow."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from epicycle.assemblies.analysis.states import StateAnalysis, stage_names
from epicycle.assemblies.graph import FRAME, Mesh, State, Train, Wheel
from epicycle.assemblies.graph.motion import Motion

from .plans import INK
from .svg import element, serialized

WIDTH, HEIGHT = 420, 260
FAINT = "#aab1b9"
PALETTE = ("#c98a00", "#2f7bbf", "#3f8f3a", "#6b7480", "#8a63b8", "#d1622b", "#1f9482", "#c2477f")


def _canvas(label: str, width: float = WIDTH, height: float = HEIGHT) -> Element:
    return element(
        "svg",
        viewBox=f"0 0 {width:g} {height:g}",
        role="img",
        aria_label=label,
        font_size=12,
        font_family="sans-serif",
        fill=INK,
    )


def _line(
    root: Element,
    *points: tuple[float, float],
    color: str = INK,
    width: float = 2,
    dashed: bool = False,
) -> None:
    course = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    element(
        "polyline",
        root,
        points=course,
        fill="none",
        stroke=color,
        stroke_width=width,
        stroke_dasharray="4 3" if dashed else "none",
    )


def _label(
    root: Element, x: float, y: float, text: str, color: str = INK, anchor: str = "middle"
) -> None:
    element(
        "text",
        root,
        text=text,
        x=round(x, 1),
        y=round(y, 1),
        fill=color,
        text_anchor=anchor,
        stroke="white",
        stroke_width=3,
        paint_order="stroke",
    )


def _colors(train: Train) -> dict[str, str]:
    """A color for each shaft: the one that its gear has elsewhere, while that is free."""
    chosen: dict[str, str] = {}
    for name, shaft in train.shafts.items():
        wheels = train.wheels_on(name)
        usual = 2 if name in train.carriers or not wheels else int(shaft.carrier != FRAME)
        usual = 3 if wheels and wheels[0].gear.internal else usual
        free = [
            color
            for color in (PALETTE[usual], *PALETTE[4:], *PALETTE)
            if color not in chosen.values()
        ]
        chosen.setdefault(shaft.group, free[0] if free else PALETTE[len(chosen) % len(PALETTE)])
    return {name: chosen[shaft.group] for name, shaft in train.shafts.items()}


def _stages(train: Train) -> dict[str, list[Mesh]]:
    """The distinct meshes of each set that has one carrier."""
    stages: dict[str, list[Mesh]] = {}
    names = stage_names(train)
    for mesh in train.distinct_meshes:
        stages.setdefault(names[train.mates(mesh)[0].stage], []).append(mesh)
    return {
        name: meshes
        for name, meshes in stages.items()
        if len({mesh.carrier for mesh in meshes}) == 1
    }


def schematic(train: Train) -> str:
    """Half of the train cut along its axis: a bar for each gear, in the color of its shaft."""
    wheels, colors = train.distinct_wheels, _colors(train)
    columns = sorted({round(low, 6) for wheel in wheels for low, _ in wheel.spans})
    width = max(WIDTH, 135 * len(columns) + 60)

    def extent(wheel: Wheel) -> tuple[float, float, float]:
        """Heights of its axis, and of the two ends of its bar."""
        axis, radius = (
            float(np.hypot(*train.shafts[wheel.shaft].position)),
            float(wheel.gear.pitch_radius),
        )
        if train.slides(wheel.shaft):
            return axis - radius, axis - radius, axis - radius + 2 * wheel.gear.module
        return (
            (axis, axis + radius, axis + 1.12 * radius)
            if wheel.gear.internal
            else (axis, axis - radius * bool(axis), axis + radius)
        )

    scale, floor = (HEIGHT - 60) / max(extent(wheel)[2] for wheel in wheels), HEIGHT - 30
    root = _canvas("schematic", width)
    _line(root, (10, floor), (width - 10, floor), color=FAINT, width=1, dashed=True)
    places = {
        column: width / 2 + 135 * (index - (len(columns) - 1) / 2)
        for index, column in enumerate(columns)
    }
    held = {shaft for shaft in train.shafts if all(shaft in state.hold for state in train.states)}
    for shaft in dict.fromkeys(wheel.shaft for wheel in wheels):
        own, carrier = (
            [wheel for wheel in wheels if wheel.shaft == shaft],
            train.shafts[shaft].carrier,
        )
        columns_of = [places[round(low, 6)] for wheel in own for low, _ in wheel.spans]
        axis = floor - scale * extent(own[0])[0]
        for wheel in own:
            low, high = (floor - scale * height for height in extent(wheel)[1:])
            for x in (places[round(start, 6)] for start, _ in wheel.spans):
                _line(root, (x, low), (x, high), color=colors[shaft], width=3)
                for y in (
                    (low,)
                    if wheel.gear.internal
                    else (high,)
                    if low == floor
                    else (low + -1.5, high + 1.5)
                ):
                    _line(root, (x - 9, y), (x + 9, y), color=colors[shaft])
            name = train.shafts[shaft].group
            text = f"{name}, {wheel.teeth}{' (held)' * (shaft in held)}"
            _label(
                root,
                x if wheel.gear.internal else x + 7,
                high - 5 if wheel.gear.internal else (min(low, axis) + high) / 2 + 4,
                text if carrier == FRAME else str(wheel.teeth),
                colors[shaft],
                "middle" if wheel.gear.internal else "start",
            )
        if not own[0].gear.internal:
            left, right = min(columns_of) - 14, max(columns_of) + 14
            _line(root, (left, axis), (right, axis), color=colors[shaft], width=3)
        if carrier != FRAME:
            x = min(columns_of) - 30
            _line(root, (x + 16, axis), (x, axis), (x, floor - 6), color=colors[carrier])
            _label(root, x, floor + 16, carrier + " (held)" * (carrier in held), colors[carrier])
    return serialized(root)


def velocity_diagrams(train: Train, state: StateAnalysis) -> dict[str, str]:
    """Kutzbach: along a radius, each body's speed is a straight line. Meshing lines cross at the
    pitch point."""
    drawn, colors = {}, _colors(train)
    for name, meshes in _stages(train).items():
        wheels = [wheel for mesh in meshes for wheel in train.mates(mesh)]
        speeds, carrier = {**state.speeds, FRAME: 0.0}, meshes[0].carrier
        if (
            not all(mesh.parallel for mesh in meshes)
            or any(train.slides(w.shaft) or speeds.get(w.shaft) is None for w in wheels)
            or speeds.get(carrier) is None
        ):
            continue
        # Axes are unfolded into one line, as if each gear stood straight outside the last.
        axes = {wheels[0].shaft: float(np.hypot(*train.seat(wheels[0], carrier).position))}
        lines: dict[str, list[float]] = {}
        for mesh in meshes * 2:
            (first, second), pair = train.mates(mesh), train.pair(mesh)
            if first.shaft not in axes and second.shaft not in axes:
                continue
            if second.gear.internal:
                axes.setdefault(second.shaft, axes.get(first.shaft, 0.0) - pair.distance)
            for wheel, mate in ((first, second), (second, first)):
                central = train.seat(wheel, carrier).position == (0.0, 0.0)
                axes.setdefault(
                    wheel.shaft, 0.0 if central else axes.get(mate.shaft, 0.0) + pair.distance
                )
            outward = np.sign(axes[second.shaft] - axes[first.shaft]) * second.gear.sign
            for wheel in (first, second):
                lines.setdefault(wheel.shaft, [axes[wheel.shaft]]).append(
                    axes[first.shaft] + outward * train.engagement(mesh).contacts()[0].radius
                )
        if carrier != FRAME:
            lines[carrier], axes[carrier] = [0.0, max(axes.values())], 0.0
        courses = {}
        for shaft, radii in lines.items():
            carried, own = (speeds[carrier] or 0) * axes[shaft], speeds[shaft] or 0
            courses[shaft] = [(carried + own * (at - axes[shaft]), at) for at in sorted(set(radii))]
        labels = {shaft: train.shafts[shaft].group for shaft in courses}
        drawn[name] = _plot(f"velocity diagram of {name}", courses, colors, labels)
    return drawn


def _plot(
    title: str,
    courses: Mapping[str, Sequence[tuple[float, float]]],
    colors: Mapping[str, str],
    labels: Mapping[str, str],
) -> str:
    points = np.array([(0.0, 0.0), *(point for course in courses.values() for point in course)])
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-12)

    def at(speed: float, radius: float) -> tuple[float, float]:
        return 40 + (speed - low[0]) / size[0] * (WIDTH - 170), HEIGHT - 35 - (
            radius - low[1]
        ) / size[1] * (HEIGHT - 60)

    root = _canvas(title)
    _line(root, at(0, low[1]), at(0, low[1] + size[1]), color=FAINT, width=1)
    _line(root, at(low[0], 0), at(low[0] + size[0], 0), color=FAINT, width=1, dashed=True)
    _label(root, WIDTH / 2 - 45, HEIGHT - 10, "speed along the circle → (radius upward)", "#6b7480")
    for index, (shaft, course) in enumerate(courses.items()):
        _line(root, *(at(*point) for point in course), color=colors[shaft])
        for x, y in (at(*point) for point in course):
            element("circle", root, cx=round(x, 1), cy=round(y, 1), r=3, fill=colors[shaft])
        _label(root, WIDTH - 112, 30 + 17 * index, labels[shaft], colors[shaft], "start")
    return serialized(root)


def lever_diagrams(train: Train, state: StateAnalysis) -> dict[str, str]:
    """Each central member stands on a lever by its ratio, so that all their speeds lie on one
    line."""
    drawn, colors = {}, _colors(train)
    for name, meshes in _stages(train).items():
        carrier = meshes[0].carrier
        shafts = dict.fromkeys(wheel.shaft for mesh in meshes for wheel in train.mates(mesh))
        members = [shaft for shaft in shafts if train.shafts[shaft].carrier != carrier]
        if (
            carrier == FRAME
            or len(members) < 2
            or any(state.speeds.get(shaft) is None for shaft in (*members, carrier))
        ):
            continue
        held = Motion(
            replace(train, meshes=tuple(meshes), couplings=()),
            State(inputs=(members[0],), hold=(carrier,)),
        ).rates({members[0]: 1.0})
        places = {shaft: -float(held[shaft]) for shaft in (*members, carrier)}
        speeds = {shaft: state.speeds[shaft] or 0.0 for shaft in places}
        left, span = min(places.values()), np.ptp(list(places.values()))
        low, rise = min(0, *speeds.values()), np.ptp([0, *speeds.values()]) or 1.0
        points = {
            s: (
                55 + (places[s] - left) / span * (WIDTH - 110),
                HEIGHT - 70 - (speeds[s] - low) / rise * (HEIGHT - 105),
            )
            for s in sorted(places, key=places.__getitem__)
        }
        root, zero = _canvas(f"lever diagram of {name}"), HEIGHT - 70 + low / rise * (HEIGHT - 105)
        _line(root, (25, zero), (WIDTH - 25, zero), color=FAINT, width=1)
        _line(root, *points.values())
        for index, (shaft, (x, y)) in enumerate(points.items()):
            row = HEIGHT - 42 + 15 * (index % 3)
            _line(root, (x, 20), (x, row - 11), color=colors[shaft], width=1, dashed=True)
            element("circle", root, cx=round(x, 1), cy=round(y, 1), r=4.5, fill=colors[shaft])
            anchor = "middle" if 90 < x < WIDTH - 90 else "start" if x <= 90 else "end"
            _label(root, x, row, f"{shaft} {speeds[shaft]:.4g}", colors[shaft], anchor)
        drawn[name] = serialized(root)
    return drawn


def power_flow(train: Train, state: StateAnalysis) -> str | None:
    """Shafts above, sets of gears below, and arrows in percent of the power put in."""
    supplied = sum(power for power in state.powers.values() if power > 0)
    flows = {
        (s, name): p / supplied
        for name, flow in state.branches.items()
        for s, p in flow.items()
        if supplied and abs(p) > 1e-9 * supplied
    }
    if not flows:
        return None
    shafts, sets = (
        list(dict.fromkeys((*state.inputs, *(shaft for shaft, _ in flows), *state.outputs))),
        list(dict.fromkeys(name for _, name in flows)),
    )
    width, colors = max(WIDTH, 110 * max(len(shafts), len(sets))), _colors(train)
    root = _canvas("power flow", width)
    above, below = (
        {name: width * (index + 0.5) / len(row) for index, name in enumerate(row)}
        for row in (shafts, sets)
    )

    def arrow(start: complex, end: complex, share: float, color: str) -> None:
        start, end = (start, end) if share > 0 else (end, start)
        thickness, way = 1.5 + 5 * min(abs(share), 2), (end - start) / abs(end - start)
        neck = end - way * (8 + thickness)
        _line(root, (start.real, start.imag), (neck.real, neck.imag), color=color, width=thickness)
        head = (end, neck + way * 1j * (3 + thickness), neck - way * 1j * (3 + thickness))
        corners = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in head)
        element("polygon", root, points=corners, fill=color)
        middle = start + 0.38 * (end - start)
        _label(root, middle.real + 9, middle.imag + 4, f"{abs(share):.0%}", anchor="start")

    for (shaft, name), share in flows.items():
        end = complex(below[name] + (above[shaft] - below[name]) / 6, 208)
        arrow(complex(above[shaft], 88), end, share, colors[shaft])
    for port, power in state.powers.items():
        if abs(power) > 1e-9 * supplied:
            arrow(
                complex(above[port], 12), complex(above[port], 62), power / supplied, colors[port]
            )
    for first, second in (pair for pair in state.join if above.keys() >= set(pair)):
        ends = above[first], above[second]
        left, right = (end + 9 for end in ends)
        _line(root, (left, 66), (left, 4), (right, 4), (right, 66), width=1, dashed=True)
        _label(root, ends[1] + 5, 18, "clutch", anchor="end")
    for shaft, x in above.items():
        _label(root, x, 79, shaft, colors[shaft])
    for name, x in below.items():
        element(
            "rect", root, x=x - 48, y=212, width=96, height=28, rx=5, fill="#eef1f4", stroke=FAINT
        )
        element(
            "text", root, text=name if len(name) < 15 else "gears", x=x, y=230, text_anchor="middle"
        )
    return serialized(root)
