"""A parameter's value as the text of a form's field or of a flag, and back."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from epicycle.assemblies.designs.keys import inline, inline_key
from epicycle.assemblies.designs.parameters import as_stored
from epicycle.assemblies.designs.readers import CommaPair, Reader
from epicycle.assemblies.designs.units import compact, is_unit, split_unit
from epicycle.assemblies.graph.bad_input import InputError


def _tidy(value: Any) -> Any:
    """Return the value with whole floats turned into ints."""
    if isinstance(value, Mapping):
        return {key: _tidy(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_tidy, value))
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return int(value) if is_whole else value


def _toml_value(text: str) -> Any:
    (value,) = tomllib.loads(f"value = {text}").values()
    return value


def _tables(text: str, name: str) -> Any:
    """Parse a field of TOML tables: a list, with or without brackets, or a line per named table."""
    is_list = re.match(r"\[\s*[][{\"'#]|\{", text)
    try:
        if not is_list:
            return tomllib.loads(text)
        items = _toml_value(f"[{text}\n]")
    except (ValueError, RecursionError) as error:
        cause = re.sub(r", column \d+", "", str(error))  # the column is not that of the typed text
        raise InputError(f"{name} is not as a design file would have it: {cause}.", name) from None
    is_whole = len(items) == 1 and all(isinstance(each, list | dict) for each in items[0])
    return items[0] if is_whole else items


def _has_unit(text: str) -> bool:
    return any(is_unit(split_unit(word)[1]) for word in re.split(r"[\s,;=]+", compact(text)))


def value_of(text: str, reader: Reader, name: str) -> Any:
    """Parse a field. A measure keeps its unit; bad text is kept for the design to refuse."""
    if reader.nested:
        return _tables(text, name)
    if text.startswith(("[", "{", '"')):
        with suppress(ValueError, RecursionError):
            return _toml_value(text)
    with suppress(InputError):
        return text if _has_unit(text) else _tidy(as_stored(reader(text, name)))
    return text


def words(value: Any, comma: str = ", ", *, digits: int | None = None) -> str:
    """Spell a value as people type it: 12, 24 or sun=5, planet=3. A plus joins paired names."""
    if isinstance(value, Mapping):
        return comma.join(f"{key}={words(each, digits=digits)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return comma.join(words(each, "+", digits=digits) for each in value)
    if digits and isinstance(value, float):
        return f"{round(value, 9) + 0.0:.{digits}g}"
    return value if isinstance(value, str) else inline(_tidy(value))


def _meaning(value: Any, reader: Reader) -> Any:
    """Return what the reader makes of a value, or None if it refuses it."""
    try:
        read = reader(value, "")
    except InputError:
        return None
    return ("either", read.typed) if isinstance(read, CommaPair) else read


def flag_texts(value: Any, reader: Reader) -> Iterator[str]:
    """Return the texts by which a flag can give this value, the shortest first."""
    texts = (words(value, ","), words(value))
    return (text for text in texts if _meaning(text, reader) == _meaning(value, reader))


def text_of(value: Any, reader: Reader) -> str:
    """Return a field's text that `value_of` reads back as the same value."""
    if reader.nested and isinstance(value, Mapping):
        lines = (f"{inline_key(key)} = {inline(_tidy(each))}" for key, each in value.items())
        return "\n".join(lines) or "{}"
    if reader.nested and isinstance(value, list | tuple):
        return "".join(["[\n", *(f"{inline(_tidy(each))},\n" for each in value), "]"])
    text = words(value).strip()
    if not text or reader.nested:
        return inline(value)
    reads_back = _meaning(value_of(text, reader, ""), reader) == _meaning(value, reader)
    return text if reads_back else inline(value)
