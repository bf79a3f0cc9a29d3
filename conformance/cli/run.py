"""``glpoint run``."""

import gc
import os
from argparse import Namespace
from pathlib import Path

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
        from conformance.ledger import read_lists
        from conformance.results.summary import exit_code, terminal_summary

        output.check_out(options.out)
        output.preload()
        gc.freeze()  # or the collector walks all those modules again and again, at exit too
        result, interruption = runner.run(settings, lists := read_lists(settings), pool)
    try:
        output.write_run(result, options.out, lists.texts)
    finally:  # a full disk must not lose the verdict too
        print(terminal_summary(result))
    print(f"\nReport: {Path(options.out, output.REPORT_FILE)}")
    return interruption.exit_code if interruption else exit_code(result)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
