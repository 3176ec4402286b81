"""What the page asks for now and then: files, a search, an inspection, pictures to pick from."""

import base64
import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import chdir
from math import pi
from pathlib import Path
from typing import TYPE_CHECKING

from epicycle.assemblies.building import train_of
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.graph.findings import DesignError
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.model import Model
from epicycle.assemblies.search.request.query import Query
from epicycle.files.export import export_train
from epicycle.files.names import file_names
from epicycle.files.ownership import checksum
from epicycle.pictures.trade_off import trade_off_chart
from epicycle.reports.page import inspection_parts
from epicycle.reports.search import found_cards, found_notes

from .fields import Texts, design_keys, design_texts, keys_of
from .fragments import fragment
from .page_design import PageDesign
from .thumbnails import thumbnails
from .worker import Tell

if TYPE_CHECKING:
    from epicycle.assemblies.search.trials.trial import Result

THUMBNAIL = 300
"""The size of the picture of a starting design or a search's result, pixels."""


def export(tell: Tell, design: PageDesign, formats: Sequence[str], folder: Path) -> None:
    train, packed = design.train(), io.BytesIO()
    try:
        written = export_train(
            Model(train), folder, formats or None, progress=lambda text: tell(progress=text)
        )
    except DesignError as refusal:
        raise InputError(f"No parts were written: {refusal.findings[0].message}") from None
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in written.files:
            archive.write(path, path.relative_to(folder).as_posix())
    stem = "_".join(filter(None, file_names([train.name])[train.name].split("_"))) or "gears"
    given = sorted(design.texts.items()), design.dropped
    mark = checksum(repr(given).encode())[:6]  # it tells designs of one name apart
    tell(name=f"{stem}_{mark}.zip", data=base64.b64encode(packed.getvalue()).decode())


def _trade_off(results: Sequence["Result"]) -> str:
    """Plot size against rated torque or, where nothing is rated, against the loss."""
    volumes = [pi / 4 * each.diameter**2 * each.length / 1000 for each in results]
    values, title = [each.torque or 0.0 for each in results], "rated torque, N·m"
    if not all(values):
        values, title = [100 * (1 - each.efficiency) for each in results], "power lost, %"
    return trade_off_chart(list(zip(volumes, values, strict=True)), title)


def search(tell: Tell, texts: Texts) -> None:
    from epicycle.assemblies.search import results

    query = Query.read(keys_of(texts, Query))
    found = results.search(query, lambda text: tell(progress=text))
    shown = found.results or tuple(filter(None, [found.nearest]))
    trains = [result.train() for result in shown]
    cards = found_cards(shown, trains, has_error=bool(query.aimed))
    notes = [note for note in found_notes(found) if note != found.duty]
    chart = _trade_off(shown) if len(shown) > 1 else ""
    designs = [design_texts(result.design) for result in shown]
    tell(html=fragment("found", found, cards, chart, notes), designs=designs)
    tell(pictures=list(thumbnails(list(map(Model, trains)), THUMBNAIL)))


def screen(_: Tell, folder: Path, names: Sequence[str]) -> None:
    """Raise InputError if an uploaded STEP file would open other files of this machine."""
    for name in (name for name in names if name.endswith((".step", ".stp"))):
        from epicycle.files.reading.step import refuse_references

        with chdir(folder):  # so that a message names the file as the user knows it
            refuse_references(Path(name))


def try_parts(tell: Tell, design: PageDesign) -> None:
    """Raise InputError unless all of the design's own parts can be read and placed."""
    tell(placed=[part.name for part in design.train().own_parts])


def inspect(tell: Tell, texts: Texts, folder: Path, names: Sequence[str]) -> None:
    from epicycle.files.inspecting import inspect_any

    screen(tell, folder, names)
    with chdir(folder):
        found = inspect_any(
            names, keys_of(texts, InspectionRequest), lambda text: tell(progress=text)
        )
    designs = {"Open as a design": found.design} if found.design else {}
    if len(found.gears) > 1:
        for number, gear in enumerate(found.gears, 1):
            if gear.design and gear.design not in designs.values():
                designs[f"Gear {number} alone: {gear.name}"] = gear.design
    html = fragment("inspected", inspection_parts(found), list(designs))
    tell(html=html, designs=list(map(design_texts, designs.values())))


def pictures(tell: Tell, designs: Mapping[str, Texts]) -> None:
    for name, texts in designs.items():
        (picture,) = thumbnails([Model(train_of(design_keys(texts)))], THUMBNAIL)
        tell(name=name, picture=picture)
