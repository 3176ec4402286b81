"""Work in a process of its own, which keeps the server quick and can be ended at any moment."""

import asyncio
import gc
import json
import multiprocessing
import signal
import sys
import traceback
from collections.abc import Awaitable, Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, TypeAlias

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.reports.data import plain

from .fields import field_of

Tell: TypeAlias = Callable[..., None]
"""A function that sends its keywords to the page, as one message."""
Job: TypeAlias = Callable[..., None]
"""A function that a worker calls with a `Tell`, followed by the job's own arguments."""
Send: TypeAlias = Callable[[bytes], Awaitable[None]]

MOST_AT_ONCE = 4
"""The most processes that work on one sort of job at a time."""
_FORKS = sys.platform == "linux"
"""Whether workers are forked, which skips the imports but is safe only on Linux."""
_DONE = b""


def message(**content: Any) -> bytes:
    return json.dumps(plain(content)).encode() + b"\n"


def complaint(error: InputError) -> dict[str, str]:
    return {"error": str(error), "field": field_of(error.key)}


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which ends this
    gc.freeze()  # or a collection would walk all that was imported, in the middle of an answer

    def tell(**content: Any) -> None:
        pipe.send_bytes(message(**content))

    with suppress(EOFError, ConnectionError):  # the server has gone
        while True:
            job, arguments = pipe.recv()
            try:
                job(tell, *arguments)
            except InputError as error:
                tell(**complaint(error))
            except ConnectionError:
                raise
            except Exception as error:
                traceback.print_exc()
                tell(error=f"epicycle failed here, through a fault of its own: {error!r}", field="")
            pipe.send_bytes(_DONE)


def prepare() -> None:
    """Begin the imports that all workers then share."""
    if _FORKS:
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(
            [f"{__package__}.{name}" for name in ("answers", "jobs", "views")]
        )
        forkserver.ensure_running()


class _Worker:
    """A process that does one job at a time."""

    def __init__(self) -> None:
        context: Any = multiprocessing.get_context("forkserver" if _FORKS else "spawn")
        self._pipe, far_end = context.Pipe()
        self.process: BaseProcess = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end:
            self.process.start()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()

    async def run(self, send: Send, job: Job, *arguments: Any) -> bool:
        """Run a job, and `send` on its messages. Return whether the process lived to its end."""
        await asyncio.to_thread(self._pipe.send, (job, arguments))
        while line := await self._receive():
            await send(line)
        return line == _DONE

    async def _receive(self) -> bytes | None:
        """Return the process's next message, or None if it has died."""
        try:
            return bytes(await asyncio.to_thread(self._pipe.recv_bytes))
        except (EOFError, OSError):
            return None


class Workers:
    """The processes for one sort of job. A request that finds none idle gets a new one, so that no
    tab waits for another. If they are lasting, one stays ready, and keeps its caches."""

    def __init__(self, *, is_lasting: bool = False) -> None:
        self._is_lasting = is_lasting
        self._room = asyncio.Semaphore(MOST_AT_ONCE)
        self._idle: _Worker | None = None

    def start(self) -> None:
        if self._is_lasting and not (self._idle and self._idle.process.is_alive()):
            self._idle = _Worker()

    def stop(self) -> None:
        if self._idle:
            self._idle.stop()
        self._idle = None

    async def run(self, send: Send, job: Job, *arguments: Any) -> None:
        """Run a job, and `send` on its messages. Cancelling this ends the job."""
        async with self._room:
            self.start()
            worker, self._idle, is_done = self._idle or _Worker(), None, False
            try:
                if not (is_done := await worker.run(send, job, *arguments)):
                    cause = "The work ended early, most likely for lack of memory."
                    await send(message(error=cause, field=""))
            finally:
                if is_done and self._is_lasting and not self._idle:
                    self._idle = worker
                else:
                    worker.stop()
                    self.start()
