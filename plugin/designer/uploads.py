"""Files that are dropped on the page, put into a folder of ours under names of our making."""

import secrets
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from aiohttp import BodyPartReader, web

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.files.names import file_names
from epicycle.files.reading.limits import MOST_BYTES, OTHER_ENDING

MOST_UPLOADED = 200_000_000
"""The most bytes in one upload, over all of its files."""
MOST_FILES = 200
TOO_MUCH = (
    f"The page takes up to {MOST_FILES} files and {MOST_UPLOADED / 1e6:.0f} MB at a time. For "
    "more, use epicycle inspect."
)
_CHUNK = 1 << 18


def scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="epicycle-", ignore_cleanup_errors=True)


def _own_name(given: str, taken: list[str]) -> str:
    path = PureWindowsPath(given)  # either slash ends a folder's name
    if (ending := path.suffix.lower()) not in MOST_BYTES:
        raise InputError(f"{path.name[:80]}: {OTHER_ENDING}")
    stem = file_names([path.stem])[path.stem]
    while f"{stem}{ending}".casefold() in map(str.casefold, taken):
        stem += "_"
    return f"{stem}{ending}"


async def received(request: web.Request, folder: Path) -> list[str]:
    """Save the request's files in `folder`, and return the names that they have there."""
    names: list[str] = []
    size = 0
    if not request.content_type.startswith("multipart/"):
        return names
    async for part in await request.multipart():
        if not isinstance(part, BodyPartReader) or len(names) == MOST_FILES:
            raise InputError(TOO_MUCH)
        names.append(_own_name(part.filename or "", names))
        with (folder / names[-1]).open("xb") as file:
            while chunk := await part.read_chunk(_CHUNK):
                if (size := size + len(chunk)) > MOST_UPLOADED:
                    raise InputError(TOO_MUCH)
                file.write(chunk)
    return names


class PartFiles:
    """The files of dropped parts, which are kept while the designer runs. The page knows each by a
    token that cannot be guessed, and never by a path."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[TemporaryDirectory[str], Path]] = {}

    def keep(self, file: Path) -> str:
        """Move a file here, and return its token."""
        if len(self._kept) == MOST_FILES:
            raise InputError(f"The designer keeps {MOST_FILES} parts. Start it again for more.")
        token, folder = secrets.token_urlsafe(16), scratch()
        self._kept[token] = folder, file.rename(Path(folder.name, file.name))
        return token

    def file(self, token: str) -> Path:
        if token not in self._kept:
            raise InputError(
                "A part of your own was dropped before the designer was started again. Remove it "
                "from the list of your parts, and drop it again.",
                "parts",
            )
        return self._kept[token][1]

    def clear(self) -> None:
        for folder, _ in self._kept.values():
            folder.cleanup()
