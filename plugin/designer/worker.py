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

        forkserver.set_forkserver_preload([f"{__package__}.answers", f"{__package__}.jobs"])
        forkserver.ensure_running()


class Worker:
    """A process that does one job at a time. A lasting one keeps its caches between jobs."""

    def __init__(self, *, is_lasting: bool = False) -> None:
        self._is_lasting = is_lasting
        self._turn = asyncio.Lock()
        self._process: BaseProcess | None = None

    def start(self) -> None:
        if self._process and self._process.is_alive():
            return
        context: Any = multiprocessing.get_context("forkserver" if _FORKS else "spawn")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end:
            process.start()
        self._process = process

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            process.join()

    async def run(
        self, send: Callable[[bytes], Awaitable[None]], job: Job, *arguments: Any
    ) -> None:
        """Run a job, and `send` on its messages. Cancelling this ends the job."""
        async with self._turn:
            is_done = False
            try:
                self.start()
                await asyncio.to_thread(self._pipe.send, (job, arguments))
                while line := await self._receive():
                    await send(line)
                if not (is_done := line == _DONE):
                    cause = "The work ended early, most likely for lack of memory."
                    await send(message(error=cause, field=""))
            finally:
                if not (is_done and self._is_lasting):
                    self.stop()
                if self._is_lasting:
                    self.start()

    async def _receive(self) -> bytes | None:
        """Return the process's next message, or None if it has died."""
        try:
            return bytes(await asyncio.to_thread(self._pipe.recv_bytes))
        except (EOFError, OSError):
            return None
