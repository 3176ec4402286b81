"""A sheet as DXF, as a PDF whose text can be searched, and as SVG for a screen."""

import io
import warnings

import matplotlib
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from .sheet import CAPITALS, FONT, PAPER, DrawingSheet

INCH, POINTS = 25.4, 72


def dxf(sheet: DrawingSheet) -> bytes:
    text = io.StringIO()
    sheet.document.write(text)
    return text.getvalue().encode()


def _saved(sheet: DrawingSheet, ending: str, metadata: dict[str, str | None]) -> bytes:
    page = Figure(figsize=(PAPER[0] / INCH, PAPER[1] / INCH))
    axes = page.add_axes((0, 0, 1, 1))
    plain = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE,
        color_policy=config.ColorPolicy.BLACK,
        text_policy=config.TextPolicy.IGNORE,  # ezdxf would draw it as outlines
        lineweight_scaling=POINTS / INCH,
    )
    backend = MatplotlibBackend(axes, adjust_figure=False)
    Frontend(RenderContext(sheet.document), backend, plain).draw_layout(sheet.space, finalize=False)
    axes.set(xlim=(0, PAPER[0]), ylim=(0, PAPER[1]), aspect="auto")
    for text, (x, y), height, align, angle in sheet.labels:
        font = FontProperties(fname=FONT, size=height / CAPITALS * POINTS / INCH)
        at = (x + height / 2, y) if angle else (x, y - height / 2)
        style = {"ha": align, "va": "baseline", "rotation": angle, "rotation_mode": "anchor"}
        axes.text(*at, text, fontproperties=font, color="black", parse_math=False, **style)  # type: ignore[arg-type]
    content = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page.savefig(content, format=ending, metadata=metadata)
    return content.getvalue()


def pdf(sheet: DrawingSheet) -> bytes:
    return _saved(sheet, "pdf", {"CreationDate": None, "Creator": "epicycle"})


def svg(sheet: DrawingSheet) -> bytes:
    return _saved(sheet, "svg", {"Date": None, "Creator": "epicycle"})
