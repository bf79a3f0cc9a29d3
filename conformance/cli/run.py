"""``glpoint run``."""

import os
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from conformance.cli import INTERRUPTED
from conformance.pool import Pool
from conformance.settings import settings_from, whole_number

_DEFAULT_JOBS = 8
_MOST_JOBS = 256


def run(options: Namespace) -> int:
    settings = settings_from(vars(options))
    jobs = min(_cores(), _DEFAULT_JOBS)
    if options.jobs is not None:
        jobs = whole_number(options.jobs, "--jobs", 1, _MOST_JOBS)
    with Pool(settings, jobs, started=1 if settings.globs else jobs) as pool:
        # Imported only now, while the workers start.
        from conformance import output, runner
        from conformance.results.summary import exit_code, terminal_summary

        output.check_out(options.out)
        output.preload()
        with _on_signals(signal.default_int_handler):
            result, interrupted = runner.run(settings, pool)
    with _on_signals(signal.SIG_IGN):
        try:
            output.write_run(result, options.out)
        finally:  # a full disk must not lose the verdict too
            print(terminal_summary(result))
    print(f"\nReport: {Path(options.out, output.REPORT_FILE)}")
    return INTERRUPTED if interrupted else 1 if pool.given_up else exit_code(result)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _on_signals(handler: Any) -> Iterator[None]:
    """A CI job is cancelled with SIGTERM, which should save as much as Ctrl-C does."""
    numbers = (signal.SIGINT, signal.SIGTERM) * (
        threading.current_thread() is threading.main_thread()
    )
    previous = [signal.signal(number, handler) for number in numbers]
    try:
        yield
    finally:
        for number, earlier in zip(numbers, previous, strict=True):
            signal.signal(number, earlier)
