"""What the diagrams share: a canvas, lines, labels and colors."""

from xml.etree.ElementTree import Element

from epicycle.assemblies.analysis.states import stage_names
from epicycle.assemblies.graph import FRAME, Mesh, Train

from .plans import INK
from .svg import element

WIDTH, HEIGHT = 420, 260
FAINT, GRID = "#aab1b9", "#e3e6ea"
PALETTE = ("#c98a00", "#2f7bbf", "#3f8f3a", "#6b7480", "#8a63b8", "#d1622b", "#1f9482", "#c2477f")
"""The colors of a sun, a planet, a carrier and a ring, and then four spare ones."""


def canvas(label: str, width: float = WIDTH) -> Element:
    return element(
        "svg",
        viewBox=f"0 0 {width:g} {HEIGHT:g}",
        role="img",
        aria_label=label,
        font_size=12,
        font_family="sans-serif",
        fill=INK,
    )


def draw_line(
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


def draw_label(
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


def shaft_colors(train: Train) -> dict[str, str]:
    """Return a color for each shaft: that of its gear in other pictures, unless it is taken."""
    chosen: dict[str, str] = {}
    for name, shaft in train.shafts.items():
        gears = train.gears_on(name)
        usual = 2 if name in train.carriers or not gears else int(shaft.carrier != FRAME)
        usual = 3 if gears and gears[0].toothing.internal else usual
        preferred = (PALETTE[usual], *PALETTE[4:], *PALETTE)
        free = [color for color in preferred if color not in chosen.values()]
        chosen.setdefault(shaft.group, free[0] if free else PALETTE[len(chosen) % len(PALETTE)])
    return {name: chosen[shaft.group] for name, shaft in train.shafts.items()}


def stage_meshes(train: Train) -> dict[str, list[Mesh]]:
    """Return the distinct meshes of each stage whose meshes all share one carrier."""
    stages: dict[str, list[Mesh]] = {}
    names = stage_names(train)
    for mesh in train.distinct_meshes:
        stages.setdefault(names[train.mates(mesh)[0].stage], []).append(mesh)
    return {
        name: meshes
        for name, meshes in stages.items()
        if len({mesh.carrier for mesh in meshes}) == 1
    }
