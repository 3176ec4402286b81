"""One design as a file, as a command and as a script."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from pprint import pformat
from typing import Any

from epicycle.assemblies.designs.kinds import kind_of, migrated
from epicycle.assemblies.designs.parameters import Table
from epicycle.assemblies.designs.readers import boolean
from epicycle.assemblies.designs.tables.hardware import Hardware
from epicycle.files.design import design_text

from .fields import HARDWARE, reader_of
from .spelling import flag_texts

FILE_NAME = "design.toml"


def _quoted(word: str) -> str | None:
    """Quote a word for any shell if double quotes will do; else for POSIX, or None on Windows."""
    if re.fullmatch(r"[\w.,:=+/-]+", word):
        return word
    if re.fullmatch(r"[\w.,:=+/() -]+", word):
        return f'"{word}"'
    return None if os.name == "nt" else shlex.quote(word)


def _flags(keys: Mapping[str, Any], table: type[Table]) -> Iterator[str | None]:
    """Yield the flag for each key, or None for a key that no flag can express."""
    for name, value in keys.items():
        flag, reader = name.replace("_", "-"), reader_of(table, name)
        if name == HARDWARE and isinstance(value, Mapping):
            yield from (f"--{flag}", *_flags(value, Hardware))
        elif name == HARDWARE or reader is boolean:
            yield f"--{flag}" if boolean(value, name) else f"--no-{flag}"
        elif reader.nested or not (text := next(flag_texts(value, reader), None)):
            yield None
        else:
            word = _quoted(text)
            yield word and f"--{flag}{'=' if text.startswith('-') else ' '}{word}"


def _command(keys: Mapping[str, Any]) -> str:
    flags = list(_flags(keys, kind_of(keys)))
    source = " ".join(map(str, flags)) if all(flags) else FILE_NAME
    return f"epicycle build {source} --out out"


def _call(keys: Mapping[str, Any]) -> list[str]:
    def argument(name: str, value: Any) -> str:
        lead = f"    {name}="
        lines = pformat(value, width=100 - len(lead), sort_dicts=False).split("\n")
        return lead + f"\n{' ' * len(lead)}".join(lines) + ","

    arguments = (argument(name, value) for name, value in keys.items() if name != "kind")
    return [f"train = ep.{keys['kind']}(", *arguments, ")"]


def _script(call: list[str]) -> str:
    lines = (
        "import epicycle as ep",
        "",
        *call,
        "print(ep.check(train))",
        "show_object(ep.assembly(train), name=train.name)",
    )
    return "\n".join(lines) + "\n"


def renditions(keys: Mapping[str, Any], parts: Mapping[str, Any] | None = None) -> dict[str, str]:
    """Return a design's keys and its own parts as a design file, a command and a script."""
    keys = migrated(keys)
    if parts:  # only a design file can name their files
        return {
            "file": design_text({**keys, "parts": parts}),
            "command": f"epicycle build {FILE_NAME} --out out",
            "script": _script([f'train = ep.load("{FILE_NAME}")']),
        }
    return {"file": design_text(keys), "command": _command(keys), "script": _script(_call(keys))}
