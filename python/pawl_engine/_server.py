"""The protocol over HTTP."""

import asyncio
import contextlib
import hmac
import json
import os
import threading
import traceback
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from ._protocol import PROTOCOL, Request, read_request, write_reply

DEFAULT_PORT = 8765
MAX_REQUEST_BYTES = 512 * 2**20

Extract = Callable[[Request], object]


class Server(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(
        self, address: tuple[str, int], extract: Extract, version: str | None, model: str | None, token: str | None
    ) -> None:
        super().__init__(address, Handler)
        self.extract, self.version, self.model, self.token = extract, version, model, token
        # One loop for all requests, since an async client belongs to the loop that first used it.
        self.loop = asyncio.new_event_loop()
        threading.Thread(target=self.loop.run_forever, daemon=True).start()

    def reply_to(self, request: Request) -> bytes:
        result = self.extract(request)
        if asyncio.iscoroutine(result):
            result = asyncio.run_coroutine_threadsafe(result, self.loop).result()
        return write_reply(result, self.version)


class Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        if self.is_admitted():
            description = {"protocol": PROTOCOL, "version": self.server.version, "model": self.server.model}
            self.send(200, json.dumps(description).encode())

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal() or int(length) > MAX_REQUEST_BYTES:
            return self.fail(413, f"give a Content-Length of at most {MAX_REQUEST_BYTES}.")
        # Read before any refusal, or the client would see a broken connection in its place.
        body = self.rfile.read(int(length))
        if not self.is_admitted():
            return
        # A web page can post other types to loopback without asking.
        if self.headers.get_content_type() != "application/json":
            return self.fail(415, "send application/json.")
        try:
            request = read_request(body)
        except ValueError as error:
            return self.fail(400, str(error))
        try:
            reply = self.server.reply_to(request)
        except (Exception, SystemExit) as error:  # noqa: BLE001 (whatever the function raises fails one document)
            traceback.print_exc()
            return self.fail(500, f"{type(error).__name__}: {error}")
        self.send(200, reply)

    def is_admitted(self) -> bool:
        given, token = self.headers.get("Authorization", ""), self.server.token
        if token is None or hmac.compare_digest(given.encode(), f"Bearer {token}".encode()):
            return True
        self.fail(401, "give the token as Authorization: Bearer TOKEN.")
        return False

    def fail(self, status: int, message: str) -> None:
        self.send(status, json.dumps({"error": message}).encode())

    def send(self, status: int, body: bytes) -> None:
        # Pawl hangs up when its time is up.
        with contextlib.suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """Pawl quotes the end of stderr, which is for what went wrong."""


def serve(
    extract: Extract,
    *,
    version: str | None = None,
    model: str | None = None,
    token: str | None = None,
    host: str = "127.0.0.1",
    port: int | None = None,
) -> None:
    """Serves `extract` until the process is stopped.

    It is called for each document, in several threads at once, and may be async. It returns a record (a dict, a
    dataclass or a Pydantic model) or a `Reply`. An exception fails that document only.

    Pawl reuses results only under a `version`, so change it whenever the function would answer otherwise. `model`
    names the model in scores. With a `token`, requests must bear it. The port is that in PORT unless it is given.
    """
    address = (host, int(os.environ.get("PORT") or DEFAULT_PORT) if port is None else port)
    with Server(address, extract, version, model, token) as server, contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()
