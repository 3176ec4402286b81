"""Reading a design file into a train, and writing one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from epicycle.assemblies.building import train_of
from epicycle.assemblies.designs.keys import overridden
from epicycle.assemblies.designs.kinds import all_parameters, migrated
from epicycle.assemblies.designs.migration import FORMAT, stated_format, worm_pitches
from epicycle.assemblies.designs.parameters import plain_key
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import InputError, UnknownKeyError, label_of
from epicycle.assemblies.graph.findings import Code, Finding, note

from .key_lines import line_of
from .toml_text import keys_in, read_text


def _format_notes(
    keys: Mapping[str, Any], overrides: Mapping[str, Any], path: Path
) -> Iterator[Finding]:
    """Yield a note for each worm pitch key whose meaning depends on the file's format."""
    for key in () if stated_format(keys) else worm_pitches(keys):
        message = (
            f"{key} is read as the worm's axial pitch. If {path.name} was written for epicycle 1.1 "
            f"or earlier, add format = 1 to keep its teeth. Otherwise add format = {FORMAT}."
        )
        yield note(Code.SIZE_CHOSEN, message, parameters=(plain_key(key),))
    for key in worm_pitches({**keys, **overrides}) if stated_format(keys) == 1 else ():
        if key in overrides:
            message = (
                f"The {key} that you gave is the worm's axial pitch. In {path.name}, which has "
                "format 1, that key means the normal pitch."
            )
            yield note(Code.SIZE_CHOSEN, message, parameters=(plain_key(key),))


def without_parts(keys: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """Return a design file's keys without its [parts], and those; None if it has none."""
    rest = {key: value for key, value in keys.items() if plain_key(key) != "parts"}
    return rest, next((value for key, value in keys.items() if key not in rest), None)


def with_parts_of(train: Train, parts: Any, path: Path) -> Train:
    """Return the train with the [parts] of the design file at `path`, if it has any."""
    if parts is None:
        return train
    from .own_parts import with_part_files  # its readers are slow to import

    return with_part_files(train, parts, path.resolve().parent)


def load_train(path: Path | None, overrides: Mapping[str, Any]) -> Train:
    if path is None:
        return train_of(overrides)
    text = read_text(path)
    keys = keys_in(text, path)
    try:
        keys, parts = without_parts(keys)
        train = train_of(overridden(migrated(keys), overrides))
        notes = (*train.notes, *_format_notes(keys, overrides, path))
        return with_parts_of(replace(train, notes=notes, sources=(path.resolve(),)), parts, path)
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
