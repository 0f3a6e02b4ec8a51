"""Who may ask the editor's server for anything, and how much they may send."""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dormant.model import size_limits

MOST_BYTES = size_limits.FILE_BYTES * 3 // 2  # the largest file, as base64
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; object-src 'none'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guards:
    """Lets through only requests to this machine's own address whose path begins with the key."""

    def __init__(self, app: ASGIApp, key: str, port: int) -> None:
        self._app, self._key = app, key.encode()
        ports = [f":{port}", *([""] if port == 80 else [])]
        self._hosts = {host + end for host in ("127.0.0.1", "localhost") for end in ports}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self._hosts or headers.get("origin") not in (None, f"http://{host}"):
            return 403, "The editor answers only its own page, on this machine."
        if not compare_digest([*scope["raw_path"].split(b"/"), b""][1], self._key):
            return (
                403,
                "Open the whole address that dormant edit printed. It changes at each start.",
            )
        if "transfer-encoding" in headers:
            return 411, "A request must give its length."
        if int(headers.get("content-length", 0)) > MOST_BYTES:
            return 413, f"That is over the limit of {size_limits.FILE_BYTES // 10**6} MB."
        return None
