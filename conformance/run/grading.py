"""From attempts to a run's results, through the baseline, the skips and the flakes."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from conformance import __version__
from conformance.cases import Case, all_cases
from conformance.driver.environment import explaining_variables
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.defects import with_defects
from conformance.results.expectations.findings import findings_of, known_driver, recognise
from conformance.results.expectations.lists import Baseline, Patterns, read_baseline, read_patterns
from conformance.results.expectations.statuses import Expectations
from conformance.results.model import (
    FAILURES,
    SEVERITY,
    CaseResult,
    DriverInfo,
    RuleInfo,
    Run,
    Status,
)
from conformance.run.settings import Settings
from conformance.run.workers.supervisor import Attempt
from glpoint.errors import GlpointError, suggestion
from reference.rules import RULES


class Lists(NamedTuple):
    baseline: Baseline | None
    skips: Patterns | None
    flakes: Patterns | None

    @property
    def texts(self) -> dict[str, dict[str, str]]:
        return {kind: found.texts for kind, found in self._asdict().items() if found}


def read_lists(settings: Settings) -> Lists:
    for file in settings.baseline_files:
        if not os.path.lexists(file) and (hint := suggestion(file, ["known"])):
            raise GlpointError(f"cannot read {file}: no such file{hint}")
    return Lists(
        read_baseline(*settings.baseline_files) if settings.baseline_files else None,
        read_patterns(*settings.skips) if settings.skips else None,
        read_patterns(*settings.flakes) if settings.flakes else None,
    )


class Ledger:
    def __init__(self, settings: Settings, lists: Lists) -> None:
        self._settings = settings
        self._started, self._clock = datetime.now(UTC), time.perf_counter()
        self._baseline, self._skips, self._flakes = lists
        self._known: DriverInfo | None = None
        self._variables: dict[str, str] = {}

    def identify(self, driver: DriverInfo) -> None:
        self._variables = driver.variables
        self._known = driver if self._settings.wants_known_baseline else None

    def skipped(self, case: Case) -> CaseResult | None:
        if not (self._skips and self._skips.matches(case.name)):
            return None
        verdict = Verdict(Outcome.SKIP, f"listed in {self._skips.name}")
        return CaseResult(case.name, case.rule.id, Status.SKIP, verdict)

    def belongs(self, case: Case, driver: DriverInfo) -> bool:
        """An API that the driver lacks is left out, unless it was asked for: then it is skipped."""
        return bool(self._settings.api) or case.api not in driver.unavailable

    def needs_rerun(self, case: Case, first: Attempt, driver: DriverInfo) -> bool:
        """A failure that has a known finding's signature needs no confirming."""
        verdict = first.verdict
        return self._expectations.status(case.name, verdict).unexpected and not (
            verdict.outcome is Outcome.FAIL and recognise(driver, case.name, verdict)
        )

    def result(self, case: Case, first: Attempt, second: Attempt | None = None) -> CaseResult:
        status, verdict = self._expectations.settle(
            case.name, first.verdict, second and second.verdict
        )
        if SEVERITY[verdict.outcome] and (
            names := explaining_variables(self._variables, case.rule.id, verdict.diagnosis)
        ):
            causes = ", ".join(f"{name}={self._variables[name]}" for name in names)
            verdict = replace(verdict, diagnosis=f"{verdict.diagnosis}; {causes} may explain this")
        return CaseResult(case.name, case.rule.id, status, verdict, first.seconds)

    def run(
        self, results: Iterable[CaseResult], driver: DriverInfo, notes: Iterable[str] = ()
    ) -> Run:
        settings, cases = self._settings, tuple(sorted(results, key=lambda case: case.name))
        self.identify(driver)
        skips = tuple(Path(file).name for file in settings.skips)
        used = {case.rule for case in cases}
        run = Run(
            driver,
            {
                r.id: RuleInfo(r.id, r.statement, r.source, r.required)
                for r in RULES.values()
                if r.id in used
            },
            cases,
            settings.level,
            __version__,
            self._started.isoformat(timespec="seconds"),
            time.perf_counter() - self._clock,
            settings.strict,
            ", ".join(self._baseline_names()) or None,
            settings.shard,
            (*notes, *self._notes(driver, cases)),
            tuple(
                f"--{option} {','.join(words)}"
                for option, words in (
                    ("api", settings.api),
                    ("cases", settings.cases),
                    ("skips", skips),
                )
                if words
            ),
            settings.require_api,
        )
        return with_defects(run)

    @property
    def _expectations(self) -> Expectations:
        return Expectations(self._baseline, self._flakes, self._settings.strict, self._known)

    def _baseline_names(self) -> Iterator[str]:
        if self._known and (known := known_driver(self._known)):
            yield f"known ({known.id})"
        if self._baseline:
            yield self._baseline.name

    def _notes(self, driver: DriverInfo, cases: Sequence[CaseResult]) -> Iterator[str]:
        remarks = {name: api.remark for name, api in driver.apis.items() if api.remark}
        differ = len(set(remarks.values())) > 1
        yield from dict.fromkeys(f"{name}: " * differ + text for name, text in remarks.items())
        if self._known and driver.apis and not known_driver(driver):
            yield f"no defect is known of {driver.name}"
        passed = [case.name for case in cases if case.verdict.outcome is Outcome.PASS]
        failures = (case for case in cases if case.verdict.outcome in FAILURES)
        failed = [name for case in failures for name in (case.name, *case.verdict.after)]
        for finding in findings_of(driver) if self._known else ():
            is_absent = any(map(finding.is_example, passed)) and finding.is_due_in(driver)
            if is_absent and not any(map(finding.bears_on, failed)):
                yield f"a known defect has gone: {finding.title}"
        for found in self._baseline, self._skips, self._flakes:
            yield from found.unmatched(all_cases()) if found else ()
