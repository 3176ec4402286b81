"""The few figures that stay in view, as numbers, so that the page can tell how they change."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from epicycle.assemblies.analysis.datasheet import Datasheet
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import rounded_down
from epicycle.reports.datasheet import load_unit

SQUARE = 1.42
"""The circle around a square, in sides. A train that needs a wider one is told by its box."""


class KeyFigure(NamedTuple):
    name: str
    values: tuple[float, ...]
    unit: str
    lead: str = ""


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _figures(train: Train, sheet: Datasheet) -> Iterator[KeyFigure]:
    outputs = train.state(sheet.state).outputs
    slides = any(map(train.slides, outputs[:1]))
    is_round = sheet.size and (sheet.diameter or inf) < SQUARE * min(sheet.size[:2])
    if sheet.size and sheet.diameter and is_round and train.carriers and not train.is_tilted:
        yield KeyFigure("size", (round(sheet.diameter, 1), round(sheet.size[2], 1)), "mm", "Ø ")
    elif sheet.size:
        yield KeyFigure("size", tuple(round(side, 1) for side in sheet.size), "mm")
    if sheet.mass is not None:
        yield KeyFigure("mass", (_rounded(1000 * sheet.mass),), "g")
    if sheet.torque is not None:
        yield KeyFigure(
            "torque", (_rounded(rounded_down(sheet.torque)),), load_unit(train, outputs)
        )
    if sheet.lost_motion is not None:
        yield KeyFigure("play", (_rounded(sheet.lost_motion),), "mm" if slides else "arcmin")
    if sheet.efficiency is not None:
        percent = 100 * max(sheet.efficiency, 0.0)
        yield KeyFigure("efficiency", (round(percent, 0 if 10 <= percent <= 95 else 1),), "%")


def key_figures(train: Train, sheet: Datasheet) -> dict[str, dict[str, object]]:
    """Return the size, mass, rated torque, play and efficiency that are known, by name."""
    return {figure.name: figure._asdict() for figure in _figures(train, sheet)}
