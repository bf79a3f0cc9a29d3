"""Which failures have one cause.

Groups start as the cases of one rule that go wrong alike, and the two likeliest to share a cause
are joined, again and again. A doubtful joining is kept only if little doubt in all leads to one
defect, or to three: one fault often shows in several ways, but a driver that fails in many ways has
many faults.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from operator import mul

from conformance.results.defects.likeness import Backdrop, Group, Signs
from conformance.results.defects.symptoms import telling_symptoms
from conformance.results.model import CaseResult

# A logistic fit to injected faults: python -m tests.faults.grouping --fit
_WEIGHTS = Signs(
    symptoms=0.9,
    mistake=0.1,
    other_size_error=-0.9,
    other_death=-0.9,
    words=7.2,
    shared_word=1.7,
    alike_and_triggered=3.0,
    trigger_kept=1.6,
    own_trigger=3.9,
    breadth=-1.0,
)
_SURE = 5.0
_MOST_DOUBT = 11.5  # summed squares of what joinings fall short of being sure
_FEW = 3


def grouped(failures: Sequence[CaseResult], cases: Sequence[CaseResult]) -> list[list[CaseResult]]:
    backdrop, doubt, kept = Backdrop(failures, cases), 0.0, []
    for groups, _, score in joinings(failures, lambda *pair: likelihood(backdrop.signs(*pair))):
        if not doubt or (len(groups) == _FEW and doubt < _MOST_DOUBT / 2):
            kept = groups
        doubt += max(_SURE - score, 0) ** 2
        if doubt > _MOST_DOUBT:
            return [group.cases for group in kept]
    return [list(failures)]


def likelihood(signs: Signs) -> float:
    return float(sum(map(mul, signs, _WEIGHTS)))


def joinings(
    failures: Sequence[CaseResult], score: Callable[[Group, Group], float]
) -> Iterator[tuple[list[Group], tuple[Group, Group], float]]:
    """Yield the groups, their best pair and its score, and join that pair, until one is left."""
    groups = _first_groups(failures)
    scores = {pair: score(*pair) for pair in combinations(groups, 2)}
    while scores:
        best = max(scores, key=scores.__getitem__)
        yield groups, best, scores[best]
        both = Group(*best[0].parts, *best[1].parts)
        rest = [group for group in groups if group not in best]
        scores = {(a, b): one for (a, b), one in scores.items() if a not in best and b not in best}
        scores |= {(group, both): score(group, both) for group in rest}
        groups = [*rest, both]


def _first_groups(failures: Sequence[CaseResult]) -> list[Group]:
    alike: dict[object, dict[object, list[CaseResult]]] = defaultdict(lambda: defaultdict(list))
    for case in failures:
        function = tuple(case.name.split(".")[1:3])
        alike[case.rule, telling_symptoms(case)][function].append(case)
    return [Group(*parts.values()) for parts in alike.values()]
