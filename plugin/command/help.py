"""A command's help: the common flags on one screen, or all of them by section."""

import re
from collections.abc import Iterable, Mapping, Sequence

import click

from epicycle.assemblies.designs.parameters import SECTIONS

_CLAUSE_END = re.compile(r"[.;](?: |$)|, (?:which|or|and|each|by|in place) ")
MOST_CHOICES = 3


def some_of(choices: Sequence[str]) -> str:
    return ", ".join(choices[:MOST_CHOICES]) + (", ..." if len(choices) > MOST_CHOICES else "")


def brief(text: str, choices: Sequence[str] = ()) -> str:
    clause = _CLAUSE_END.split(text)[0]
    return f"{clause}: {some_of(choices)}" if choices else clause


def _records(options: Iterable[click.Parameter], ctx: click.Context) -> list[tuple[str, str]]:
    records = filter(None, (option.get_help_record(ctx) for option in options))
    return [(re.sub(r" / --no-.*", "", flag), text) for flag, text in records]


def write_all(
    options: Sequence[click.Option], ctx: click.Context, formatter: click.HelpFormatter
) -> None:
    for section in SECTIONS:
        own = (each for each in options if getattr(each, "section", SECTIONS[0]) == section)
        if records := _records(own, ctx):
            with formatter.section(section):
                formatter.write_dl(records, col_max=26)


def write_common(
    options: Sequence[click.Option],
    own: Mapping[str, str],
    ctx: click.Context,
    formatter: click.HelpFormatter,
) -> None:
    """Write the short help. `own` holds the texts that a kind of design has for its flags."""
    shown = [option for option in options if not option.hidden]
    texts = (
        own.get(str(each.name)) or getattr(each, "brief", brief(each.help or "")) for each in shown
    )
    flags = (flag for flag, _ in _records(shown, ctx))
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_dl(list(zip(flags, texts, strict=True)))
