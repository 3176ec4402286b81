"""Writing into a user's folder: all files or none, and no file but our own is ever removed."""

import hashlib
import json
import os
import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from epicycle.assemblies.graph.bad_input import InputError

from .scratch import scratch_folder

MANIFEST = ".epicycle.json"
"""Lists what the last export wrote, each with its checksum."""

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)")


def file_names(names: Iterable[str]) -> dict[str, str]:
    """For each name, one that is a plain file name everywhere and differs from the rest in any
    case."""
    chosen: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        plain = (
            re.sub(r"[^\w-]", "_", unicodedata.normalize("NFC", name))
            .encode()[:120]
            .decode(errors="ignore")
        )
        while plain.casefold() in taken or _RESERVED.fullmatch(plain):
            plain += "_"
        taken.add(plain.casefold())
        chosen[name] = plain
    return chosen


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _ours(folder: Path) -> list[str]:
    """Files of the last export that are still as it left them."""
    try:
        listed = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"].items()
        paths = (
            (name, folder / name, checksum)
            for name, checksum in listed
            if not Path(name).is_absolute() and ".." not in Path(name).parts
        )
        return [
            name
            for name, path, checksum in paths
            if _is_inside(path, folder) and path.is_file() and _checksum(path) == checksum
        ]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return []


def _is_inside(path: Path, folder: Path) -> bool:
    return path.parent.resolve().is_relative_to(folder.resolve())


@contextmanager
def _existing(folder: Path) -> Iterator[None]:
    """The folder, made if need be, and unmade again if the work fails."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"out: {folder} is a file, and a folder is needed.", "out")
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for path in missing:
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def staging(folder: Path, written: list[Path]) -> Iterator[Path]:
    """A place to write files, which replace the last export in `folder` once all are whole.

    Their final paths are added to `written`.
    """
    with _existing(folder), scratch_folder(folder) as scratch:
        yield scratch / "new"
        written += _swap_in(scratch, folder)


def _swap_in(scratch: Path, folder: Path) -> list[Path]:
    new = scratch / "new"
    names = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
    (new / MANIFEST).write_bytes(_manifest(new, names))
    for name in names:
        if (folder / name).is_dir() or not _is_inside(folder / name, folder):
            raise InputError(
                f"out: {folder / name} is a folder, or lies behind a link that leads out of "
                f"{folder}.",
                "out",
            )
    stale = [name for name in _ours(folder) if name not in names]
    moves = [
        (folder / name, scratch / f"old-{index}")
        for index, name in enumerate((*names, MANIFEST, *stale))
        if os.path.lexists(folder / name)
    ]
    moves += [(new / name, folder / name) for name in (*names, MANIFEST)]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                target.replace(source)
        raise
    for emptied in {(folder / name).parent for name in stale} - {folder}:
        with suppress(OSError):
            emptied.rmdir()
    return [folder / name for name in names]


def write_refusal(folder: Path, page: bytes) -> Path:
    """Write a refused design's report. An earlier export keeps the report that goes with its
    parts."""
    if not (folder / MANIFEST).exists():
        return write_file(folder / "report.html", page)
    path = write_file(folder / "refused.html", page)
    # Listed as ours, so that the next export clears it away.
    write_file(folder / MANIFEST, _manifest(folder, [*_ours(folder), path.name]))
    return path


def _manifest(folder: Path, names: Iterable[str]) -> bytes:
    return json.dumps(
        {"files": {name: _checksum(folder / name) for name in names}}, indent=1
    ).encode()


def write_file(path: Path, data: bytes, *, like: Path | None = None) -> Path:
    """Write one file, leaving any earlier one whole if that fails. It gets the permissions of the
    file that it is `like`."""
    if path.is_dir():
        raise InputError(f"{path} is a folder, and a file name is needed.")
    with _existing(path.parent), scratch_folder(path.parent) as scratch:
        (scratch / "new" / path.name).write_bytes(data)
        if like:
            shutil.copymode(like, scratch / "new" / path.name)
        (scratch / "new" / path.name).replace(path)
    return path
