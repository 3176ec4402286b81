"""Where in a design file a key stands, for an error to point at."""

import tomllib
from bisect import bisect_left
from contextlib import suppress
from typing import Any

from epicycle.assemblies.designs.parameters import plain_key
from epicycle.assemblies.graph.bad_input import KeyPath

from .toml_text import as_toml


def _steps_found(key: KeyPath, holder: Any) -> int:
    """Count the steps of a key's path that lead somewhere in parsed TOML."""
    if isinstance(holder, dict):
        holder = {plain_key(name): value for name, value in holder.items()} | holder
    else:
        holder = dict(enumerate(holder)) if isinstance(holder, list) else {}
    return 1 + _steps_found(key[1:], holder[key[0]]) if key and key[0] in holder else 0


def line_of(key: KeyPath, text: str) -> int | None:
    """Return the number of the line that holds a key, or else of the nearest table around it.

    No TOML parser tells positions, so this looks for the shortest start of the file that has it.
    """
    lines = as_toml(text).split("\n")

    def found_within(count: int) -> int:
        start = "\n".join(lines[:count])
        for closing in ("", "]", "]]", "]}]"):  # it may end inside a list
            with suppress(tomllib.TOMLDecodeError):
                return _steps_found(key, tomllib.loads(f"{start}\n{closing}"))
        return 0

    return bisect_left(range(len(lines)), found_within(len(lines)), key=found_within) or None
