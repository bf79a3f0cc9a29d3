"""The workers' way to the page: a socket in a private folder, or a named pipe."""

import json
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, Listener
from pathlib import Path

from conformance.browser.tab import Died, Tab
from conformance.driver.browser_messages import packed
from glpoint.errors import GlpointError


class Relay:
    def __init__(self, tab: Tab, folder: Path) -> None:
        self._tab = tab
        self._listener = Listener(None if sys.platform == "win32" else str(folder / "relay"))
        self.address = str(self._listener.address)
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        while True:
            worker = self._listener.accept()
            threading.Thread(target=self._serve, args=(worker,), daemon=True).start()

    def _serve(self, worker: "Connection[bytes, bytes]") -> None:
        """A worker's first message is how the names of its contexts start."""
        with worker, suppress(EOFError, OSError):
            owner = worker.recv_bytes().decode()
            try:
                while True:
                    worker.send_bytes(self._reply(worker, worker.recv_bytes()))
            finally:
                self._tab.show(json.dumps({"forget": owner}))

    def _reply(self, worker: "Connection[bytes, bytes]", request: bytes) -> bytes:
        """An empty request asks for the browser's name."""
        try:
            if not request:
                return packed({"value": self._tab.name()})
            return self._tab.exchange(request, is_abandoned=worker.poll)
        except Died as death:
            return packed({"lost": str(death)})
        except GlpointError as error:
            return packed({"ended": str(error)})
