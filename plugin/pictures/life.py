"""The torque that a train carries against its life, on logarithmic axes."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, floor, log10

from epicycle.assemblies.analysis.datasheet import Datasheet

from .pen import FAINT, GRID, HEIGHT, PALETTE, WIDTH, canvas, draw_label, draw_line
from .svg import element, serialized

LEFT, RIGHT, TOP, BOTTOM = 46, WIDTH - 22, 22, HEIGHT - 36
DECADES = 7
"""How many powers of ten of life are shown."""
CURVE, ALARM = PALETTE[1], "#c0392b"


def _axis(ends: Sequence[float], start: float, stop: float) -> Callable[[float], float]:
    low, high = map(log10, ends)
    return lambda value: start + (stop - start) * (log10(value) - low) / (high - low)


def _ticks(low: float, high: float, steps: Sequence[int]) -> Iterator[float]:
    for power in range(floor(log10(low)), ceil(log10(high)) + 1):
        yield from (
            s * 10.0**power for s in steps if 0.999 * low <= s * 10.0**power <= 1.001 * high
        )


def _hours(power_of_ten: float) -> str:
    """Return a life as a label that is short enough for its place."""
    raised = str(round(log10(power_of_ten))).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{power_of_ten:g}" if 5e-4 < power_of_ten < 5e4 else f"10{raised}"


def _shown(curve: Sequence[tuple[float, float]], start: float) -> list[tuple[float, float]]:
    """Return the curve from the life `start` on. It is straight between its points."""
    later = [point for point in curve if point[0] > start]
    hours, torque = next((p for p in curve[::-1] if p[0] <= start), (start, later[0][1]))
    way = log10(start / hours) / log10(later[0][0] / hours)
    return [(start, torque * (later[0][1] / torque) ** way), *later]


def life_chart(sheet: Datasheet, unit: str) -> str | None:
    """Draw the datasheet's curve of life, with its rated point and the user's load."""
    if not (sheet.life_curve and sheet.life and sheet.torque and sheet.peak_torque):
        return None
    last = 10.0 ** ceil(log10(sheet.life_curve[-1][0]) - 1e-9)
    lives = last / 10**DECADES, last
    curve = _shown(sheet.life_curve, lives[0])
    torques = [sheet.peak_torque, curve[-1][1], *filter(None, [sheet.load])]
    ends = min(torques) / 1.6, max(torques) * 1.6
    x, y = _axis(lives, LEFT, RIGHT), _axis(ends, BOTTOM, TOP)
    root = canvas("Torque against life")
    for hours in _ticks(*lives, (1,)):
        draw_line(root, (x(hours), TOP), (x(hours), BOTTOM), color=GRID, width=1)
        draw_label(root, x(hours), BOTTOM + 14, _hours(hours))
    for torque in _ticks(*ends, (1, 2, 5) if ends[1] < 1000 * ends[0] else (1,)):
        draw_line(root, (LEFT, y(torque)), (RIGHT, y(torque)), color=GRID, width=1)
        draw_label(root, LEFT - 4, y(torque) + 4, f"{torque:g}", anchor="end")
    draw_label(root, (LEFT + RIGHT) / 2, HEIGHT - 5, "life, h")
    draw_label(root, 4, 12, f"{unit} at the output", anchor="start")
    peak = y(sheet.peak_torque)
    draw_line(root, (LEFT, peak), (RIGHT, peak), color=FAINT, width=1, dashed=True)
    draw_label(root, RIGHT, peak - 4, "peak", anchor="end")
    draw_line(root, *((x(hours), y(torque)) for hours, torque in curve), color=CURVE)
    marks = [("rated", sheet.torque, CURVE)]
    if sheet.load:
        marks.append(("your load", sheet.load, PALETTE[2] if sheet.load <= sheet.torque else ALARM))
    for (name, torque, color), side in zip(
        sorted(marks, key=lambda m: -m[1]), (-1, 1), strict=False
    ):
        at = round(x(sheet.life), 1), round(y(torque), 1)
        element("circle", root, cx=at[0], cy=at[1], r=4, fill=color)
        draw_label(
            root,
            at[0] - 6 * side,
            at[1] + 4 + 11 * side,
            name,
            color,
            "end" if side > 0 else "start",
        )
    return serialized(root)
