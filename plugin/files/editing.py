"""Changing a design file's keys, and keeping its comments, its order and its spelling."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from epicycle.assemblies.designs.keys import inline
from epicycle.assemblies.designs.parameters import plain_key
from epicycle.assemblies.graph.bad_input import InputError

from .toml_text import as_toml, keys_in

_COMMENT = re.compile(r"""(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*(#.*)""")


def _are_tables(*values: Any) -> bool:
    return all(isinstance(value, Mapping) for value in values)


def _are_like_lists(*values: Any) -> bool:
    """Of tables, and all as long."""
    are_lists = all(isinstance(value, list) and _are_tables(*value) for value in values)
    return are_lists and len(set(map(len, values))) == 1


def _update(table: Any, before: Any, after: Any) -> None:
    """`table` is of a document, and says what `before` does."""
    spelled = {plain_key(key): key for key in table} | {key: key for key in table}
    for name in (name for name in before if name not in after and name in spelled):
        del table[spelled[name]]
    for name, new in after.items():
        key, old = spelled.get(name, name), before.get(name)
        if old == new:
            continue
        if _are_tables(own := table.get(key), old, new):
            _update(own, old, new)
        elif _are_like_lists(own, old, new):
            for entries in zip(own, old, new, strict=True):
                _update(*entries)
        elif isinstance(new, Mapping) and name != "hardware" and not _are_tables(*new.values()):
            table[key] = tomlkit.value(inline(new))  # by gear, as people write it
        else:
            table[key] = new


def _commented(text: str) -> Iterator[tuple[str, str]]:
    """Each comment, and the line that it is on."""
    for line in text.split("\n"):
        if found := _COMMENT.match(line):
            yield found[1].strip(), line.strip()


def _with_comments(changed: str, source: str) -> str:
    """Those that went with their keys are kept at the end, with what they were about."""
    kept = {comment for comment, _ in _commented(changed)}
    lost = [line for comment, line in _commented(source) if comment not in kept]
    lines = (line if line.startswith("#") else f"# {line}" for line in lost)
    return "\n".join([changed.rstrip("\n"), "", *lines, ""]) if lost else changed


def edited(text: str, path: Path, before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """The text of a file that says `before`, changed to say `after`."""
    wanted = keys_in(text, path)
    _update(wanted, before, after)
    # A file that takes liberties with TOML has to be put right first.
    for source in (text.replace("\r\n", "\n"), as_toml(text)):
        with suppress(TOMLKitError, tomllib.TOMLDecodeError):
            document = tomlkit.parse(source)
            _update(document, before, after)
            if tomllib.loads(changed := _with_comments(tomlkit.dumps(document), source)) == wanted:
                return changed.replace("\n", "\r\n") if "\r\n" in text else changed
    raise InputError(f"{path} cannot be changed in place. Copy the design file from the page.")
