"""The one design file that the command was given: read as it changes, and written when asked."""

from pathlib import Path
from typing import Any

from epicycle.assemblies.designs.kinds import migrated, read_design
from epicycle.assemblies.designs.migration import FORMAT, stated_format
from epicycle.assemblies.designs.parameters import plain_key
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.files.editing import edited
from epicycle.files.ownership import checksum, is_read_only
from epicycle.files.swap import swapping
from epicycle.files.toml_text import encoded, keys_in, read_text

from ..files.design import without_parts
from .fields import Texts, design_keys, design_texts


def texts_in(text: str, path: Path) -> Texts:
    return _texts(keys_in(text, path), path)


def _form_texts(text: str, path: Path) -> Texts:
    """Return the file's fields. Its own parts stay here, so that the page never names a path."""
    return _texts(without_parts(keys_in(text, path))[0], path)


def _texts(keys: dict[str, Any], path: Path) -> Texts:
    try:
        return design_texts(keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _stamp(text: str) -> str:
    return checksum(encoded(text))[:16]


def state_of(path: Path) -> dict[str, Any]:
    """Return the file's fields, and a stamp that changes whenever the file does."""
    text = read_text(path)
    return {"texts": _form_texts(text, path), "stamp": _stamp(text)}


def _changed(text: str, path: Path, after: dict[str, Any]) -> str:
    """Return the file's text with the keys `after`, in a newer format if they need one."""
    stored, before = without_parts(keys_in(text, path))[0], design_keys(_form_texts(text, path))
    if stated_format(stored) != 1:
        return edited(text, path, before, after)
    today = migrated(stored)
    # What the migration has changed counts as an edit.
    for key in (key for key in stored | today if stored.get(key) != today.get(key)):
        before.pop(plain_key(key), None)
        before |= {plain_key(key): stored[key]} if key in stored else {}
    is_same = today | {"format": 1} == stored and migrated(after | {"format": 1}) == after
    return edited(text, path, before | {"format": 1}, after | {"format": 1 if is_same else FORMAT})


def save(path: Path, texts: Texts, stamp: str) -> None:
    """Write the page's design over the file that the page last saw, which had that `stamp`."""
    keys, target = design_keys(texts), path.resolve()  # write behind a link, and keep the link
    read_design(keys).draft()
    try:
        with swapping(target.parent) as swap:
            if _stamp(text := read_text(path)) != stamp:
                raise InputError(
                    f"{path} has just been changed by something else, and was left as it is."
                )
            if is_read_only(target):
                raise InputError(f"{path} is read-only.")
            swap.stage(target.name, encoded(_changed(text, path, keys)))
            swap.replace(target.name)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write {path}: {cause}. It is as it was.") from None
