"""The error for input that describes no design, and the key in that input which is to blame."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import TypeAlias

KeyPath: TypeAlias = tuple[str | int, ...]
"""The way to one value in the keys of a design file."""

LISTS_OF_TABLES = ("meshes", "sets", "gears")


class InputError(ValueError):
    """The input does not describe a design. The message names the parameter, and `key` is the way
    to it, such as ("gears", 1, "teeth"); it is empty where no one parameter is to blame."""

    def __init__(self, message: str = "", *key: str | int) -> None:
        super().__init__(message)
        self.key: KeyPath = key


class UnknownKeyError(InputError):
    """The last step of its key is no parameter of that table."""


def label_of(key: KeyPath) -> str:
    """As a message names it."""
    if key[1:] and key[0] in LISTS_OF_TABLES:
        return ": ".join([f"{key[0]} entry {int(key[1]) + 1}", *map(str, key[2:3])])
    return ".".join(step for step in key if isinstance(step, str))


@contextmanager
def about(*key: str | int) -> Iterator[None]:
    """An error from within is about this key, unless it points at something under it."""
    try:
        yield
    except InputError as error:
        error.key = error.key if error.key[: len(key)] == key else key
        raise


@contextmanager
def inside(*table: str | int) -> Iterator[None]:
    """An error from within lies in this table, and says so."""
    try:
        yield
    except InputError as error:
        error.key, error.args = (*table, *error.key), (f"{label_of(table)}: {error}",)
        raise


@contextmanager
def given_at(keys: Iterable[KeyPath]) -> Iterator[None]:
    """An error from within that names a parameter is about the first of `keys` to end in it."""
    try:
        yield
    except InputError as error:
        error.key = next((key for key in keys if key[-1:] == error.key), error.key)
        raise


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that helps with a name that is not among `known`."""
    names = list(known)
    if close := get_close_matches(word, names, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {', '.join(names[:16])}{' ...' if len(names) > 16 else ''}."
