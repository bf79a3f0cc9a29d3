"""From attempts to a run's results, through the baseline, the skips and the flakes."""

import os
import time
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from conformance import __version__
from conformance.cases import Case, all_cases
from conformance.client import Attempt
from conformance.errors import GlpointError, suggestion
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.expectations import Expectations
from conformance.results.known import known_baseline
from conformance.results.lists import Baseline, Patterns, read_baseline, read_patterns
from conformance.results.model import CaseResult, DriverInfo, RuleInfo, Run, Status
from conformance.settings import Settings
from reference.rules import RULES


class Lists(NamedTuple):
    baseline: Baseline | None
    skips: Patterns | None
    flakes: Patterns | None


def read_lists(settings: Settings) -> Lists:
    baseline = None if settings.wants_known_baseline else settings.baseline
    if baseline and not os.path.lexists(baseline) and (hint := suggestion(baseline, ["known"])):
        raise GlpointError(f"cannot read {baseline}: no such file{hint}")
    return Lists(
        read_baseline(baseline) if baseline else None,
        read_patterns(settings.skips) if settings.skips else None,
        read_patterns(settings.flakes) if settings.flakes else None,
    )


class Ledger:
    def __init__(self, settings: Settings, lists: Lists) -> None:
        self._settings = settings
        self._started, self._clock = datetime.now(UTC), time.perf_counter()
        self._baseline, self._skips, self._flakes = lists

    def identify(self, driver: DriverInfo) -> None:
        if self._settings.wants_known_baseline and self._baseline is None:
            self._baseline = known_baseline(driver)

    def skipped(self, case: Case) -> CaseResult | None:
        if not (self._skips and self._skips.matches(case.name)):
            return None
        verdict = Verdict(Outcome.SKIP, f"listed in {self._skips.name}")
        return CaseResult(case.name, case.rule.id, Status.SKIP, verdict)

    def belongs(self, case: Case, driver: DriverInfo) -> bool:
        """An API that the driver lacks is left out, unless it was asked for: then it is skipped."""
        return bool(self._settings.apis) or case.api not in driver.unavailable

    def needs_rerun(self, case: Case, first: Attempt) -> bool:
        return self._expectations.needs_rerun(self.result(case, first).status)

    def result(self, case: Case, first: Attempt, second: Attempt | None = None) -> CaseResult:
        status, verdict = self._expectations.settle(
            case.name, first.verdict, second and second.verdict
        )
        # A shipped list serves every configuration of a driver, and some lack a feature.
        if status is Status.IMPROVED_TO_SKIP and self._settings.wants_known_baseline:
            status = Status.SKIP
        return CaseResult(case.name, case.rule.id, status, verdict, first.seconds)

    def run(
        self, results: Iterable[CaseResult], driver: DriverInfo, notes: Iterable[str] = ()
    ) -> Run:
        settings, cases = self._settings, tuple(sorted(results, key=lambda case: case.name))
        self.identify(driver)
        skips = (Path(settings.skips).name,) if settings.skips else ()
        used = {case.rule for case in cases}
        return Run(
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
            self._baseline.name if self._baseline else None,
            settings.shard,
            (*notes, *self._notes(driver)),
            tuple(
                f"--{option} {','.join(words)}"
                for option, words in (
                    ("api", settings.apis),
                    ("cases", settings.globs),
                    ("skips", skips),
                )
                if words
            ),
        )

    @property
    def _expectations(self) -> Expectations:
        return Expectations(self._baseline, self._flakes, self._settings.strict)

    def _notes(self, driver: DriverInfo) -> list[str]:
        lists = (self._baseline, self._skips, self._flakes)
        notes = [note for found in lists if found for note in found.unmatched(all_cases())]
        if self._settings.wants_known_baseline and self._baseline is None and driver.apis:
            version = next(iter(driver.apis.values())).version
            notes.insert(0, f"no list of known defects is shipped for {driver.name}, {version}")
        return notes
