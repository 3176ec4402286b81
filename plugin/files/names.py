"""File names for parts, whatever the user has called them."""

import re
import unicodedata
from collections.abc import Iterable

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)")


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Map each name to a file name that is valid on every system, and unique ignoring case."""
    chosen: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        plain = re.sub(r"[^\w-]", "_", unicodedata.normalize("NFC", name))
        plain = plain.encode()[:120].decode(errors="ignore")
        while plain.casefold() in taken or _RESERVED.fullmatch(plain):
            plain += "_"
        taken.add(plain.casefold())
        chosen[name] = plain
    return chosen
