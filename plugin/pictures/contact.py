"""A mesh under load: its transmission error through a pitch, and the pattern on its flank."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .pen import FAINT, GRID, HEIGHT, PALETTE, WIDTH, canvas, draw_label, draw_line
from .svg import element, serialized

if TYPE_CHECKING:
    from epicycle.assemblies.analysis.contact.loaded import MeshContact

LEFT, RIGHT, TOP, BOTTOM = 46, WIDTH - 22, 24, HEIGHT - 36
SHADES = "#fdf0c2", "#fbdc8a", "#f9bf5c", "#f59b3c", "#ea7029", "#d5451f", "#ad2119", "#780d16"
"""The colors of pressure, in even steps up to the highest."""


def error_chart(contact: MeshContact) -> str:
    """Draw the error about its mean, beside that of plain flanks if the teeth are modified."""
    curves = [np.append(curve, curve[0]) - curve.mean() for curve in contact.curves]
    reach = max(1.15 * max(abs(curve).max() for curve in curves), 0.1)
    step = next(s * 10.0**p for p in range(-2, 6) for s in (1, 2, 5) if s * 10.0**p > reach / 3)
    root = canvas("Transmission error")

    def height(error: float) -> float:
        return float((TOP + BOTTOM) / 2 - error / reach * (BOTTOM - TOP) / 2)

    for tick in np.arange(-(reach // step), reach // step + 1) * step:
        draw_line(root, (LEFT, height(tick)), (RIGHT, height(tick)), color=GRID, width=1)
        draw_label(root, LEFT - 4, height(tick) + 4, f"{tick + 0.0:.3g}", anchor="end")
    for share in (0, 0.25, 0.5, 0.75, 1):
        draw_label(root, LEFT + share * (RIGHT - LEFT), BOTTOM + 14, f"{share:g}")
    draw_label(root, (LEFT + RIGHT) / 2, HEIGHT - 5, "pitches turned")
    draw_label(root, 4, 12, "µm of lag", anchor="start")
    for curve, color in list(zip(curves, (PALETTE[1], FAINT), strict=False))[::-1]:
        across = np.linspace(LEFT, RIGHT, len(curve)).tolist()
        draw_line(
            root, *zip(across, map(height, curve), strict=True), color=color, dashed=color == FAINT
        )
    if curves[1:]:
        draw_label(root, RIGHT, 12, "dashed: with plain flanks", PALETTE[3], "end")
    return serialized(root)


def pattern_chart(contact: MeshContact) -> str:
    """Draw the highest pressure that each place on the first gear's working flank sees."""
    root, (rows, slices) = canvas("Contact pattern"), contact.pattern.shape
    wide, high = (RIGHT - LEFT) / slices, (BOTTOM - TOP - 6) / rows
    shades = np.ceil(len(SHADES) * contact.pattern / contact.peak_pressure).astype(int)
    cell = f"h{wide + 0.2:.1f}v{-high - 0.2:.1f}h{-wide - 0.2:.1f}z"
    for number, color in enumerate(SHADES, 1):
        places = np.argwhere(shades == number)[:, ::-1] * (wide, -high) + (LEFT, BOTTOM)
        cells = "".join(f"M{x:.1f} {y:.1f}{cell}" for x, y in places)
        element("path", root, d=cells, fill=color)
        element("rect", root, x=RIGHT - 200 + 14 * number, y=4, width=14, height=12, fill=color)
    draw_label(root, RIGHT - 190, 14, "0", anchor="end")
    draw_label(root, RIGHT - 70, 14, f"{contact.peak_pressure:.0f} MPa", anchor="start")
    corners = (LEFT, BOTTOM), (RIGHT, BOTTOM), (RIGHT, TOP + 6), (LEFT, TOP + 6), (LEFT, BOTTOM)
    draw_line(root, *corners, width=1)
    draw_label(root, LEFT - 4, TOP + 16, "tip", anchor="end")
    draw_label(root, LEFT - 4, BOTTOM - 2, "root", anchor="end")
    draw_label(root, (LEFT + RIGHT) / 2, BOTTOM + 16, "the face, from its bottom to its top")
    return serialized(root)
