"""A group of failures in words: its smallest case, what it affects and what it spares."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from conformance.judge.verdict import Outcome
from conformance.results.model import SEVERITY, CaseResult, symptoms_of

_SIZE_KINDS = {
    "even sizes": "odd sizes",
    "odd sizes": "even sizes",
    "fractional sizes": "whole sizes",
}
_SAID_BY_THE_RANGE = ("large sizes", "sizes up to 1")
_LEGIBLE_SIZE = 3
_MOST_CONDITIONS = 4
_TITLES = {
    "missing": "{} are not drawn",
    "not discarded": "{} are drawn though they are clipped",
    "moved": "{} are drawn off their place",
    "crash": "The driver crashes",
    "hang": "The driver hangs",
}


def smallest(cases: Sequence[CaseResult]) -> CaseResult:
    """The case with the fewest conditions, and of those the one that is easiest to picture."""

    def rank(case: CaseResult) -> tuple[object, ...]:
        verdict = case.verdict
        picture = verdict.evidence and verdict.evidence.picture
        size = abs(picture.size - _LEGIBLE_SIZE) if picture else math.inf
        worse_and_new = -SEVERITY[verdict.outcome], case.status.successful
        return *worse_and_new, len(verdict.after), len(_state(case)), size, verdict.points

    return min(cases, key=rank)


def title(cases: Sequence[CaseResult]) -> str:
    counts = Counter(symptom for case in cases for symptom in sorted(symptoms_of(case.verdict)))
    example, symptom = smallest(cases), counts.most_common(1)[0][0]
    common = _common(cases)
    subject = next((one for one in common if one.endswith(" points")), "points").capitalize()
    if symptom in ("crash", "hang"):
        call = example.verdict.postmortem and example.verdict.postmortem.last_call
        return _TITLES[symptom] + (
            f" in {call.partition('(')[0]}" if call else f" in {example.rule}"
        )
    if not example.verdict.symptoms:
        return f"{example.rule}: {example.verdict.diagnosis.partition(';')[0]}"[:120]
    if symptom.endswith("raised"):
        return re.sub("( not)? raised", lambda end: f" is{end[1] or ' wrongly'} raised", symptom)
    if symptom.startswith("wrong "):
        return f"{symptom.removeprefix('wrong ')} reads back wrong"
    if {"too large", "too small"} <= {one.removeprefix("a pixel ") for one in counts}:
        symptom = "of the wrong size"
    is_adjective = re.match("a pixel|too |ragged|misshapen|of the", symptom)
    text = _TITLES.get(symptom, f"{{}} are {symptom}" if is_adjective else f"{{}}: {symptom}")
    mistakes = {case.verdict.mistake for case in cases}
    if len(mistakes) == 1 and (mistake := mistakes.pop()).startswith("all match "):
        text += f", as by {mistake.removeprefix('all match ')}"
    return text.replace("{}", subject, 1)


def affects(cases: Sequence[CaseResult]) -> str:
    """Such as "aliased points, even sizes from 16 to 254, in gl and gles1"."""
    common = _common(cases)
    kind = next((one for one in common if one in _SIZE_KINDS), "sizes")
    parts = [one for one in common if one != kind and one not in _SAID_BY_THE_RANGE]
    parts = sorted(parts, key=lambda one: not one.endswith(" points"))[:_MOST_CONDITIONS]
    if sizes := [size for case in cases for size in case.verdict.sizes]:
        least, most = min(sizes), max(sizes)
        parts.append(
            f"size {least:.6g}" if least == most else f"{kind} from {least:.6g} to {most:.6g}"
        )
    return ", ".join([*parts, f"in {_listed(sorted({case.api for case in cases}))}"])


def spares(cases: Sequence[CaseResult], every_case: Sequence[CaseResult]) -> str:
    """Name only what was seen to pass under the same rules, and nowhere to fail."""
    rules, apis = {case.rule for case in cases}, {case.api for case in cases}
    siblings = [case for case in every_case if case.rule in rules]
    passed = [case for case in siblings if case.verdict.outcome is Outcome.PASS]
    failing_apis = {case.api for case in siblings if SEVERITY[case.verdict.outcome] > 1}
    parts = [
        other
        for kind, other in _SIZE_KINDS.items()
        if kind in _common(cases)
        and any(other in case.verdict.conditions for case in passed if case.api in apis)
    ]
    if beside := sum(case.api in apis for case in passed):
        parts.append(
            f"{beside:,} other case{'s' * (beside > 1)} of the same rule{'s' * (len(rules) > 1)}"
        )
    return _listed([*parts, *sorted({case.api for case in passed} - failing_apis)])


def _state(case: CaseResult) -> list[str]:
    return [one for one in case.verdict.conditions if "sizes" not in one]


def _common(cases: Sequence[CaseResult]) -> list[str]:
    return sorted(set.intersection(*(set(case.verdict.conditions) for case in cases)))


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
