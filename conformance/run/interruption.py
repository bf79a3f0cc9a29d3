"""Ctrl-C, a cancelled CI job and a closed terminal all stop the work in the same way."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # the last is Ctrl-Break on Windows
_held = threading.Event()


class Interrupted(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        super().__init__(signal.Signals(number).name)
        self.exit_code = 128 + number


@contextmanager
def interruptible() -> Iterator[None]:
    """Raise Interrupted at the first signal. Later ones must not spoil the saving of results."""
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    _held.clear()
    previous = {
        number: signal.signal(number, _interrupt)
        for number in numbers
        if signal.getsignal(number) not in (signal.SIG_IGN, None)  # as under nohup
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def finish_regardless() -> None:
    """Ignore signals from here on: all that is left is to save the results."""
    _held.set()


def _interrupt(number: int, _frame: object) -> None:
    if not _held.is_set():
        _held.set()
        raise Interrupted(number)
