"""TOML as people really save it: in any encoding, and with values that it forbids."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from epicycle.assemblies.graph.bad_input import InputError

LARGEST_FILE = 2_000_000
"""The largest design file that is read, bytes."""

_LEGACY_BYTE = re.compile(r"[\udc80-\udcff]")
_SPACE = r"[ \t\N{NO-BREAK SPACE}]"
_KEY = re.compile(rf"^{_SPACE}*([\w.-]+(?: [\w-]+)*){_SPACE}*={_SPACE}*", re.MULTILINE)
# Bare values that TOML forbids and people write: 1,5  .5  5.  007  True
_LOOSE_VALUE = re.compile(
    r"(?m)^([^=#\n]+= )"
    r"([-+\N{MINUS SIGN}]?(?:\d+,\d+|\.\d+|\d+\.|0\d+)|\N{MINUS SIGN}[\d.]+|True|False|TRUE|FALSE)"
    r"(?=[ \t]*(?:#|$))"
)
# Measures without their quotes: 0.5in  1-1/8 in  1/4"  45 Ncm
_BARE_MEASURE = re.compile(
    r"(?m)^([^=#\n]+= )([-+]?[\d.][-\d.,/ ]{0,30}(?:[^\W\d]|[°%\"])[^#\n\d']{0,9}?)(?= *(?:#|$))"
)
_COMMENTED = re.compile(r"""(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*(#.*)""")


def comment_on(line: str) -> str:
    """Return a line's comment with its #, or nothing."""
    return found[1] if (found := _COMMENTED.match(line)) else ""


def as_toml(text: str) -> str:
    """Return the text as valid TOML, with common slips put right. Lines keep their numbers."""
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    text = _KEY.sub(lambda match: f"{match[1].replace(' ', '_')} = ", text)
    text = re.sub(rf"(?m){_SPACE}+$", "", text)
    text = _BARE_MEASURE.sub(r"\1'\2'", text)
    return _LOOSE_VALUE.sub(r'\1"\2"', text)


def keys_in(text: str, path: Path) -> dict[str, Any]:
    lines = (text := as_toml(text)).split("\n")
    for number, line in enumerate(lines if _LEGACY_BYTE.search(text) else (), 1):
        if not line.removesuffix(comment_on(line)).isascii():
            raise InputError(
                f"{path}, line {number}: a letter or sign is in an unknown code page. Save the "
                "file as UTF-8."
            )
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: its lists are nested too deeply.") from None
    except ValueError as error:
        cause = str(error).partition(" (at ")[0]
        found = re.search(r"at line (\d+)", str(error))
        number = int(found[1]) if found else len(text.rstrip().split("\n"))
        message = f"{path}, line {number}: {cause}: {lines[number - 1].strip()[:80]!r}."
        if "Invalid" in cause or "'='" in cause:
            message += ' Write key = value, with words in straight quotes: kind = "pair".'
        raise InputError(message) from None


def decoded(data: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. The bytes of a legacy code page are carried along unread."""
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path}: a design file may have {LARGEST_FILE:,} bytes at most.")
    try:
        return data.decode(json.detect_encoding(data), "surrogateescape")
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: it is not valid {error.encoding.upper()} text.") from None


def encoded(text: str) -> bytes:
    """Encode what `decoded` gave. Beside a legacy code page, new letters become TOML's escapes."""
    if _LEGACY_BYTE.search(text):
        text = re.sub(r"(?m)^.*", lambda line: _escaped(line[0]), text)
    return text.encode(errors="surrogateescape")


def _escaped(line: str) -> str:
    code = line.removesuffix(comment := comment_on(line))
    return re.sub(r"[^\0-\x7f]", lambda letter: f"\\U{ord(letter[0]):08X}", code) + comment


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read it: {cause}.") from None
    return decoded(data, path)
