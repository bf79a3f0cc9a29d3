"""A script's answers and draws, against the state model."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from conformance.judge import conditions
from conformance.judge.case_verdict import Tally
from conformance.judge.drawing import Drawing
from conformance.judge.inspection import Inspection
from conformance.judge.inspectors import inspect
from conformance.judge.reproducer_claims import Answered, Claim
from conformance.judge.verdict import Evidence, Outcome, Verdict
from reference.arrays import Pixels
from reference.limits import Limits
from reference.machine.answers import UNANSWERED, Answer, enum_name
from reference.machine.point_state import PointMachine
from reference.raster.allowed import allow
from reference.scenes.calls import Script
from reference.scenes.checked_aspects import Check
from reference.scenes.scene import Scene

Observation = tuple[float, ...] | Pixels | None

_SHOWN_CALLS = 24


@dataclass(frozen=True)
class Step:
    """A query or a draw that was judged."""

    index: int
    fault: str  # empty if there is none
    answered: Answered | None = None
    inspections: tuple[Inspection, ...] = ()
    symptom: str = ""  # of a query

    @property
    def symptoms(self) -> set[str]:
        drawn = (one.symptoms() for one in self.inspections if one.failed[0])
        return ({self.symptom} - {""}).union(*drawn)

    @property
    def claim(self) -> Claim:
        wrong = [inspection for inspection in self.inspections if inspection.failed[0]]
        return self.answered or (wrong or self.inspections)[0].claim(0)


def steps(script: Script, seen: Iterable[Observation], limits: Limits, page: int) -> Iterator[Step]:
    machine, queries, reads = PointMachine(limits), 0, 0
    for index, (call, observed) in enumerate(zip(script.calls, seen, strict=True)):
        expected = machine.apply(call)
        if isinstance(expected, Scene) and isinstance(observed, np.ndarray):
            allowed = allow(expected, limits, page, page)
            if not np.isnan(allowed.size.low[0]):
                found = inspect(Check.SHAPE, Drawing(allowed, [observed], reads))
                fault = next((one.diagnosis(0) for one in found if one.failed[0]), "")
                yield Step(index, fault, inspections=tuple(found))
        elif isinstance(expected, tuple) and isinstance(observed, tuple):
            fault = symptom = ""
            if not all(map(Answer.admits, expected, observed)):
                wanted = ", ".join(answer.wording for answer in expected)
                fault = f"{call} {_response(expected, observed)}, expected {wanted}"
                symptom = (
                    f"wrong {call.arguments[-1]}" if call.arguments else _of_error(observed, wanted)
                )
            yield Step(index, fault, Answered(queries, expected), symptom=symptom)
        queries += call.is_query
        reads += call.name == "draw"


def _of_error(observed: tuple[float, ...], wanted: str) -> str:
    return f"{enum_name(observed[0])} raised" if observed[0] else f"{wanted} not raised"


def _response(expected: tuple[Answer, ...], observed: tuple[float, ...]) -> str:
    def worded(answer: Answer, value: float) -> str:
        if value == UNANSWERED and not answer.admits(value):
            return "nothing"
        return enum_name(value) if answer.is_enum else f"{value:.9g}"

    got = list(map(worded, expected, observed))
    return "wrote nothing" if set(got) == {"nothing"} else f"gave {', '.join(got)}"


def script_verdict(script: Script, judged: list[Step], failure: Outcome) -> Verdict:
    draws = [step for step in judged if step.inspections]
    wrong = next((step for step in judged if step.fault), None)
    if wrong is None:
        met = tuple(sorted(conditions.of_calls(script.calls)))
        return Verdict(Outcome.PASS, points=len(draws), conditions=met)
    tally = Tally()
    tally.add(1, list(wrong.inspections))
    calls = script.calls[: wrong.index + 1]
    listing = ["…"] * (len(calls) > _SHOWN_CALLS) + [str(call) for call in calls[-_SHOWN_CALLS:]]
    drawn = tally.verdict(failure)
    evidence = replace(drawn.evidence or Evidence(), scene="\n".join(listing))
    commands = [call for call in calls if not call.is_query and call.name != "draw"]
    context = f"after {', '.join(map(str, commands[-2:]))}" if commands else "initially"
    failed = sum(bool(step.fault) for step in draws)
    return Verdict(
        *(failure, f"{context}: {wrong.fault}", len(draws), failed, evidence),
        symptoms=tuple(sorted({symptom for step in judged for symptom in step.symptoms})),
        conditions=tuple(sorted({*drawn.conditions, *conditions.of_calls(calls)})),
        sizes=drawn.sizes,
    )
