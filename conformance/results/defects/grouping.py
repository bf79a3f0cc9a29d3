"""Which failures have one cause."""

from collections import defaultdict
from collections.abc import Sequence

from conformance.results.model import CaseResult, symptoms_of


def grouped(failures: Sequence[CaseResult], cases: Sequence[CaseResult]) -> list[list[CaseResult]]:
    groups = defaultdict(list)
    for case in failures:
        groups[min(symptoms_of(case.verdict))].append(case)
    return list(groups.values())
