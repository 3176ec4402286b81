"""Reading a design file into a train, and writing one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epicycle.assemblies.designs.keys import overridden
from epicycle.assemblies.designs.kinds import FORMAT, all_parameters
from epicycle.assemblies.finishing import train_of
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import (
    InputError,
    UnknownKeyError,
    label_of,
)

from .key_lines import line_of
from .toml_text import keys_in, read_text


def load_train(path: Path | None, overrides: Mapping[str, Any]) -> Train:
    if path is None:
        return train_of(overrides)
    text = read_text(path)
    keys = keys_in(text, path)
    try:
        return train_of(overridden(keys, overrides))
    except InputError as error:
        key, cause = error.key, str(error)
        if key and key[0] in overrides:
            raise
        # In TOML, a key under a [table] belongs to that table, which often surprises.
        if isinstance(error, UnknownKeyError) and key[:-1] and key[-1] in all_parameters():
            cause = f"{label_of(key[:-1])}: {key[-1]!r} is not a parameter here. "
            cause += "Move it above the file's first [table]."
        line = line_of(key, text) if key else None
        raise InputError(f"{path}{f', line {line}' if line else ''}: {cause}", *key) from None


def design_text(keys: Mapping[str, Any]) -> str:
    import tomlkit  # only writing needs it

    return tomlkit.dumps({"format": FORMAT} | dict(keys))
