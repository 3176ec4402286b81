"""The one design file that the command was given: read as it changes, and written when asked."""

import hashlib
import os
from pathlib import Path
from typing import Any

from epicycle.assemblies.designs.kinds import read_design
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.files.editing import edited
from epicycle.files.folder import write_file
from epicycle.files.toml_text import keys_in, read_text

from .fields import Texts, design_keys, design_texts


def texts_in(text: str, path: Path) -> Texts:
    keys = keys_in(text, path)
    try:
        return design_texts(keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _stamp(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def state_of(path: Path) -> dict[str, Any]:
    """Its fields, and a stamp that changes whenever it does."""
    text = read_text(path)
    return {"texts": texts_in(text, path), "stamp": _stamp(text)}


def save(path: Path, texts: Texts, stamp: str) -> None:
    """Only over the file that the page last saw, which had that `stamp`."""
    text, keys = read_text(path), design_keys(texts)
    if _stamp(text) != stamp:
        raise InputError(f"{path} has just been changed by something else, and was left as it is.")
    read_design(keys).draft()
    target = path.resolve()  # a link stays one
    if not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only.")
    changed = edited(text, path, design_keys(texts_in(text, path)), keys)
    try:
        write_file(target, changed.encode(), like=target)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror or error}. It is as it was."
        ) from None
