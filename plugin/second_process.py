"""Work in a second process, where it takes none of this one's time, and cannot bring it down.

multiprocessing does not serve: it runs a user's script again where it cannot fork, and refuses to
start a process from a worker of a pool.
"""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, TypeVar, cast

from .editor import in_editor

Result = TypeVar("Result")

# Whatever else the helper prints goes to its standard error, and so nowhere.
_HELPER = f"""
import os, pickle, sys
output = os.dup(1)
os.dup2(2, 1)
sys.path[:], work = pickle.load(sys.stdin.buffer)
from {__name__} import serve
serve(pickle.loads(work), output)
"""
_serving = False


def serve(work: Callable[[], object], descriptor: int) -> None:
    """Write the work's result to a pipe, and exit with no cleanup: it is slow, and the parent's."""
    global _serving
    _serving = True
    try:
        with os.fdopen(descriptor, "wb") as pipe:
            pickle.dump(work(), pipe)
    finally:
        os._exit(0)


def is_second_process() -> bool:
    """Tell whether this is the second process. A fork has none of its parent's threads, so
    OpenCascade would wait for ever on its thread pool."""
    return _serving


def end_after(seconds: float) -> None:
    """End the second process after `seconds`, even in compiled code. In the first, do nothing."""
    if _serving:
        faulthandler.dump_traceback_later(seconds, file=os.open(os.devnull, os.O_WRONLY), exit=True)


def can_fork() -> bool:
    """Tell whether forking is safe. It is not on macOS, or while another thread might hold a lock,
    and Qt has threads that Python does not count."""
    return sys.platform == "linux" and threading.active_count() == 1 and not in_editor()


@contextmanager
def _forked(work: Callable[[], object]) -> Iterator[IO[bytes]]:
    reader, writer = os.pipe()
    with os.fdopen(reader, "rb") as pipe:
        with os.fdopen(writer, "wb"), warnings.catch_warnings():
            # The threads that Python still sees are the idle ones of numpy and manifold3d.
            warnings.simplefilter("ignore", DeprecationWarning)
            if not (child := os.fork()):
                pipe.close()  # or it would wait for ever if this process were killed
                serve(work, writer)
        try:
            yield pipe
        finally:
            with suppress(OSError):  # a program that ignores SIGCHLD has none to wait for
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


@contextmanager
def _spawned(work: Callable[[], object]) -> Iterator[IO[bytes]]:
    order = pickle.dumps((list(map(str, sys.path)), pickle.dumps(work)))
    command, pipe = [sys.executable, "-P", "-c", _HELPER], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        assert child.stdin
        assert child.stdout
        try:
            with child.stdin:
                child.stdin.write(order)
            yield child.stdout
        finally:
            child.kill()


@contextmanager
def in_second_process(
    work: Callable[[], Result], *, may_spawn: bool, if_lost: Callable[[], Result] | None = None
) -> Iterator[Callable[[], Result]]:
    """Start the work in a second process, and yield a function that waits for its result.

    Leaving the context ends the work. If no process can start, the work is done here. If the
    process dies, `if_lost` is called, or else the work is redone here, which shows the fault.
    """
    with ExitStack() as stack:
        pipe = None
        with suppress(OSError, pickle.PicklingError, AttributeError):
            if can_fork():
                pipe = stack.enter_context(_forked(work))
            elif may_spawn and sys.executable and not hasattr(sys, "frozen"):
                pipe = stack.enter_context(_spawned(work))

        def result() -> Result:
            if not pipe:
                return work()
            with suppress(EOFError, pickle.UnpicklingError):
                return cast(Result, pickle.load(pipe))
            return (if_lost or work)()

        yield result
