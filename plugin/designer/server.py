"""Serving the designer on this machine alone, until Ctrl+C."""

import asyncio
import os
import socket
from collections.abc import Callable
from pathlib import Path

from aiohttp import web

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.files.reading.limits import MOST_BYTES

from . import design_file, worker
from .guard import LOOPBACK

USUAL_PORT = 8742
"""The port that is used whenever it is free, so that a bookmarked design opens again."""
_GRACE = 0.2
"""The seconds that answers under way get to finish at shutdown."""


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        cause = os.strerror(error.errno) if error.errno else error
        message = f"port: cannot listen on {port}: {cause}. Give another, or none."
        raise InputError(message, "port") from None


async def _serve(
    application: web.Application, listener: socket.socket, ready: Callable[[], None]
) -> None:
    runner = web.AppRunner(
        application, handler_cancellation=True, access_log=None, shutdown_timeout=_GRACE
    )
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        ready()
        await asyncio.Event().wait()
    finally:
        await runner.cleanup()


def serve(file: Path | None, port: int | None, ready: Callable[[str], None]) -> None:
    """Serve the designer until interrupted. `ready` is called with the page's address."""
    if file and file.suffix.lower() in MOST_BYTES:
        raise InputError(f"{file} is no design file. Start without it, and drop it on the page.")
    if file:
        design_file.state_of(file)  # report an unreadable file before starting
    with _listener(port) as listener:
        worker.prepare()
        from .routes import Designer  # slow to import, so the workers' process does it meanwhile

        port = listener.getsockname()[1]
        designer = Designer(file)
        address = f"http://{LOOPBACK}:{port}/" + f"?secret={designer.secret}" * bool(file)
        asyncio.run(_serve(designer.application(port), listener, lambda: ready(address)))
