"""The flow of power between shafts and stages."""

from epicycle.assemblies.analysis.states import StateAnalysis
from epicycle.assemblies.graph import Train

from .pen import FAINT, WIDTH, canvas, draw_label, draw_line, shaft_colors
from .svg import element, serialized


def power_flow(train: Train, state: StateAnalysis) -> str | None:
    """Draw shafts above, gear sets below, and between them arrows in percent of input power."""
    supplied = sum(power for power in state.powers.values() if power > 0)
    flows = {
        (shaft, name): power / supplied
        for name, flow in state.branches.items()
        for shaft, power in flow.items()
        if supplied and abs(power) > 1e-9 * supplied
    }
    if not flows:
        return None
    shafts = list(dict.fromkeys((*state.inputs, *(shaft for shaft, _ in flows), *state.outputs)))
    sets = list(dict.fromkeys(name for _, name in flows))
    width, colors = max(WIDTH, 110 * max(len(shafts), len(sets))), shaft_colors(train)
    root = canvas("power flow", width)
    above, below = (
        {name: width * (index + 0.5) / len(row) for index, name in enumerate(row)}
        for row in (shafts, sets)
    )

    def arrow(start: complex, end: complex, share: float, color: str) -> None:
        start, end = (start, end) if share > 0 else (end, start)
        thickness, way = 1.5 + 5 * min(abs(share), 2), (end - start) / abs(end - start)
        neck = end - way * (8 + thickness)
        tail = [(point.real, point.imag) for point in (start, neck)]
        draw_line(root, *tail, color=color, width=thickness)
        head = (end, neck + way * 1j * (3 + thickness), neck - way * 1j * (3 + thickness))
        corners = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in head)
        element("polygon", root, points=corners, fill=color)
        middle = start + 0.38 * (end - start)
        draw_label(root, middle.real + 9, middle.imag + 4, f"{abs(share):.0%}", anchor="start")

    for (shaft, name), share in flows.items():
        end = complex(below[name] + (above[shaft] - below[name]) / 6, 208)
        arrow(complex(above[shaft], 88), end, share, colors[shaft])
    for port, power in state.powers.items():
        if abs(power) > 1e-9 * supplied:
            x = above[port]
            arrow(complex(x, 12), complex(x, 62), power / supplied, colors[port])
    for first, second in (pair for pair in state.join if above.keys() >= set(pair)):
        left, right = above[first] + 9, above[second] + 9
        draw_line(root, (left, 66), (left, 4), (right, 4), (right, 66), width=1, dashed=True)
        draw_label(root, above[second] + 5, 18, "clutch", anchor="end")
    for shaft, x in above.items():
        draw_label(root, x, 79, shaft, colors[shaft])
    for name, x in below.items():
        left, label = x - 48, name if len(name) < 15 else "gears"
        element(
            "rect", root, x=left, y=212, width=96, height=28, rx=5, fill="#eef1f4", stroke=FAINT
        )
        element("text", root, text=label, x=x, y=230, text_anchor="middle")
    return serialized(root)
