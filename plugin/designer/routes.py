"""What the page may ask for. Each answer is lines of JSON, sent as they become known."""

import json
import secrets
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path, PureWindowsPath
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler

from epicycle.assemblies.analysis.standards.materials import MATERIALS
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.search.request.query import Query
from epicycle.files.formats import FORMATS
from epicycle.files.ownership import checksum
from epicycle.files.reading.limits import MOST_BYTES
from epicycle.files.toml_text import LARGEST_FILE, decoded
from epicycle.reports.viewer import three_js

from . import answers, design_file, jobs, starts, uploads, views
from .fields import form_of, forms
from .fragments import templates
from .guard import add_headers, guard, has_secret
from .page_design import DroppedPart, PageDesign
from .worker import Job, Workers, complaint, message

_LINES = "application/x-ndjson"
_LOCKED = (
    "This browser may not read or save the designer's file. Open the whole address that epicycle "
    "design printed."
)
_OF_REPORTS = "surfaces.js", "solids.js", "player.js", "report.css"
_PART_KEYS = "name", "token", "shaft", "material"
_TYPES = {".js": "text/javascript", ".css": "text/css"}


@cache
def _assets() -> dict[str, str]:
    """Return every asset's text by name, so that no name in a request ever reaches the disk."""
    shared = (files("epicycle.reports") / name for name in _OF_REPORTS)
    own = (files("epicycle.designer") / "page").iterdir()
    listed = (file for file in (*shared, *own) if file.name.endswith(tuple(_TYPES)))
    texts = {file.name: file.read_text(encoding="utf-8") for file in listed}
    return texts | {"three.js": three_js()}


async def _asset(request: web.Request) -> web.Response:
    if (name := request.match_info["name"]) not in _assets():
        raise web.HTTPNotFound
    return web.Response(text=_assets()[name], content_type=_TYPES[Path(name).suffix])


def _response(**content: Any) -> web.Response:
    return web.Response(body=message(**content), content_type=_LINES)


@web.middleware
async def _input_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Turn an InputError into an ordinary answer, which the page shows."""
    try:
        return await handler(request)
    except InputError as error:
        return _response(**complaint(error))


def _are_texts(values: Any) -> bool:
    return all(isinstance(each, str) and not _has_surrogates(each) for each in values)


def _has_surrogates(text: str) -> bool:
    return text.encode(errors="ignore").decode() != text


def _texts_in(design: dict[str, Any]) -> Iterator[Any]:
    yield from (*design["texts"], *design["texts"].values())
    yield from (part[key] for part in design["parts"] for key in _PART_KEYS)


async def _body_of(request: web.Request) -> dict[str, Any]:
    """Return the request's JSON: a form's `texts` with its dropped `parts`, the same of a `kept`
    design, and a list of `names`. Each may be empty."""
    try:
        empty: dict[str, Any] = {"texts": {}, "parts": []}
        asked = empty | {"names": []} | json.loads(await request.read())
        asked["kept"] = empty | asked.get("kept", {})
        if _are_texts((*_texts_in(asked), *_texts_in(asked["kept"]), *asked["names"])):
            return dict(asked)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        pass
    raise web.HTTPBadRequest(text="The request must be JSON, with a text for each field.")


class Designer:
    """One running page's workers, and the file that it follows."""

    def __init__(self, file: Path | None) -> None:
        self.file, self.starts = file, {"kinds": starts.kinds(), "examples": starts.examples()}
        self.secret = secrets.token_urlsafe(24)
        lasting: list[Job] = [answers.glance, answers.measure, jobs.export]
        lasting += [views.analysis, views.drawings, views.compare]
        self.workers = defaultdict(Workers, {job: Workers(is_lasting=True) for job in lasting})
        self.part_files = uploads.PartFiles()

    def application(self, port: int) -> web.Application:
        posts: list[Handler] = [
            self.glance,
            self.measure,
            self.export,
            self.analysis,
            self.drawings,
            self.compare,
            self.part,
            self.try_parts,
            self.search,
            self.inspect,
            self.pictures,
            self.open,
        ]
        posts += [self.follow, self.save] if self.file else []
        application = web.Application(
            middlewares=[guard(port), _input_errors], client_max_size=2 * LARGEST_FILE
        )
        application.cleanup_ctx.append(self._run_workers)
        application.on_response_prepare.append(add_headers)
        application.add_routes([web.get("/", self.page), web.get("/assets/{name}", _asset)])
        application.add_routes(web.post(f"/{handler.__name__}", handler) for handler in posts)
        return application

    async def _run_workers(self, _: web.Application) -> AsyncIterator[None]:
        for job in (answers.glance, answers.measure):
            self.workers[job].start()
        yield
        for workers in self.workers.values():
            workers.stop()
        self.part_files.clear()

    async def _work(self, request: web.Request, job: Job, *arguments: Any) -> web.StreamResponse:
        response = web.StreamResponse(headers={"Content-Type": _LINES})
        with suppress(ConnectionError):  # the page has moved on
            await response.prepare(request)
            await self.workers[job].run(response.write, job, *arguments)
        return response

    async def page(self, _: web.Request) -> web.Response:
        setup = {
            "forms": forms(),
            "job": form_of(Query),
            "known": form_of(InspectionRequest),
            "first": self.starts["examples"][starts.FIRST].texts,
            "starts": {
                shelf: {name: each.texts for name, each in own.items()}
                for shelf, own in self.starts.items()
            },
            "has_file": bool(self.file),
            "limits": {
                "bytes": uploads.MOST_UPLOADED,
                "files": uploads.MOST_FILES,
                "message": uploads.TOO_MUCH,
                "design": LARGEST_FILE,
            },
        }
        text = templates.get_template("page.html").render(
            setup=setup,
            starts=self.starts,
            formats=FORMATS,
            materials=MATERIALS,
            endings=[*MOST_BYTES, ".toml"],
        )
        body = text.encode(errors="replace")
        return web.Response(body=body, content_type="text/html", charset="utf-8")

    async def glance(self, request: web.Request) -> web.StreamResponse:
        return await self._work(request, answers.glance, await self._asked_about(request))

    async def measure(self, request: web.Request) -> web.StreamResponse:
        asked = await _body_of(request)
        design = self._design(request, asked)
        return await self._work(request, answers.measure, design, bool(asked.get("still")))

    async def analysis(self, request: web.Request) -> web.StreamResponse:
        return await self._work(request, views.analysis, await self._asked_about(request))

    async def drawings(self, request: web.Request) -> web.StreamResponse:
        return await self._work(request, views.drawings, await self._asked_about(request))

    async def compare(self, request: web.Request) -> web.StreamResponse:
        asked = await _body_of(request)
        designs = [self._design(request, each) for each in (asked["kept"], asked)]
        return await self._work(request, views.compare, designs, str(asked.get("state")))

    async def part(self, request: web.Request) -> web.StreamResponse:
        """Keep the uploaded file of a part, and answer with the token that designs name it by."""
        refusals: list[bytes] = []

        async def hear(line: bytes) -> None:
            refusals.append(line)

        with uploads.scratch() as folder:
            names = await uploads.received(request, Path(folder))
            if len(names) != 1:
                raise InputError("A part is one STEP, STL or 3MF file.")
            await self.workers[jobs.screen].run(hear, jobs.screen, Path(folder), names)
            if refusals:
                return web.Response(body=refusals[0], content_type=_LINES)
            return _response(token=self.part_files.keep(Path(folder, names[0])), name=names[0])

    async def try_parts(self, request: web.Request) -> web.StreamResponse:
        return await self._work(request, jobs.try_parts, await self._asked_about(request))

    async def search(self, request: web.Request) -> web.StreamResponse:
        return await self._work(request, jobs.search, (await _body_of(request))["texts"])

    async def export(self, request: web.Request) -> web.StreamResponse:
        asked = await _body_of(request)
        design, formats = self._design(request, asked), asked["names"]
        with uploads.scratch() as folder:
            return await self._work(request, jobs.export, design, formats, Path(folder))

    async def inspect(self, request: web.Request) -> web.StreamResponse:
        """Inspect uploaded files. They are the body, so the form comes in the query string."""
        with uploads.scratch() as folder:
            names = await uploads.received(request, Path(folder))
            return await self._work(request, jobs.inspect, dict(request.query), Path(folder), names)

    async def pictures(self, request: web.Request) -> web.StreamResponse:
        known = {
            f"{shelf}/{name}": each.texts
            for shelf, own in self.starts.items()
            for name, each in own.items()
        }
        wanted = {name: known[name] for name in (await _body_of(request))["names"] if name in known}
        return await self._work(request, jobs.pictures, wanted)

    async def open(self, request: web.Request) -> web.Response:
        """Answer with the fields of a dropped design file. Its name is only for messages."""
        name = Path(PureWindowsPath(request.query.get("name", "")).name[:80] or "the file")
        return _response(texts=design_file.texts_in(decoded(await request.read(), name), name))

    def _design(self, request: web.Request, asked: dict[str, Any]) -> PageDesign:
        dropped = (
            DroppedPart(
                own["name"], self.part_files.file(own["token"]), own["shaft"], own["material"]
            )
            for own in asked["parts"]
        )
        return PageDesign(asked["texts"], tuple(dropped), file=self._parts_file(request))

    async def _asked_about(self, request: web.Request) -> PageDesign:
        return self._design(request, await _body_of(request))

    def _parts_file(self, request: web.Request) -> Path | None:
        """Return the design file if its own parts are the asker's to see, and it can be read."""
        if not (self.file and has_secret(request, self.secret)):
            return None
        with suppress(InputError):  # the page says by itself that the file is broken
            design_file.state_of(self.file)
            return self.file
        return None

    def _file_for(self, request: web.Request) -> Path:
        if not (self.file and has_secret(request, self.secret)):
            raise web.HTTPForbidden(text=_LOCKED)
        return self.file

    async def follow(self, request: web.Request) -> web.Response:
        """Answer with the file's fields, and a `place` that tells this file from any other."""
        file = self._file_for(request)
        place = checksum(bytes(file.resolve()))[:8]
        return _response(name=file.name, place=place, **design_file.state_of(file))

    async def save(self, request: web.Request) -> web.Response:
        file, asked = self._file_for(request), await _body_of(request)
        design_file.save(file, asked["texts"], str(asked.get("stamp")))
        return await self.follow(request)
