"""The size of a search's results against the torque that they carry."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, floor, log10

from .pen import GRID, HEIGHT, PALETTE, WIDTH, canvas, draw_label, draw_line
from .svg import element, serialized

LEFT, RIGHT, TOP, BOTTOM = 46, WIDTH - 16, 24, HEIGHT - 36
RADIUS = 9


def _ticks(most: float) -> list[float]:
    """Return about five round values from zero to beyond `most`."""
    decade = 10.0 ** floor(log10(most / 5))
    step = next(decade * each for each in (1, 2, 5, 10) if most / (decade * each) <= 6)
    return [step * count for count in range(ceil(1.05 * most / step) + 1)]


def _axis(ticks: Sequence[float], start: float, stop: float) -> Callable[[float], float]:
    return lambda value: start + (stop - start) * value / ticks[-1]


def _label_places(dots: Sequence[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Yield a place for each dot's number: on the dot, or above those that would hide it."""
    taken: list[tuple[float, float]] = []
    for x, y in dots:
        while any(abs(complex(x - u, y - v)) < 2 * RADIUS for u, v in taken):
            x, y = (x, y - RADIUS) if y > TOP + RADIUS else (x - RADIUS, y)
        taken.append((x, y))
        yield x, y


def trade_off_chart(points: Sequence[tuple[float, float]], title: str) -> str:
    """Draw numbered dots, each a volume in cm³ and a figure that has this title."""
    across, up = (_ticks(max(values) or 1.0) for values in zip(*points, strict=True))
    x, y = _axis(across, LEFT, RIGHT), _axis(up, BOTTOM, TOP)
    root = canvas(f"Size against {title}")
    for volume in across:
        draw_line(root, (x(volume), TOP), (x(volume), BOTTOM), color=GRID, width=1)
        draw_label(root, x(volume), BOTTOM + 14, f"{volume:g}")
    for value in up:
        draw_line(root, (LEFT, y(value)), (RIGHT, y(value)), color=GRID, width=1)
        draw_label(root, LEFT - 4, y(value) + 4, f"{value:g}", anchor="end")
    draw_label(root, (LEFT + RIGHT) / 2, HEIGHT - 5, "size: the cylinder around it, cm³")
    draw_label(root, 4, 12, title, anchor="start")
    dots = [(x(volume), y(value)) for volume, value in points]
    for index, (dot, place) in enumerate(zip(dots, _label_places(dots), strict=True)):
        group = element("g", root, data_result=index, fill=PALETTE[1])
        draw_line(group, dot, place, color=PALETTE[1], width=1)
        element("circle", group, cx=dot[0], cy=dot[1], r=2.5, class_="dot")
        element("circle", group, cx=place[0], cy=place[1], r=RADIUS)
        number = {"x": place[0], "y": place[1] + 4, "fill": "white", "text_anchor": "middle"}
        element("text", group, str(index + 1), **number)
    return serialized(root)
