"""What a command costs, as a whole process with all that it starts. Memory is read on Linux."""

import re
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

SAMPLING = 0.01
"""Seconds."""


def seconds(command: Sequence[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start


def _shares(process: str) -> Iterator[int]:
    """Kilobytes of it and of each descendant. A page that they share is split between them."""
    with suppress(OSError):  # it has just ended
        folder = Path("/proc", process)
        yield from map(int, re.findall(r"\nPss: +(\d+)", (folder / "smaps_rollup").read_text()))
        for child in (folder / "task" / process / "children").read_text().split():
            yield from _shares(child)


def peak_memory(command: Sequence[str]) -> float:
    """MB, of all of its processes together. Sampling slows them, so this run is not timed."""
    peak, nowhere = 0, subprocess.DEVNULL
    with subprocess.Popen(command, stdout=nowhere, stderr=nowhere) as process:
        while process.poll() is None:
            peak = max(peak, sum(_shares(str(process.pid))))
            time.sleep(SAMPLING)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak * 1024 / 1e6
