"""The command's process: it survives a closed pipe, and cleans up when a signal ends it."""

import codecs
import errno
import gc
import io
import signal
import sys
import unicodedata
from types import FrameType
from typing import Any, NoReturn, TextIO

YOUNG_OBJECTS = 100_000
"""How many new objects start a search for cycles. A usual check then needs none."""
_SPELLED = "epicycle.spelled"
_LOOKALIKES = {"°": " deg", "·": ".", "×": "x", "Ø": "dia.", "′": "'", "±": "+/-", "µ": "u"}
_LOOKALIKES |= {"²": "2", "³": "3", "∞": "inf", "…": "...", "─": "-"}


class Terminated(KeyboardInterrupt):
    """A signal that asks the process to end. Like Ctrl+C, it lets the work be undone first."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.status = 128 + number


class _Pipe(io.FileIO):
    """Output that nobody reads any more is dropped. The work goes on, and the status stays the
    design's: rich and click would both exit with 1, which says that it fails."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows raises EINVAL
                raise
            return len(data)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    """Spell out a sign that the output's code page lacks, so that K_Hα and K_Hβ still differ."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    name = unicodedata.name(sign, "")
    greek = name.startswith("GREEK SMALL LETTER") and name.split()[-1].lower()
    return _LOOKALIKES.get(sign) or greek or ascii(sign)[1:-1], error.start + 1


def _forgiving(stream: TextIO) -> TextIO:
    """Return a stream that survives a closed pipe, and a console that lacks "°" or "·"."""
    if stream.isatty():
        stream.reconfigure(errors=_SPELLED)  # type: ignore[attr-defined]
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, _SPELLED, line_buffering=True)


def _terminate(number: int, _: FrameType | None) -> NoReturn:
    raise Terminated(number)


def prepare() -> None:
    gc.freeze()
    gc.set_threshold(YOUNG_OBJECTS)
    codecs.register_error(_SPELLED, _spelled)
    sys.stdout, sys.stderr = _forgiving(sys.stdout), _forgiving(sys.stderr)
    for name in ("SIGTERM", "SIGHUP"):
        # Under nohup, a hangup stays ignored.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _terminate)
