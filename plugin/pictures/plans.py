"""The gears seen along their axes: each plane of the train, and each mesh close up."""

from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from epicycle.assemblies.catalog.bearings import bearing_size
from epicycle.assemblies.catalog.bore_shapes import shape_of
from epicycle.assemblies.graph import Allowances, Mesh, MountedGear, Train
from epicycle.assemblies.graph.limits import has_outline
from epicycle.assemblies.graph.motion import placements, pose
from epicycle.assemblies.parts.gears import role_of
from epicycle.assemblies.parts.part import COLORS
from epicycle.assemblies.parts.rings import ring_radius
from epicycle.profiles import Gear
from epicycle.profiles.involute import Array
from epicycle.profiles.outline import circle, rotated
from epicycle.profiles.tooth import gear_outline

from .spots import Spot
from .svg import element, path_data, serialized

INK, ALARM = "#2b3138", "#d21f1f"


def color_of(train: Train, gear: MountedGear) -> str:
    if not gear.toothing.internal:
        return COLORS[role_of(train, gear.shaft)]
    rings = [other.group for other in train.distinct_gears if other.toothing.internal]
    return COLORS["second ring" if rings.index(gear.group) % 2 else "ring"]


def _loops(gear: MountedGear, allowances: Allowances, z: float) -> list[Array]:
    """Return the gear's outlines at height `z`, in its shaft's frame."""
    toothing, loops = gear.toothing, [gear.section(z)]
    tolerance = 0.02 * toothing.module
    if toothing.internal:
        outside = max(ring_radius(gear, allowances), toothing.module + gear.rim)
        loops.append(circle(2 * outside).polygon(tolerance))
    elif gear.mounting.bearing:
        loops.append(circle(bearing_size(gear.mounting.bearing).outside).polygon(tolerance))
    elif gear.mounting.bore:
        loops.append(shape_of(gear.mounting).outline(0.0).polygon(tolerance))
    return loops


def _look(gear: MountedGear) -> tuple[str, float]:
    """Return a key that is equal for copies of a gear that are drawn alike."""
    return gear.group, gear.clocking


def planes(train: Train) -> list[tuple[float, list[MountedGear]]]:
    """Return each height at which gears work, mm, with those gears. No axis may be tilted."""
    gears = train.gears.values()
    found: dict[frozenset[str], tuple[float, list[MountedGear]]] = {}
    for z in sorted({low + 1e-6 for gear in gears for low, _ in gear.spans}):
        within = [gear for gear in gears if any(low < z < high for low, high in gear.spans)]
        found[frozenset(gear.name for gear in within)] = (z, within)
    return [plane for names, plane in found.items() if not any(names < other for other in found)]


def framed(low: Array, high: Array, label: str) -> tuple[Element, Element]:
    """Return an SVG of the region from `low` to `high`, and a group in it whose Y points up."""
    width, height = high - low
    box = f"{low[0]:.3f} {-high[1]:.3f} {width:.3f} {height:.3f}"
    root = element("svg", viewBox=box, role="img", aria_label=label)
    pen = float(max(width, height) / 500)
    return root, element(
        "g", root, transform="scale(1,-1)", stroke=INK, stroke_width=pen, stroke_linejoin="round"
    )


def draw_spot(group: Element, x: float, y: float, r: float, pen: float) -> None:
    """Draw a ring of radius `r` around a fault."""
    element(
        "circle", group, cx=x, cy=y, r=r, fill="none", stroke=ALARM, stroke_width=pen, class_="spot"
    )


def _draw_dot(group: Element, gear: MountedGear) -> None:
    """Draw a dot by which the gear is seen to turn. A white one would look like a hole."""
    toothing = gear.toothing
    inset = min(1.3 * toothing.module, toothing.root_radius / 3)
    x = float(toothing.root_radius + (gear.rim / 2 if toothing.internal else -inset))
    radius = float(0.45 * toothing.module)
    element("circle", group, cx=x, r=radius, fill=INK, stroke="none", opacity=0.35)


def _transform(matrix: Array) -> str:
    return f"matrix({' '.join(f'{value:.6f}' for value in matrix[:2][:, [0, 1, 3]].T.ravel())})"


def plan(train: Train, z: float, gears: Sequence[MountedGear], spots: Sequence[Spot] = ()) -> str:
    """Draw one plane at rest. Each gear is a group with `data-shaft`, for a script to turn."""
    shafts = placements(train, pose(train))
    looks = {_look(gear): gear for gear in gears}
    loops = {look: _loops(gear, train.allowances, z) for look, gear in looks.items()}
    paths = {look: path_data(own) for look, own in loops.items()}
    placed = ((loop, shafts[gear.shaft]) for gear in gears for loop in loops[_look(gear)])
    points = np.concatenate([loop @ matrix[:2, :2].T + matrix[:2, 3] for loop, matrix in placed])
    for gear in gears:
        if (carrier := train.shafts[gear.shaft].carrier) in train.carriers:
            reach = np.hypot(*train.shafts[gear.shaft].position) + gear.toothing.tip_radius
            center = shafts[carrier][:2, 3]
            points = np.vstack([points, center - reach, center + reach])
    margin = 0.02 * np.max(np.ptp(points, axis=0))
    label = ", ".join(dict.fromkeys(gear.group for gear in gears))
    root, drawing = framed(points.min(axis=0) - margin, points.max(axis=0) + margin, label)
    drawing.set("data-heights", f"{min(g.bottom for g in gears)} {max(g.top for g in gears)}")
    for gear in sorted(gears, key=lambda gear: not gear.toothing.internal):
        place = _transform(shafts[gear.shaft])
        group = element("g", drawing, data_shaft=gear.shaft, data_gear=gear.name, transform=place)
        element("title", group, text=f"{gear.name}, {gear.teeth} teeth")
        data, color = paths[_look(gear)], color_of(train, gear)
        element("path", group, d=data, fill=color, fill_rule="evenodd", fill_opacity=0.92)
        if not train.slides(gear.shaft):
            _draw_dot(group, gear)
    axes = [train.shafts[gear.shaft] for gear in gears]
    planets = [axis for axis in axes if axis.carrier in train.carriers]
    for carrier in dict.fromkeys(axis.carrier for axis in axes):
        group = element(
            "g",
            drawing,
            data_shaft=carrier,
            transform=_transform(shafts[carrier]),
            stroke=COLORS["carrier"],
            stroke_linecap="round",
            opacity=0.85,
        )
        for x, y in (planet.position for planet in planets if planet.carrier == carrier):
            element("line", group, x2=x, y2=y, stroke_width=float(1.1 * margin))
    for x, y, height in spots:
        if any(gear.bottom <= height <= gear.top for gear in gears):
            draw_spot(drawing, x, y, float(3 * margin), float(margin / 2))
    return serialized(root)


def close_up(train: Train, mesh: Mesh) -> str:
    """Draw the teeth around the pitch point, with the line of action and the path of contact.

    Bevel gears are shown as their virtual spur gears. The first gear is below.
    """
    gears = train.mates(mesh)
    if not isinstance(gears[0].toothing, Gear):  # lobes touch all around, so show them whole
        return plan(train, train.face(mesh)[0], gears)
    pair = train.pair(mesh)
    pinion, wheel, module, angle = pair.pinion, pair.wheel, pair.pinion.module, pair.working_angle
    radius = pinion.pitch_radius * pair.pitch_scale
    start, end = pair.contact
    roll = pair.pitch_roll

    def on_line(at: float) -> Array:
        return np.array([(at - roll) * np.cos(angle), (at - roll) * np.sin(angle)])

    middle = on_line((start + end) / 2) if end > start else np.zeros(2)
    half = np.array([5.0, 3.1]) * module
    label = f"mesh of {gears[0].group} and {gears[1].group}"
    root, drawing = framed(middle - half, middle + half, label)
    centers = -radius, wheel.sign * pair.distance - radius
    for gear, mounted, center in zip((pinion, wheel), gears, centers, strict=True):
        facing = np.pi / 2 if gear is pinion or gear.internal else -np.pi / 2 + np.pi / gear.teeth
        seen = float(np.arctan2(middle[1] - center, middle[0]))
        points = _some_teeth(gear, facing, seen)
        if points is not None:
            depth = min(12 * module / gear.root_radius, 9.0 if gear.internal else 1.0)
            back = points[::-1] * (1 - gear.sign * depth)
            whole = gear.teeth <= 13 and not gear.internal
            loop = np.vstack([points] if whole else [points, back]) + np.array([0.0, center])
            color = color_of(train, mounted)
            element("path", drawing, d=path_data([loop]), fill=color, fill_opacity=0.85)

    def draw_stretch(first: float, last: float, **style: Any) -> None:
        (x1, y1), (x2, y2) = on_line(first).tolist(), on_line(last).tolist()
        element("line", drawing, x1=x1, y1=y1, x2=x2, y2=y2, **style)

    draw_stretch(start - 20 * module, end + 20 * module, stroke_dasharray=float(module / 6))
    pen = float(module / 14)
    draw_stretch(start, max(start, end), stroke=ALARM, stroke_width=pen, stroke_linecap="round")
    element("circle", drawing, r=float(module / 11), fill="white")
    return serialized(root)


def _some_teeth(gear: Gear, lobe: float, around: float) -> Array | None:
    """Return up to 13 pitches near the angle `around`, with a lobe at the angle `lobe`, radians."""
    if not has_outline(gear):
        return None
    outline, pitch = gear_outline(gear), 2 * np.pi / gear.teeth
    period, count = outline.period(outline.shares(gear.module / 500)), min(13, int(gear.teeth))
    nearest = round(((around - lobe + np.pi) % (2 * np.pi) - np.pi) / pitch)
    turns = lobe + pitch * (nearest + np.arange(count)[:, None] - count // 2)
    return rotated(period, turns).reshape(-1, 2)
