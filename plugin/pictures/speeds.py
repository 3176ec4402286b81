"""Speeds as diagrams: the velocity plan (Kutzbach), and the lever."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.graph import FRAME, State, Train
from epicycle.assemblies.graph.motion import Motion

from .pen import FAINT, HEIGHT, WIDTH, canvas, draw_label, draw_line, shaft_colors, stage_meshes
from .svg import element, serialized


def velocity_diagrams(train: Train, state: StateAnalysis) -> dict[str, str]:
    """Draw each stage's Kutzbach plan: along a radius, each body's speed is a straight line, and
    the lines of meshing gears cross at the pitch point."""
    drawn = {}
    for name, meshes in stage_meshes(train).items():
        gears = [gear for mesh in meshes for gear in train.mates(mesh)]
        speeds, carrier = {**state.speeds, FRAME: 0.0}, meshes[0].carrier
        if (
            not all(mesh.parallel for mesh in meshes)
            or any(train.slides(g.shaft) or speeds.get(g.shaft) is None for g in gears)
            or speeds.get(carrier) is None
        ):
            continue
        # Axes are unfolded into one line, as if each gear stood straight outside the last.
        axes = {gears[0].shaft: float(np.hypot(*train.seat(gears[0], carrier).position))}
        lines: dict[str, list[float]] = {}
        for mesh in meshes * 2:
            (first, second), apart = train.mates(mesh), train.geometry(mesh).spacing
            if first.shaft not in axes and second.shaft not in axes:
                continue
            if second.toothing.internal:
                axes.setdefault(second.shaft, axes.get(first.shaft, 0.0) - apart)
            for gear, mate in ((first, second), (second, first)):
                central = train.seat(gear, carrier).position == (0.0, 0.0)
                axes.setdefault(gear.shaft, 0.0 if central else axes.get(mate.shaft, 0.0) + apart)
            outward = np.sign(axes[second.shaft] - axes[first.shaft]) * second.toothing.sign
            pitch_point = axes[first.shaft] + outward * train.geometry(mesh).contacts()[0].radius
            for gear in (first, second):
                lines.setdefault(gear.shaft, [axes[gear.shaft]]).append(pitch_point)
        if carrier != FRAME:
            lines[carrier], axes[carrier] = [0.0, max(axes.values())], 0.0
        courses = {}
        for shaft, radii in lines.items():
            carried, own = (speeds[carrier] or 0) * axes[shaft], speeds[shaft] or 0
            courses[shaft] = [(carried + own * (at - axes[shaft]), at) for at in sorted(set(radii))]
        drawn[name] = _plot(train, f"velocity diagram of {name}", courses)
    return drawn


def _plot(train: Train, title: str, courses: Mapping[str, Sequence[tuple[float, float]]]) -> str:
    points = np.array([(0.0, 0.0), *(point for course in courses.values() for point in course)])
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-12)

    def at(speed: float, radius: float) -> tuple[float, float]:
        x = 40 + (speed - low[0]) / size[0] * (WIDTH - 170)
        y = HEIGHT - 35 - (radius - low[1]) / size[1] * (HEIGHT - 60)
        return x, y

    root, colors = canvas(title), shaft_colors(train)
    draw_line(root, at(0, low[1]), at(0, low[1] + size[1]), color=FAINT, width=1)
    draw_line(root, at(low[0], 0), at(low[0] + size[0], 0), color=FAINT, width=1, dashed=True)
    caption = "speed along the circle → (radius upward)"
    draw_label(root, WIDTH / 2 - 45, HEIGHT - 10, caption, "#6b7480")
    for index, (shaft, course) in enumerate(courses.items()):
        line, color = [at(*point) for point in course], colors[shaft]
        draw_line(root, *line, color=color)
        for x, y in line:
            element("circle", root, cx=round(x, 1), cy=round(y, 1), r=3, fill=color)
        draw_label(root, WIDTH - 112, 30 + 17 * index, train.shafts[shaft].group, color, "start")
    return serialized(root)


def lever_diagrams(train: Train, state: StateAnalysis) -> dict[str, str]:
    """Draw each stage's lever: central members are spaced so that their speeds lie on a line."""
    drawn, colors = {}, shaft_colors(train)
    for name, meshes in stage_meshes(train).items():
        carrier = meshes[0].carrier
        shafts = dict.fromkeys(gear.shaft for mesh in meshes for gear in train.mates(mesh))
        members = [shaft for shaft in shafts if train.shafts[shaft].carrier != carrier]
        is_free = any(state.speeds.get(shaft) is None for shaft in (*members, carrier))
        if carrier == FRAME or len(members) < 2 or is_free:
            continue
        stage = replace(train, meshes=tuple(meshes), couplings=())
        held = Motion(stage, State(inputs=(members[0],), hold=(carrier,))).rates({members[0]: 1.0})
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
        root, zero = canvas(f"lever diagram of {name}"), HEIGHT - 70 + low / rise * (HEIGHT - 105)
        draw_line(root, (25, zero), (WIDTH - 25, zero), color=FAINT, width=1)
        draw_line(root, *points.values())
        for index, (shaft, (x, y)) in enumerate(points.items()):
            row = HEIGHT - 42 + 15 * (index % 3)
            draw_line(root, (x, 20), (x, row - 11), color=colors[shaft], width=1, dashed=True)
            element("circle", root, cx=round(x, 1), cy=round(y, 1), r=4.5, fill=colors[shaft])
            anchor = "middle" if 90 < x < WIDTH - 90 else "start" if x <= 90 else "end"
            draw_label(root, x, row, f"{shaft} {speeds[shaft]:.4g}", colors[shaft], anchor)
        drawn[name] = serialized(root)
    return drawn
