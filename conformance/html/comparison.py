"""The comparison page: what changed between two runs, or how several stand on each rule."""

from collections import defaultdict
from dataclasses import dataclass

from conformance.html.examples import choose_examples, plots
from conformance.html.page import render
from conformance.html.rows import page_data, row, state
from conformance.results.compare import Change, Comparison, Kind
from conformance.results.formats.evidence_json import Json
from conformance.results.model import CaseResult, RuleInfo
from conformance.results.standings import State

_STATES = {Kind.REGRESSION: State.BROKEN, Kind.FIX: State.HOLDS, Kind.OTHER: State.WARNED}
_PICTURED = (Kind.REGRESSION, Kind.FIX)


@dataclass(frozen=True)
class _Group:
    """The regressions, or the fixes, of one rule."""

    kind: Kind
    rule: RuleInfo
    cases: list[CaseResult]
    examples: list[CaseResult]


def render_comparison(comparison: Comparison) -> str:
    rules = {line.rule.id: line.rule for line in comparison.matrix}
    groups = _groups(comparison, rules)
    # The number keeps runs with one label apart.
    columns = [f"{number}. {label}" for number, label in enumerate(comparison.labels, 1)]
    if comparison.changes:
        rows = _change_rows(comparison, {case.name for g in groups for case in g.examples})
    else:
        rows = _fault_rows(comparison, columns)
    data = page_data(comparison.runs, rules.values(), rows)
    data["plots"] = [plots(group.cases) for group in groups]
    return render(
        "comparison.html",
        comparison=comparison,
        columns=columns,
        groups=groups,
        listed={listed["rule"] for listed in rows},
        states={kind: _STATES.get(kind, State.UNJUDGED) for kind in Kind},
        faulty={
            line.rule.id for line in comparison.matrix if any(c and c.faults for c in line.cells)
        },
        data=data,
    )


def _groups(comparison: Comparison, rules: dict[str, RuleInfo]) -> list[_Group]:
    groups = []
    for kind in _PICTURED:
        by_rule = defaultdict(list)
        for change in comparison.changes.get(kind, ()):
            by_rule[change.worse.rule].append(change.worse)
        for name, cases in sorted(by_rule.items(), key=lambda item: -len(item[1])):
            groups.append(_Group(kind, rules[name], cases, choose_examples(cases)))
    return groups


def _change_rows(comparison: Comparison, shown: set[str]) -> list[Json]:
    return [
        row(
            change.worse,
            change.worse.name in shown,
            status=kind,
            state=_STATES.get(kind, State.UNJUDGED),
            note=_note(change),
            run=int(change.worse is change.after),
        )
        for kind, changes in comparison.changes.items()
        for change in changes
    ]


def _note(change: Change) -> str:
    note = " \u2192 ".join(change.outcomes)
    earlier = change.after and change.worse is change.before
    return f"{note}; shown as it was before" if earlier else note


def _fault_rows(comparison: Comparison, columns: list[str]) -> list[Json]:
    rows = []
    for line in comparison.matrix:
        for index, found in enumerate(line.cells):
            if found and found.faults:
                example, strict = found.example, comparison.runs[index].strict
                labels = {"status": columns[index], "run": index}
                rows += [
                    row(c, c is example, state=state(c, strict), note=c.verdict.outcome, **labels)
                    for c in found.faults
                ]
    return rows
