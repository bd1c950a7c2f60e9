"""The HTTP server. All work on a grammar is done in threads, so that a slow word holds up no other."""

import asyncio
import json
import os
import socket
from collections.abc import Callable
from contextlib import ExitStack
from threading import Event

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from morphbear.errors import GrammarError, MorphbearError
from morphbear.integrations.replies import Json
from morphbear.web import markup
from morphbear.web.access import Access
from morphbear.web.api import COMMANDS
from morphbear.web.files import ConflictError, ForbiddenError
from morphbear.web.guard import Guard, limited_body
from morphbear.web.mutants import MutationRun
from morphbear.web.page import CALLS, Call
from morphbear.web.workspace import GoneError, Workspace

# `mimetypes` is not used, since on Windows it often gives scripts the type of plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_STATUSES = {ForbiddenError: 403, ConflictError: 409, GoneError: 410}


def _json(value: Json, status: int = 200) -> Response:
    # Half a surrogate pair, which UTF-8 cannot hold, comes out as the escape that JSON has for it.
    data = (json.dumps(value, ensure_ascii=False) + "\n").encode("utf-8", "backslashreplace")
    return Response(data, status, media_type="application/json")


def _reply(work: Callable[[], Json]) -> Response:
    try:
        return _json(work())
    except MorphbearError as error:
        return _json({"error": str(error)}, _STATUSES.get(type(error), 400))
    except OSError as error:
        return _json({"error": f"{error.filename or 'a file'}: {error.strerror}"}, 500)


async def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _json({"error": error.detail}, error.status_code)
    return _json({"error": "the request was broken off"}, 400)


async def _object(request: Request) -> Json:
    try:
        body = json.loads(await limited_body(request))
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise HTTPException(400, "the body must be a JSON object")
    return body


def application(workspace: Workspace, access: Access, pending: set[Event]) -> ASGIApp:
    """`pending` always holds the `abandoned` events of the page's calls that are in progress."""
    assets = {path.relative_to(markup.STATIC).as_posix(): path for path in markup.STATIC.rglob("*.*")}
    mutation_runs: dict[str, MutationRun] = {}

    def index(request: Request) -> Response:
        return markup.workbench(access.query)

    async def asset(request: Request) -> Response:
        path = assets.get(request.path_params["name"])
        if path is None:
            raise HTTPException(404)
        return FileResponse(path, media_type=_TYPES.get(path.suffix, "text/plain"))

    def command(request: Request) -> Response:
        run = COMMANDS.get(request.path_params["name"])
        if run is None:
            raise HTTPException(404, f"the routes under /api are {', '.join(COMMANDS)}")
        try:
            analyzer = workspace.saved()
        except GrammarError as error:
            return _json({"error": str(error)}, 503)
        return _reply(lambda: run(analyzer, request.query_params))

    async def page(request: Request) -> Response:
        run = CALLS.get(request.path_params["name"])
        if run is None:
            raise HTTPException(404)
        call = Call(workspace, access, await _object(request), Event(), mutation_runs)
        # Once the body is read, the only message that can come is that the page has hung up.
        hang_up = asyncio.ensure_future(request.receive())
        hang_up.add_done_callback(lambda _: call.abandoned.set())
        pending.add(call.abandoned)
        try:
            return await run_in_threadpool(_reply, lambda: run(call))
        finally:
            pending.remove(call.abandoned)
            hang_up.cancel()

    routes = [
        Route("/", index),
        Route("/static/{name:path}", asset),
        Route("/api/{name}", command),
        Route("/page/{name}", page, methods=["POST"]),
    ]
    handlers = {HTTPException: _refused, ClientDisconnect: _refused}
    return Guard(Starlette(routes=routes, exception_handlers=handlers), access)


def listen(port: int) -> socket.socket:
    """A socket on loopback. Port 0 stands for any that is free."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else "there is none"
        raise MorphbearError(f"cannot listen on port {port}: {cause}; choose another with --port") from None
    # Headers and body are written separately, and Nagle's algorithm would delay the body by 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class Server(uvicorn.Server):
    def __init__(self, workspace: Workspace, access: Access) -> None:
        self.resources = ExitStack()
        """Closed as the server stops, since after SIGTERM `run` does not return."""
        self._pending: set[Event] = set()
        app = application(workspace, access, self._pending)
        config = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=5,
        )
        super().__init__(config)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Abandon calls in progress first, since a check or a run of tests could take a long time."""
        for abandoned in self._pending:
            abandoned.set()
        self.resources.close()
        await super().shutdown(sockets)
