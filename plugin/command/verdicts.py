"""A verdict in the terminal: the outcome, then its figures or its cause, then the tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from epicycle.assemblies.analysis.analyze import analyze
from epicycle.assemblies.graph.findings import Code, Finding, Severity, listed
from epicycle.reports import tables
from epicycle.reports.data import check_data
from epicycle.reports.datasheet import Line, key_lines

from .terminal import say, show_findings, show_lines, show_table

if TYPE_CHECKING:
    from epicycle.assemblies.checks.verdict import Verdict

_OF_GEARS = {
    Code.SHIFT_CHOSEN: "shifts chosen",
    Code.TIP_SHORTENED: "tips shortened",
    Code.UNDERCUT: "slight undercut",
}
"""Short words for the notes that most designs have, and that the gear table mostly shows."""


def _is_routine(finding: Finding) -> bool:
    is_size = finding.code is Code.SIZE_CHOSEN and finding.value is not None
    return finding.severity is Severity.NOTE and (is_size or finding.code in _OF_GEARS)


def _routine_lines(notes: Sequence[Finding]) -> list[Line]:
    sizes: dict[str, dict[str, None]] = {}
    for note in (note for note in notes if note.code is Code.SIZE_CHOSEN):
        sizes.setdefault(note.parameters[0], {})[f"{note.value:.4g}"] = None
    chosen = ", ".join(f"{key} {listed(values)} mm" for key, values in sizes.items())
    codes = {note.code for note in notes}
    teeth = ", ".join(words for code, words in _OF_GEARS.items() if code in codes)
    lines = ("Chosen", chosen), ("Notes", teeth and f"{teeth}; see --all-notes")
    return [(title, text) for title, text in lines if text]


def _key_figures(verdict: Verdict) -> list[Line]:
    train, state = verdict.train, verdict.train.states[0]
    lines = []
    if state.inputs and train.meshes:
        analysis = analyze(verdict.model, only=state.name)
        if len(train.states) > 1:
            lines.append(("State", f"{state.name}, the first of {len(train.states)}"))
        lines += key_lines(train, analysis.states[state.name], analysis.datasheet)
    if train.own_parts:
        lines.append(("Your parts", listed(part.name for part in train.own_parts)))
    if verdict.least_gap is not None:
        lines.append(("Least gap", f"{verdict.least_gap:z.3f} mm"))
    return lines


def show_verdict(verdict: Verdict, *, all_notes: bool) -> None:
    routine = [] if all_notes else list(filter(_is_routine, verdict))
    others = [finding for finding in verdict if finding not in routine]
    outcome = f"{verdict.train.name} {verdict.outcome}."
    if verdict.ok:
        say(outcome, f"bold {'yellow' if verdict.is_captive else 'green'}")
        show_lines([*_key_figures(verdict), *_routine_lines(routine)])
        show_findings(others)
    else:
        say(outcome, "bold red")
        show_findings(others)
        if lines := _routine_lines(routine):
            say()
            show_lines(lines)
    data = check_data(verdict, in_full=False)
    show_table(tables.gear_table(verdict.train, data, full=False))
    show_table(tables.mesh_table(verdict.train, data))
