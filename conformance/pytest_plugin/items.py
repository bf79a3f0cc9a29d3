"""One pytest item for each case."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from conformance.cases import Case
from conformance.judge.verdict import Outcome, Verdict
from conformance.printing import printable
from conformance.pytest_plugin.reporter import Reporter, in_pytest_terms
from conformance.results.model import CaseResult, Status
from conformance.run.workers.rerun import rerun
from conformance.run.workers.supervisor import Attempt
from glpoint.errors import GlpointError


class Suite(pytest.File):
    def collect(self) -> Iterator["CaseItem"]:
        for case in Reporter.of(self.config).cases:
            yield CaseItem.from_parent(self, name=case.name, case=case)


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, **options: Any) -> None:
        super().__init__(**options)
        self.case = case

    def runtest(self) -> None:
        reporter, case = Reporter.of(self.config), self.case
        try:
            result = reporter.ledger.skipped(case) or self._judged(reporter)
        except GlpointError as error:
            cause = in_pytest_terms(error)
            self.session.shouldstop = printable(cause.splitlines()[0].removesuffix(" Tried:"))
            result = reporter.ledger.result(case, Attempt(Verdict(Outcome.MISSING, cause)))
        reporter.attach(self, result)
        diagnosis = "\n".join(map(printable, result.verdict.diagnosis.splitlines()))
        if result.status is Status.SKIP or not reporter.ledger.belongs(case, reporter.driver):
            pytest.skip(diagnosis)
        if result.status is Status.EXPECTED_FAIL:
            pytest.xfail(diagnosis)
        if result.status is Status.MISSING:
            pytest.fail(f"Missing: {diagnosis}", pytrace=False)
        if not result.status.successful:
            rule = f"{case.rule.id}: {case.rule.statement} ({case.rule.source})"
            pytest.fail(
                f"{result.status}: {diagnosis or 'the baseline expects a failure'}\n{rule}",
                pytrace=False,
            )

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name

    def _judged(self, reporter: Reporter) -> CaseResult:
        pool, ledger, case = reporter.pool, reporter.ledger, self.case
        first: dict[str, Attempt] = {}
        second: dict[str, Attempt] = {}
        pool.run([case.name], first.__setitem__)
        reporter.learn(pool.driver)
        attempt = first[case.name]
        if case.api not in pool.given_up and ledger.needs_rerun(case, attempt, pool.driver):
            rerun(pool, {case.name: attempt}, second.__setitem__)
        return ledger.result(case, attempt, second.get(case.name))
