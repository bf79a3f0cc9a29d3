"""Takes the options and then news for the page on stdin, and tells how it goes on stdout."""

import json
import os
import signal
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

from conformance.browser.launch import Launcher
from conformance.browser.site import Site
from conformance.driver.options import DriverOptions
from glpoint.errors import GlpointError


def _tell(**message: str) -> None:
    with suppress(OSError):
        os.write(1, json.dumps(message).encode() + b"\n")


def _host(options: DriverOptions, stack: ExitStack) -> None:
    folder = Path(
        stack.enter_context(
            tempfile.TemporaryDirectory(prefix="glpoint-", ignore_cleanup_errors=True)
        )
    )
    site, launcher = Site(options.listen), None
    if options.browser != "wait":
        launcher = Launcher(options, folder)
        stack.callback(launcher.close)
        launcher.start(site.url)
    # Imported only now, while the browser starts.
    from conformance.browser.relay import Relay
    from conformance.browser.tab import Tab

    tab = Tab(site, launcher)
    _tell(url=site.url, relay=Relay(tab, folder).address)

    def announce() -> None:
        try:
            _tell(browser=tab.name())
        except GlpointError as error:
            _tell(error=str(error))

    threading.Thread(target=announce, daemon=True).start()
    for line in sys.stdin:
        tab.show(line)


def main() -> None:
    stack = ExitStack()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _host(DriverOptions(**json.loads(sys.stdin.readline())), stack)
    except (GlpointError, OSError) as error:
        _tell(error=str(error))
    except KeyboardInterrupt:
        pass
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        stack.close()
    os._exit(0)  # without waiting for the server's threads


if __name__ == "__main__":
    main()
