"""The one page of a run: serving it, and exchanging messages with it."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path

from websockets import CloseCode, ConnectionClosed, Request, Response
from websockets.sync.server import ServerConnection, serve

from conformance.browser.launch import Launcher
from conformance.browser.site import Site
from conformance.printing import blanked
from glpoint.errors import GlpointError

_FILES = {
    "": ("index.html", "text/html"),
    "page.css": ("page.css", "text/css"),
    "page.js": ("page.js", "text/javascript"),
    "calls.js": ("calls.js", "text/javascript"),
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    # Older Safari does not count ws: as 'self'.
    "Content-Security-Policy": "default-src 'self'; img-src data:; connect-src 'self' ws:; "
    "frame-ancestors 'none'",
}
_LARGEST_MESSAGE = 4 * 4096**2 + 2**16  # the largest framebuffer, and a header
_LONGEST_NAME = 80
_START_SECONDS = 60.0
_NAME_SECONDS = 10.0
_WAKE_SECONDS = 0.1
_CLOSED = "the browser's page was closed"


class Died(Exception):
    """A browser that we started is gone, and another is starting."""


class Tab:
    def __init__(self, site: Site, launcher: Launcher | None) -> None:
        self._site, self._launcher = site, launcher
        self._vacancy = threading.Semaphore()
        self._arrivals: queue.SimpleQueue[tuple[ServerConnection, str]] = queue.SimpleQueue()
        self._turn = threading.Lock()
        self._page: ServerConnection | None = None
        self._is_taken = False
        self._name = self._ending = ""
        self._unanswered = 0
        logging.disable()  # of refused requests
        server = serve(
            self._hold,
            sock=site.socket,
            process_request=self._answer,
            server_header=None,
            compression=None,
            ping_interval=None,
            max_size=_LARGEST_MESSAGE,
            max_queue=2,
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()

    def name(self) -> str:
        """Wait for the page, and return its browser's name and version."""
        with self._turn:
            self._connected()
            return self._name

    def show(self, news: str) -> None:
        """Send the page a text, which it does not answer."""
        if page := self._page:
            with suppress(ConnectionClosed):
                page.send(news)

    def exchange(self, request: bytes, is_abandoned: Callable[[], bool]) -> bytes:
        with self._turn:
            page = self._connected()
            try:
                page.send(request)
                self._unanswered += 1
                while True:
                    with suppress(TimeoutError):
                        reply = page.recv(_WAKE_SECONDS, decode=False)
                        self._unanswered -= 1
                        if not self._unanswered:  # else it was for a worker that is gone
                            return reply
                    if is_abandoned():
                        if self._launcher:
                            self._restart(self._launcher)
                        raise Died("the browser hung")
            except ConnectionClosed as closing:
                if closing.sent and closing.sent.code == CloseCode.MESSAGE_TOO_BIG:
                    self._ending = "the browser's page sent more than any framebuffer holds"
                elif not (self._launcher and self._launcher.has_crashed(bool(closing.rcvd))):
                    self._ending = _CLOSED
                else:
                    self._restart(self._launcher)
                    self._connected()  # so that its start is not on the next case's clock
                    raise Died("the browser, or its page, crashed") from None
                raise GlpointError(self._ending) from None

    def _restart(self, launcher: Launcher) -> None:
        self._page, self._unanswered = None, 0
        self._site.renew_token()
        self._is_taken, self._vacancy = False, threading.Semaphore()
        launcher.start(self._site.url)

    def _connected(self) -> ServerConnection:
        launcher, deadline = self._launcher, time.monotonic() + _START_SECONDS
        while not self._ending:
            if self._page:
                return self._page
            try:
                self._page, name = self._arrivals.get(timeout=_WAKE_SECONDS)
                self._name = (launcher and launcher.own_name()) or name
            except queue.Empty:
                if launcher and (launcher.has_ended() or time.monotonic() > deadline):
                    self._ending = launcher.failure()
        raise GlpointError(self._ending)

    def _answer(self, connection: ServerConnection, request: Request) -> Response | None:
        hosts, origins = map(request.headers.get_all, ("Host", "Origin"))
        file = self._site.admitted(request.path, hosts, origins)
        if file is None:
            return connection.respond(HTTPStatus.FORBIDDEN, "Open the URL that glpoint printed.\n")
        if self._is_taken:
            return connection.respond(HTTPStatus.CONFLICT, "This run already has its browser.\n")
        if file == "socket":
            return None
        if file not in _FILES:
            return connection.respond(HTTPStatus.NOT_FOUND, "There is no such file.\n")
        name, kind = _FILES[file]
        text = Path(__file__).with_name("page").joinpath(name).read_text("utf-8")
        response = connection.respond(HTTPStatus.OK, text)
        del response.headers["Content-Type"]
        response.headers.update({"Content-Type": f"{kind}; charset=utf-8", **_HEADERS})
        return response

    def _hold(self, page: ServerConnection) -> None:
        """A page's first message is its browser's name. The connection ends when this returns."""
        try:
            name = page.recv(_NAME_SECONDS, decode=False)[:_LONGEST_NAME]
        except (TimeoutError, ConnectionClosed):
            return
        if self._vacancy.acquire(blocking=False):  # two may have passed `_answer` together
            self._is_taken = True
            self._arrivals.put((page, blanked(name.decode(errors="replace")) or "unknown browser"))
            threading.Event().wait()
