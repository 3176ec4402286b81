"""A scratch folder beside the files that it will replace, which no build leaves behind for good."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_NAME = re.compile(r"\.epicycle-\w{8}")
_CONTENT = re.compile(r"lock|new|old-\d+")


def _claim(lock: BinaryIO) -> None:
    """Raises OSError if a living process has the lock. The system frees it when that ends."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove_abandoned(folder: Path) -> None:
    """Those of builds that were killed. One that is still at work holds its lock."""
    for path in folder.glob(".epicycle-*"):
        with suppress(OSError):
            if not _NAME.fullmatch(path.name) or path.is_symlink():
                continue
            names = os.listdir(path)  # noqa: PTH208  (only the names are wanted)
            if "new" in names and all(map(_CONTENT.fullmatch, names)):
                with (path / "lock").open("ab") as lock:
                    _claim(lock)
                shutil.rmtree(path)


@contextmanager
def scratch_folder(folder: Path) -> Iterator[Path]:
    """It holds an empty folder "new"."""
    _remove_abandoned(folder)
    # Not from tempfile, whose folders are private: on Windows, files would stay so once moved out.
    scratch = folder / f".epicycle-{secrets.token_hex(4)}"
    scratch.mkdir()
    try:
        with (scratch / "lock").open("ab") as lock:
            with suppress(OSError):  # on a drive without locks, no other build can claim it either
                _claim(lock)
            (scratch / "new").mkdir()
            yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
