"""A whole run: every selected case once, the unexpected ones again, and then the results."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from conformance.client import Attempt
from conformance.errors import GlpointError
from conformance.interruption import Interrupted, finish_regardless
from conformance.judge.verdict import Outcome, Verdict
from conformance.ledger import Ledger, read_lists
from conformance.pool import Pool
from conformance.results.model import Run
from conformance.selection import select
from conformance.settings import Settings


class Ending(NamedTuple):
    run: Run
    interruption: Interrupted | None


def run(settings: Settings, pool: Pool) -> Ending:
    cases, ledger = select(settings), Ledger(settings, read_lists(settings))
    skipped = {case.name: result for case in cases if (result := ledger.skipped(case))}
    first: dict[str, Attempt] = {}
    second: dict[str, Attempt] = {}
    stopped = interruption = None
    try:
        _attempt(pool, [case.name for case in cases if case.name not in skipped], first, "cases")
        ledger.identify(driver := pool.driver)
        again = [
            case.name
            for case in cases
            if case.name in first
            and case.api not in pool.given_up
            and ledger.belongs(case, driver)
            and ledger.needs_rerun(case, first[case.name])
        ]
        _attempt(pool, again, second, "reruns")
        finish_regardless()
    except Interrupted as error:
        if not first:  # nothing to save, so the earlier results stay
            raise
        stopped, interruption = "the run was interrupted", error
    except GlpointError as error:
        finish_regardless()
        if not first:
            raise
        stopped = str(error)
    pool.close()
    ledger.identify(driver := pool.driver)
    missing = Attempt(Verdict(Outcome.MISSING, stopped or ""))
    results = [
        skipped.get(case.name)
        or ledger.result(case, first.get(case.name, missing), second.get(case.name))
        for case in cases
        if ledger.belongs(case, driver)
    ]
    if not results:
        raise GlpointError(f"no case can run: {'; '.join(driver.unavailable.values())}")
    notes = [*filter(None, [stopped]), *pool.given_up.values()]
    return Ending(ledger.run(results, driver, notes), interruption)


def _attempt(pool: Pool, names: list[str], attempts: dict[str, Attempt], title: str) -> None:
    if not names:
        return
    with _progress(title, len(names)) as advance:

        def report(name: str, attempt: Attempt) -> None:
            attempts[name] = attempt
            advance()

        pool.run(names, report)


@contextmanager
def _progress(title: str, total: int) -> Iterator[Callable[[], object]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    tqdm.set_lock(threading.RLock())  # its own lock may start a helper process
    with tqdm(desc=title, total=total, unit="case", leave=False) as bar:
        yield bar.update
