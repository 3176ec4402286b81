"""Showing results in a terminal. Names are the user's text, so none of it is read as markup."""

from __future__ import annotations

import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from epicycle.assemblies.analysis.analyze import Analysis
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import Code, Finding
from epicycle.assemblies.graph.progress import Progress
from epicycle.reports import tables
from epicycle.reports.datasheet import basis, datasheet_lines
from epicycle.reports.inspection import inspection_tables, summary
from epicycle.reports.loads import load_tables, turn_tables
from epicycle.reports.ratings import rating_tables, shop_tables
from epicycle.reports.search import found_notes, found_table

if TYPE_CHECKING:
    from epicycle.assemblies.inspection.results import Inspection
    from epicycle.assemblies.search.results import Search

_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "dim"}
QUIET_SECONDS = 2.0
WIDEST_TEXT = 100


def say(text: str | Text = "", style: str = "") -> None:
    styled = Text(text, style) if isinstance(text, str) else text
    Console(highlight=False).print(styled, soft_wrap=True)


def _text_width() -> int:
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else WIDEST_TEXT
    return min(columns, WIDEST_TEXT)


def show_table(table: tables.TextTable, width: int | None = None, *, apart: bool = False) -> None:
    """Print a table. `apart` separates its rows, which helps when they have several lines."""
    if not table.rows:
        return
    shown = RichTable(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        show_lines=apart,
    )
    for index, head in enumerate(table.heads):
        cells = [row[index] for row in table.rows]
        if index > 0 and any(cell and cell[0] in "+-0123456789" for cell in cells):
            widest = max(len(line) for cell in cells for line in cell.split("\n"))
            shown.add_column(Text(head), justify="right", overflow="fold", min_width=widest)
        else:
            shown.add_column(Text(head), overflow="fold")
    for row in table.rows:
        shown.add_row(*map(Text, row))
    say()
    say(table.title, "bold")
    Console(width=width or (None if sys.stdout.isatty() else 160)).print(shown)


def show_findings(findings: Iterable[Finding]) -> None:
    for index, finding in enumerate(findings):
        remedy = f"\n  {finding.remedy}" if finding.severity != "note" else ""
        head = f"{finding.severity} [{finding.code}]", _STYLES[finding.severity]
        say(Text.assemble("" if index else "\n", head, f" {finding.message}{remedy}"))


@contextmanager
def progress() -> Iterator[Progress]:
    """Show progress on standard error: a spinner on a terminal, else a line now and then."""
    console = Console(stderr=True)
    if console.is_terminal:
        with console.status("Designing") as status:
            yield lambda text: status.update(Text(text))
        return
    last = time.monotonic()

    def tell(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > QUIET_SECONDS:
            last = time.monotonic()
            print(f"{text} ...", file=sys.stderr)

    yield tell


def show_lines(lines: Sequence[tuple[str, str]]) -> None:
    if not lines:
        return
    indent = max(len(title) for title, _ in lines) + 2
    width = _text_width()
    shown = Text()
    for title, text in lines:
        rows = textwrap.wrap(text, max(width - indent, 20), break_on_hyphens=False)
        shown.append(title.ljust(indent), "bold").append(f"\n{' ' * indent}".join(rows) + "\n")
    say(shown[:-1])


def show_analysis(train: Train, analysis: Analysis, details: Iterable[str]) -> None:
    """Print the first state's datasheet, a table of all states, and those in `details` in full."""
    first, several = next(iter(analysis.states)), len(analysis.states) > 1
    freedom = f"{analysis.freedom} degree{'s' * (analysis.freedom != 1)} of freedom"
    say(f"{analysis.name}: {freedom}" + f"; in state {first}" * several, "bold")
    findings = dict.fromkeys(analysis.findings)
    if doubts := [f for f in findings if f.severity == "error" or f.code is Code.UNSOUND_TEETH]:
        show_findings(doubts)
        say()
    show_lines(datasheet_lines(train, analysis.states[first], analysis.datasheet))
    show_findings(finding for finding in findings if finding not in doubts)
    if several:
        show_table(tables.state_table(train, analysis))
    for name in details:
        if several:
            say(f"\nState {name}", "bold underline")
        loads = load_tables(train, analysis.states[name], train.state(name))
        for table in (*rating_tables(train, analysis, name), *loads):
            show_table(table)
        if working := analysis.working.get(name):
            say("\nEquations", "bold")
            say("\n".join(working.equations))
            for table in turn_tables(working):
                show_table(table)
    for table in shop_tables(train, analysis.shop) if analysis.shop else ():
        show_table(table)
    say("\n" + "\n".join(basis(train, analysis)), "dim")


def show_search(found: Search, *, has_error: bool) -> None:
    console = Console(width=_text_width(), highlight=False)
    console.print(Text("\n".join(f"Ratio {reading}." for reading in found.reading)))
    if not found.results:
        message = f"No design meets the limits: {found.removed_by} removed the last candidates."
        console.print(Text(f"\n{message}", "bold red"))
    show_table(found_table(found, has_error=has_error), _text_width(), apart=True)
    for note in filter(None, (found.cause, *found_notes(found))):
        console.print(Text(f"\n{note}"))


def show_inspection(found: Inspection) -> None:
    say(summary(found), f"bold {'green' if found.ok else 'red'}")
    for table in inspection_tables(found):
        show_table(table)
    show_findings(found.findings)
