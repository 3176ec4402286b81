"""One writer at a time in a folder. The lock ends with its process, and leaves no file behind.

filelock 4.7 would leave one beside every design file and report that a user saves.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    @contextmanager
    def locked(folder: Path) -> Iterator[bool]:
        """Wait for the folder's lock and hold it. Yield False if its drive has no locks."""
        path = folder / ".epicycle.lock"
        try:
            with path.open("ab") as file:
                while True:
                    try:
                        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                        break
                    except PermissionError:
                        time.sleep(0.05)
                yield True
        finally:
            with suppress(OSError):  # it stays while another writer has it open
                path.unlink()

else:
    import fcntl

    @contextmanager
    def locked(folder: Path) -> Iterator[bool]:
        """Wait for the folder's lock and hold it. Yield False if its drive has no locks."""
        descriptor, is_held = os.open(folder, os.O_RDONLY), False
        try:
            with suppress(OSError):
                fcntl.flock(descriptor, fcntl.LOCK_EX)
                is_held = True
            yield is_held
        finally:
            if is_held:  # a process that was forked meanwhile would keep it
                fcntl.flock(descriptor, fcntl.LOCK_UN)
            os.close(descriptor)
