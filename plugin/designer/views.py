"""The views that are worked out only while they are open: analysis, drawings and comparison."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from epicycle.assemblies.analysis.analyze import Analysis, analyze
from epicycle.assemblies.analysis.datasheet import Datasheet
from epicycle.assemblies.analysis.shop import shop
from epicycle.assemblies.checks.verdict import Verdict
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.model import Model
from epicycle.assemblies.remedies.trials import check
from epicycle.files.names import file_names
from epicycle.files.ownership import checksum
from epicycle.reports.datasheet import basis, datasheet_lines
from epicycle.reports.page import schematic_figure, state_figures
from epicycle.reports.ratings import contact_tables, load_cell, shop_tables

from .fields import design_keys, design_texts
from .fragments import fragment
from .page_design import PageDesign
from .thumbnails import thumbnails
from .worker import Tell

MOST_LINKS = 8
_OF_RATING = "Rated torque", "Life", "As drawn"
COMPARED_SIZE = 560
"""The size of each picture in a comparison, pixels."""


def _weakest_links(sheet: Datasheet) -> list[dict[str, Any]]:
    """Return the lowest limits, each with the share of it that the rated torque uses. While any
    limit is unknown, none is known to be the weakest."""
    return [
        vars(each) | {"text": load_cell(each.torque), "share": sheet.torque / each.torque}
        for each in sheet.limits[:MOST_LINKS]
        if sheet.torque and each.torque
    ]


def _analysis(train: Train, found: Analysis) -> str:
    states = state_figures(train, found)
    for state in states:
        state["links"] = _weakest_links(found.datasheets[state["name"]])
        state["remarks"] = [line for line in state["sheet"] if line[0] in _OF_RATING]
    for_shop = shop_tables(train, shop(train))
    return fragment("analysis", states, schematic_figure(train), for_shop, basis(train, found))


def analysis(tell: Tell, design: PageDesign) -> None:
    """Tell the analysis of a design that has passed its check, and then its loaded contact."""
    model = Model(train := design.train())
    if not (train.meshes and all(state.inputs for state in train.states)):
        raise InputError("There is no analysis without a mesh, and a shaft that is given as input.")
    plain = analyze(model, with_curves=True)
    tell(html=_analysis(train, plain))
    loaded = analyze(model, contact=True)
    states = state_figures(train, replace(plain, contact=loaded.contact))
    tables = [contact_tables(loaded.contact.get(name, ())) for name in loaded.states]
    findings = [each for each in loaded.findings if each not in plain.findings]
    tell(contact=fragment("contact", states, tables, findings))


def drawings(tell: Tell, design: PageDesign) -> None:
    """Tell each sheet of a design that has passed its check, as SVG in base 64."""
    from epicycle.drawings import output  # its libraries are slow to import
    from epicycle.drawings.sheets import sheets

    model = Model(design.train())
    names = file_names(part.name for part in model.parts if part.bought is None)
    for name, sheet in sheets(model, names):
        tell(name=name, sheet=base64.b64encode(output.svg(sheet)).decode())


def _figures(verdict: Verdict, state: str) -> dict[str, str]:
    train, outcome = verdict.train, verdict.outcome.capitalize() if verdict.ok else "Refused"
    if not (verdict.ok and all(state.inputs for state in train.states)):
        return {"Verdict": outcome}
    names = [each.name for each in train.states]
    found = analyze(verdict.model, only=(state := state if state in names else names[0]))
    lines = [("State", state)] * (len(names) > 1)
    lines += datasheet_lines(train, found.states[state], found.datasheet)
    return {"Verdict": outcome} | {
        k: text for k, text in lines if k not in ("Defaults", "Take care")
    }


def _parameters(design: PageDesign) -> dict[str, str]:
    texts = design_texts(design_keys(design.texts))
    for part in design.dropped:
        mark = checksum(part.file.read_bytes())[:6]  # it tells versions of one file apart
        texts[f"parts.{part.name}"] = f"{', '.join(part.table.values())} ({mark})"
    return texts


def _side_by_side(columns: Sequence[dict[str, str]]) -> Iterator[tuple[str, ...]]:
    for title in dict.fromkeys(title for column in columns for title in column):
        yield title, *(column.get(title, "") for column in columns)


def compare(tell: Tell, designs: Sequence[PageDesign], state: str) -> None:
    """Tell two designs side by side, each in the state of that name or else in its first."""
    verdicts = [check(Model(design.train())) for design in designs]
    shaped = [verdict for verdict in verdicts if verdict.has_shape]
    drawn = thumbnails([verdict.model for verdict in shaped], COMPARED_SIZE)
    pictures = [next(drawn) if verdict.has_shape else "" for verdict in verdicts]
    figures = list(_side_by_side([_figures(verdict, state) for verdict in verdicts]))
    differing = [row for row in _side_by_side(list(map(_parameters, designs))) if row[1] != row[2]]
    tell(html=fragment("compared", pictures, figures, differing))
