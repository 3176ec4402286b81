"""The kinematic schematic: half a section, in lines."""

import numpy as np

from epicycle.assemblies.graph import FRAME, MountedGear, Train

from .pen import FAINT, HEIGHT, WIDTH, canvas, draw_label, draw_line, shaft_colors
from .svg import serialized


def schematic(train: Train) -> str:
    """Draw half of the train cut along its axis: a bar for each gear, in its shaft's color."""
    gears, colors = train.distinct_gears, shaft_colors(train)
    columns = sorted({round(low, 6) for gear in gears for low, _ in gear.spans})
    width = max(WIDTH, 135 * len(columns) + 60)

    def extent(gear: MountedGear) -> tuple[float, float, float]:
        """Return the heights of the gear's axis and of the two ends of its bar, mm."""
        axis = float(np.hypot(*train.shafts[gear.shaft].position))
        radius = float(gear.toothing.pitch_radius)
        if train.slides(gear.shaft):
            return axis - radius, axis - radius, axis - radius + 2 * gear.toothing.module
        if gear.toothing.internal:
            return axis, axis + radius, axis + 1.12 * radius
        return axis, axis - radius * bool(axis), axis + radius

    scale, floor = (HEIGHT - 60) / max(extent(gear)[2] for gear in gears), HEIGHT - 30
    root = canvas("schematic", width)
    draw_line(root, (10, floor), (width - 10, floor), color=FAINT, width=1, dashed=True)
    places = {
        column: width / 2 + 135 * (index - (len(columns) - 1) / 2)
        for index, column in enumerate(columns)
    }
    held = {shaft for shaft in train.shafts if all(shaft in state.hold for state in train.states)}
    for shaft in dict.fromkeys(gear.shaft for gear in gears):
        own = [gear for gear in gears if gear.shaft == shaft]
        carrier, color = train.shafts[shaft].carrier, colors[shaft]
        columns_of = [places[round(low, 6)] for gear in own for low, _ in gear.spans]
        axis = floor - scale * extent(own[0])[0]
        for gear in own:
            low, high = (floor - scale * height for height in extent(gear)[1:])
            tips = [high] if low == floor else [low - 1.5, high + 1.5]
            for x in (places[round(start, 6)] for start, _ in gear.spans):
                draw_line(root, (x, low), (x, high), color=color, width=3)
                for y in [low] if gear.toothing.internal else tips:
                    draw_line(root, (x - 9, y), (x + 9, y), color=color)
            named = f"{train.shafts[shaft].group}, {gear.teeth}{' (held)' * (shaft in held)}"
            text = named if carrier == FRAME else str(gear.teeth)
            if gear.toothing.internal:
                draw_label(root, x, high - 5, text, color)
            else:
                draw_label(root, x + 7, (min(low, axis) + high) / 2 + 4, text, color, "start")
        if not own[0].toothing.internal:
            left, right = min(columns_of) - 14, max(columns_of) + 14
            draw_line(root, (left, axis), (right, axis), color=color, width=3)
        if carrier != FRAME:
            x = min(columns_of) - 30
            draw_line(root, (x + 16, axis), (x, axis), (x, floor - 6), color=colors[carrier])
            text = carrier + " (held)" * (carrier in held)
            draw_label(root, x, floor + 16, text, colors[carrier])
    return serialized(root)
