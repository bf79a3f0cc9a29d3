"""In a worker: random sequences against the state model, and shrinking the one that fails."""

import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import seed as seeded
from hypothesis import strategies as st
from hypothesis.errors import Flaky

from conformance.cases.actions import Action, script_of, vocabulary
from conformance.cases.fuzzed import name_of
from conformance.driver.commands import DriverFault
from conformance.driver.process import Message, heartbeat
from conformance.execution import Executor
from reference.api import Api
from reference.calls import Script

_LONGEST = 10
_ROUND = 50  # sequences between looks at the clock


class _Mismatch(Exception):
    pass


def fuzz(
    executor: Executor, api: str, seed: int, seconds: float, without: Sequence[str]
) -> Message:
    """Search for this long; shrinking a failure comes on top."""
    limits = executor.sessions.limits(Api(api))
    action = st.one_of([st.sampled_from(kind) for kind in vocabulary(limits, without)])
    # Lists of lists are longer than Hypothesis would make one list, and shrink as well.
    strategy = st.lists(
        st.lists(action, min_size=1, max_size=_LONGEST), min_size=1, max_size=_LONGEST
    )
    result: Message = {"sequences": 0, "calls": 0}
    failures: list[tuple[Script, str]] = []

    def play(phrases: list[list[Action]]) -> None:
        script = script_of(chain.from_iterable(phrases), limits, without)
        heartbeat(name_of(limits.api, script))  # for the parent to show, should this be our last
        result["sequences"] += not failures
        result["calls"] += len(script.calls) * (not failures)
        try:
            fault = next(
                (step.fault for step in executor.steps(limits.api, script) if step.fault), ""
            )
        except DriverFault as refusal:
            fault = str(refusal)
        if fault:
            failures.append((script, fault))
            raise _Mismatch

    configured = settings(
        max_examples=_ROUND,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    deadline, rounds = time.monotonic() + seconds, 0
    while not failures and (not rounds or time.monotonic() < deadline):
        rounds += 1
        with suppress(_Mismatch, Flaky):
            seeded(f"{seed}.{rounds}")(configured(given(strategy)(play)))()
    if failures:
        script, fault = min(reversed(failures), key=lambda failure: len(failure[0].calls))
        result |= {"name": name_of(limits.api, script), "fault": fault}
    return result
