"""report.html: one run."""

from collections import defaultdict

from conformance.html.examples import choose_examples, plots
from conformance.html.page import render
from conformance.html.rows import page_data, row, state
from conformance.results import standings
from conformance.results.formats.evidence_json import Json
from conformance.results.model import CaseResult, Run
from conformance.results.standings import Tally


def render_report(run: Run) -> str:
    rules = standings.tallies(run)
    examples = {found.rule.id: choose_examples(found.faults) for found in rules if found.faults}
    shown = {case.name for cases in examples.values() for case in cases}
    apis = list(dict.fromkeys([*run.driver.apis, *(case.api for case in run.cases)]))
    data = page_data(
        [run],
        (found.rule for found in rules),
        [_row(case, case.name in shown, run.strict) for case in run.cases],
    )
    data["plots"] = [plots(found.faults) for found in rules if found.faults]
    return render(
        "report.html",
        run=run,
        verdict=standings.conclusion(run, rules),
        faulty=[found for found in rules if found.faults],
        examples=examples,
        new_failures={
            found.rule.id: sum(case.status.unexpected for case in found.faults) for found in rules
        },
        unexpected=standings.unexpected(run),
        baseline_line=standings.baseline_line(run),
        apis=apis,
        matrix=[(found, _by_api(found, apis, run.strict)) for found in rules],
        limits=_limits(run),
        data=data,
    )


def _row(case: CaseResult, example: bool, strict: bool) -> Json:
    data = row(case, example, status=case.status, state=state(case, strict))
    if case.status.unexpected:
        data["unexpected"] = True
    if case.verdict.outcome not in case.status:
        data["note"] = f"Verdict: {case.verdict.outcome}"
    return data


def _by_api(found: Tally, apis: list[str], strict: bool) -> list[Tally | None]:
    cases = defaultdict(list)
    for case in found.cases:
        cases[case.api].append(case)
    return [standings.tally(found.rule, cases[a], strict) if a in cases else None for a in apis]


def _limits(run: Run) -> dict[str, list[str]]:
    """The rows of the limits table, with a value for each of the driver's APIs."""
    apis = run.driver.apis.values()
    table = {"Version": [api.version for api in apis], "Vendor": [api.vendor for api in apis]}
    for name in dict.fromkeys(name for api in apis for name in api.limits):
        table[name] = [" to ".join(f"{v:.7g}" for v in api.limits.get(name, ())) for api in apis]
    return table
