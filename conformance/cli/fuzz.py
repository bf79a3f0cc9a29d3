"""``glpoint fuzz``."""

import shlex
from argparse import Namespace
from contextlib import closing
from fnmatch import filter as matching

from conformance.cases import all_cases
from conformance.cases.fuzzed import script_in
from conformance.printing import printable
from conformance.results.expectations.known import known_baseline
from conformance.results.expectations.lists import Baseline
from conformance.run.grading import read_lists
from conformance.run.process import WorkerDied, WorkerHung
from conformance.run.settings import settings_from
from conformance.run.supervisor import DEATHS, Client, verdict_on
from conformance.worker.channel import Message
from glpoint.errors import GlpointError, suggestion
from glpoint.values import seconds, whole_number, words
from reference.api import WITH_POINT_SIZE
from reference.rules import RULES


def fuzz(options: Namespace) -> int:
    settings = settings_from(vars(options))
    seed = whole_number(0, 2**64 - 1)(options.seed, "--seed")
    duration, without = seconds(options.seconds, "--seconds"), _named_rules(options.without or ())
    apis = [api.value for api in WITH_POINT_SIZE if api in (settings.api or WITH_POINT_SIZE)]
    if not apis:
        raise GlpointError("gles2 has no point state to fuzz")
    listed = read_lists(settings).baseline
    with closing(Client(settings.driver, settings.timeout)) as client:
        apis = [api for api in apis if client.has(api)]
        if not apis:
            raise GlpointError(f"nothing to fuzz: {'; '.join(client.driver.unavailable.values())}")
        print(printable(f"Fuzzing {client.driver.name} with seed {seed}"), flush=True)
        known = known_baseline(client.driver) if settings.wants_known_baseline else None
        if settings.wants_known_baseline and known is None:
            print("No list of known defects is shipped for this driver.")
        broken = {pair for found in (listed, known) if found for pair in _broken_rules(found)}
        for api in apis:
            left_out = sorted(without | {rule for listed_api, rule in broken if listed_api == api})
            request = {
                "api": api,
                "seed": seed,
                "seconds": duration / len(apis),
                "without": left_out,
            }
            result = _search(client, request)
            if "fault" in result:
                _show(api, result, client)
                return 1
            print(
                f"{api}: no fault in {result['sequences']:,} sequences of {result['calls']:,} calls"
            )
    return 0


def _named_rules(lists: list[str] | tuple[()]) -> set[str]:
    rules = set()
    for glob in (word for text in lists for word in words()(text, "--without")):
        if not (found := matching(RULES, glob) or matching(RULES, f"{glob}.*")):
            hint = suggestion(glob, [*RULES, *(rule.partition(".")[0] for rule in RULES)])
            raise GlpointError(f"--without: no rule matches {glob!r}{hint}")
        rules.update(found)
    return rules


def _broken_rules(baseline: Baseline) -> set[tuple[str, str]]:
    """Return each API and rule that the baseline expects a failure of."""
    expected = ((case, baseline.expected(case.name)) for case in all_cases().values())
    return {
        (case.api, case.rule.id)
        for case, status in expected
        if status and status not in ("Pass", "Warn", "Skip")
    }


def _search(client: Client, request: Message) -> Message:
    try:
        return client.ask({"fuzz": request})
    except (WorkerDied, WorkerHung) as death:
        verdict = verdict_on(death)
        if verdict.outcome not in DEATHS or not death.doing:
            raise GlpointError(verdict.diagnosis) from None
        return {"name": death.doing, "fault": verdict.diagnosis}


def _show(api: str, result: Message, client: Client) -> None:
    calls = script_in(result["name"]).calls
    print(printable(f"{api}: {result['fault']}"))
    print(f"after these {len(calls)} calls, where a draw is a clear, one point and a readback:")
    print(*(f"  {call}" for call in calls), sep="\n")
    if result.get("unconfirmed"):
        print("They did not fail again in a new context, so the C program may pass.")
    print(
        "For a C program:",
        shlex.join(["glpoint", "repro", result["name"], *client.driver.arguments]),
    )
