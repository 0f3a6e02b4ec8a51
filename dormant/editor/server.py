"""The editor's web server: its routes, and the one address on which it listens."""

import base64
import json
import logging
import mimetypes
import secrets
import socket
from contextlib import closing
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from dormant.editor.files.saving import DOWNLOADS, download
from dormant.editor.guards import Guards
from dormant.editor.requests import CHANGES, QUESTIONS, Requests
from dormant.editor.workspace import EditorWorkspace
from dormant.model.errors import Fault, InputError

HOST = "127.0.0.1"
_PAGE = Path(__file__).with_name("static")
_DRAWING = Path(__file__).parents[1] / "report" / "page" / "assets" / "drawing"
# A report runs its own script, but as a stranger to the editor's server.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'"
)


def application(requests: Requests, key: str, port: int) -> ASGIApp:
    async def ask(request: Request) -> Response:
        if (name := request.path_params["name"]) not in (*CHANGES, *QUESTIONS):
            raise HTTPException(404)
        try:
            given = json.loads(await request.body())
            json.dumps(given, ensure_ascii=False).encode()  # half a character could not be saved
            return JSONResponse(await run_in_threadpool(requests.answer, name, given))
        except InputError as error:
            return JSONResponse({"error": str(error)})
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
            logging.getLogger("dormant").debug("%s failed", name, exc_info=True)
            return PlainTextResponse(f"The editor could not do that ({error!r:.200}).", 400)

    def model_file(request: Request) -> Response:
        if (kind := request.path_params["kind"]) not in DOWNLOADS:
            raise HTTPException(404)
        try:
            content, left_out = download(requests.workspace.file, requests.workspace.draft, kind)
        except InputError as error:
            return JSONResponse({"error": str(error)})
        headers = {"Dormant-Warnings": json.dumps([line[:600] for line in left_out[:10]])}
        return Response(content, 200, headers, "application/octet-stream")

    def study_file(request: Request) -> Response:
        job, name = requests.started.get(request.path_params["study"]), request.path_params["name"]
        if not job or name not in job.result.get("files", ()):
            raise HTTPException(404)
        kind = "text/html" if name.endswith(".html") else "application/octet-stream"
        headers = {"Content-Security-Policy": _REPORT_POLICY}
        return Response(base64.b64decode(job.result["files"][name]), 200, headers, kind)

    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text
    routes = [
        Route("/ask/{name}", ask, methods=["POST"]),
        Route("/download/{kind}", model_file),
        Route("/studies/{study}/{name}", study_file),
        Mount("/drawing", StaticFiles(directory=_DRAWING)),
        Mount("/", StaticFiles(directory=_PAGE, html=True)),
    ]
    return Guards(Starlette(routes=[Mount(f"/{key}", routes=routes)]), key, port)


class EditorServer:
    """Listens as soon as it is made. Port 0 takes any that is free."""

    def __init__(self, workspace: EditorWorkspace, port: int = 0) -> None:
        try:
            self._listener = socket.create_server((HOST, port))
        except OSError:
            message = f"{port} is in use, or not allowed. Choose another, or leave the option out."
            raise InputError(Fault(message, place="--port")) from None
        self._listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, key = self._listener.getsockname()[1], secrets.token_hex(16)
        self.address, self._requests = f"http://{HOST}:{port}/{key}/", Requests(workspace)
        config = uvicorn.Config(
            application(self._requests, key, port),
            ws="none",
            lifespan="off",
            proxy_headers=False,
            log_config=None,
            log_level="error",
            timeout_graceful_shutdown=1,
        )
        self.uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Answer requests until interrupted."""
        with self._listener, closing(self._requests):
            self.uvicorn.run([self._listener])
