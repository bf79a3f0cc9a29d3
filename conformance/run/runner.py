"""A whole run: every selected case once, the unexpected ones again, and then the results."""

from typing import NamedTuple

from conformance.cases import all_cases
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.model import Run
from conformance.run.browser import Browser
from conformance.run.grading import Ledger, Lists
from conformance.run.interruption import Interrupted, finish_regardless
from conformance.run.progress import progress
from conformance.run.requirements import Requirements
from conformance.run.selection import select
from conformance.run.settings import Settings
from conformance.run.workers.pool import Pool, Report
from conformance.run.workers.rerun import rerun
from conformance.run.workers.supervisor import DEATHS, Attempt
from glpoint.errors import GlpointError


class Ending(NamedTuple):
    run: Run
    interruption: Interrupted | None


def run(settings: Settings, lists: Lists, pool: Pool, browser: Browser) -> Ending:
    cases, ledger = select(settings), Ledger(settings, lists)
    skipped = {case.name: result for case in cases if (result := ledger.skipped(case))}
    first: dict[str, Attempt] = {}
    second: dict[str, Attempt] = {}
    stopped = interruption = None
    try:
        requirements = Requirements(settings)
        browser.wait()
        requirements.check(pool)
        names = [case.name for case in cases if case.name not in skipped]
        with progress("cases", names, pool, browser) as advance:
            pool.run(names, _recording(first, advance))
        ledger.identify(driver := pool.driver)
        again = {
            name: attempt
            for name, attempt in first.items()
            if (case := all_cases()[name]).api not in pool.given_up
            and ledger.belongs(case, driver)
            and ledger.needs_rerun(case, attempt, driver)
        }
        if again:
            pool.close()
            with progress("reruns", again, pool, browser) as advance:
                rerun(pool, again, lambda *ended: (second.update([ended]), advance(*ended)))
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
    # The driver may die in destroying a context whichever cases were selected.
    cases += [all_cases()[name] for name in first.keys() - {case.name for case in cases}]
    results = [
        ledger.skipped(case)
        or ledger.result(case, first.get(case.name, missing), second.get(case.name))
        for case in cases
        if ledger.belongs(case, driver)
    ]
    if not results:
        raise GlpointError(f"no case can run: {'; '.join(driver.unavailable.values())}")
    notes = [*filter(None, [stopped]), *pool.given_up.values()]
    return Ending(ledger.run(results, driver, notes), interruption)


def _recording(attempts: dict[str, Attempt], advance: Report) -> Report:
    def record(name: str, attempt: Attempt) -> None:
        # Only the teardown case comes twice, and one death in it is enough.
        if name not in attempts:
            advance(name, attempt)
        if name not in attempts or attempts[name].verdict.outcome not in DEATHS:
            attempts[name] = attempt

    return record
