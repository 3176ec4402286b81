"""Inspecting files, CadQuery objects or the readings of calipers, and writing up the result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.graph.progress import Progress, silent
from epicycle.assemblies.survey.calipers import from_calipers
from epicycle.assemblies.survey.given import Given
from epicycle.assemblies.survey.results import Inspection
from epicycle.assemblies.survey.shapes import Source
from epicycle.assemblies.survey.whole import inspect_sources

from .design import design_text
from .reading.sources import read_source


def inspect_any(
    values: Sequence[Any], keys: Mapping[str, Any], progress: Progress = silent
) -> Inspection:
    given = Given.read(keys)

    def sources() -> Iterator[Source]:
        for value in values:
            progress("Reading")
            yield read_source(value)

    return inspect_sources(sources(), given, progress) if values else from_calipers(given)


def inspection_report(found: Inspection) -> bytes:
    from epicycle.reports.page import render_inspection

    return render_inspection(found, design_text(found.design) if found.design else "").encode()


def saved_design(found: Inspection, pick: int | None) -> str:
    """Of the set, or of the gear with that number."""
    if pick and pick > len(found.gears):
        raise InputError(f"pick: there are only {len(found.gears)} gears.", "pick")
    gear = found.gears[pick - 1] if pick else None
    if design := gear.design if gear else found.design:
        return design_text(design)
    cause = f"no involute that can be built fits {gear.name}." if gear else found.no_design
    hint = " To save one gear, give its number with --pick." * (
        not gear and any(g.design for g in found.gears)
    )
    raise InputError(f"save: nothing was written, since {cause}{hint}", "save")
