"""How a run ends: its exit code and the summary on the terminal."""

from conformance.printing import counted, first_lines, printable, shortened
from conformance.results import standings
from conformance.results.model import UNJUDGED, CaseResult, Run, Status
from conformance.results.standings import State, Tally

_LISTED = 10
_DIAGNOSIS_LENGTH = 400


def exit_code(run: Run) -> int:
    """0: nothing unexpected. 1: the driver did something unexpected. 2: no whole judgement."""
    if all(case.verdict.outcome in UNJUDGED for case in run.cases):
        return 2
    if set(run.required_apis) & set(run.unjudged_apis):
        return 2
    counts = run.counts
    if any(status.unexpected for status in counts):
        return 1
    return 2 if Status.MISSING in counts else 0


def terminal_summary(run: Run) -> str:
    rules = standings.tallies(run)
    verdict = standings.conclusion(run, rules)
    lines = [f"{verdict.title}: {run.driver.name}", verdict.detail]
    for title, state in ("Broken rules", State.BROKEN), ("Warnings", State.WARNED):
        lines += _section(title, [line for r in rules if r.state is state for line in _rule(r)])
    if run.baseline is not None:
        lines += ["", f"Against the baseline {run.baseline}: {standings.baseline_line(run)}"]
        lines += [f"  {line}" for line in _cases(standings.unexpected(run))]
    lines += _section("Flaky", _cases([case for case in run.cases if case.flaky]))
    lines += _section("Not judged", _unjudged(run, verdict.state is State.UNJUDGED))
    lines += ["", totals_line(run)]
    lines += _section("Notes", first_lines(run.notes, 2 * _LISTED))
    return "\n".join(map(printable, lines))


def totals_line(run: Run) -> str:
    counts = ", ".join(f"{cases:,} {status}" for status, cases in run.counts.items())
    return (
        f"{counted(len(run.cases), 'case')}{counts and ': '}{counts}; "
        f"{counted(run.points, 'point')} in {run.seconds:.1f} s"
    )


def _section(title: str, lines: list[str]) -> list[str]:
    return ["", f"{title}:", *(f"  {line}" for line in lines)] if lines else []


def _rule(found: Tally) -> list[str]:
    example = found.example
    diagnosis = shortened(example.verdict.diagnosis, _DIAGNOSIS_LENGTH)
    return [f"{found.rule.id}: {found.extent}", f"    {example.name}: {diagnosis}"]


def _cases(cases: list[CaseResult]) -> list[str]:
    return first_lines([f"{case.name},{case.status}" for case in cases], _LISTED)


def _unjudged(run: Run, with_skips: bool) -> list[str]:
    """Why APIs and cases went unjudged. Skips are routine, unless they are all there is."""
    reasons = dict.fromkeys(
        f"{case.verdict.outcome}: {shortened(case.verdict.diagnosis, _DIAGNOSIS_LENGTH)}"
        for case in run.cases
        if case.verdict.diagnosis
        and (case.status is Status.MISSING or (with_skips and case.verdict.outcome in UNJUDGED))
    )
    apis = [f"{api}: {why}" for api, why in run.driver.unavailable.items()]
    return apis + first_lines(list(reasons), _LISTED)
