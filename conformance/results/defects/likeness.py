"""What speaks for and against two sets of failures having one cause."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, reduce
from operator import and_, or_
from typing import NamedTuple

from conformance.judge.verdict import Outcome
from conformance.results.defects.symptoms import is_drawn, size_error, telling_symptoms
from conformance.results.model import CaseResult

_SWEPT = re.compile(r"\.[a-z]+_m?\d[\dpem]*$")
_INCIDENTAL = {"odd sizes", "even sizes", "extra"}
_DOUBT = 2  # passes that a share assumes unseen, so that one of one is not a certainty
_RAREST = 10  # no word counts as rarer than one of this many cases


class Signs(NamedTuple):
    """Each is from 0 to 1. The *trigger* of failures is the conditions that they all have."""

    symptoms: float  # the share of the shorter list of symptoms that both have
    mistake: float  # one well-known mistake explains some of each
    other_size_error: float  # widths are off in both, but not alike
    other_death: float  # only one of them is of crashes or hangs
    words: float  # how alike the names and conditions of their cases are; rare words count most
    shared_word: float  # the share that fails, of the cases with the worst word of both
    alike_and_triggered: (
        float  # `symptoms`, times the share of their rules' triggered cases failing
    )
    trigger_kept: float  # the share that fails under their joint trigger, over `own_trigger`
    own_trigger: float  # the share that fails under its own trigger, in the one where that is less
    breadth: float  # how many case functions the larger one spoils


class Group:
    """Failures that are taken to have one cause."""

    def __init__(self, *parts: Sequence[CaseResult]) -> None:
        """Each part is the cases of one function that go wrong alike."""
        self.parts = parts
        self.cases = [case for part in parts for case in part]
        self.trigger = _common(self.cases)
        self.symptoms = frozenset().union(*(telling_symptoms(part[0]) for part in parts))
        self.is_deadly = self.symptoms <= {"crash", "hang"}
        self.mistakes = {case.verdict.mistake for case in self.cases} - {""}
        self.size_errors = {size_error(part[0]) for part in parts} - {""}
        self.rules = {part[0].rule for part in parts}
        self.apis = {case.api for case in self.cases}
        counts = Counter(word for part in parts for word in _words_of(part))
        self.words = frozenset(word for word in counts if 2 * counts[word] >= len(parts))


class Backdrop:
    """The cases that passed and those that failed, a bit each. A sweep of sizes counts once."""

    def __init__(self, failures: Sequence[CaseResult], cases: Sequence[CaseResult]) -> None:
        passed = [case for case in cases if case.verdict.outcome is Outcome.PASS]
        sorts = dict.fromkeys(
            (fails, _stem(case.name), case.api, (case.rule, *case.verdict.conditions))
            for fails, some in ((False, passed), (True, failures))
            for case in some
        )
        self._count, self._failed = len(sorts), 0
        self._having: dict[str, int] = defaultdict(int)
        self._saying: dict[str, int] = defaultdict(int)
        for bit, (fails, stem, api, traits) in enumerate(sorts):
            self._failed |= fails << bit
            for trait in (api, *traits):
                self._having[trait] |= 1 << bit
            for word in _words([stem, *traits]):
                self._saying[word] |= 1 << bit
        self._rarity, self._weight = cache(self._rarity_of), cache(self._weight_of)

    def signs(self, one: Group, other: Group) -> Signs:
        pair, in_apis = (one, other), self._any(one.apis | other.apis)
        triggered = self._all(one.trigger & other.trigger) & in_apis
        own = min(self._share(self._all(group.trigger) & self._any(group.apis)) for group in pair)
        symptoms = len(one.symptoms & other.symptoms) / min(len(group.symptoms) for group in pair)
        shared = (self._saying[word] & in_apis for word in one.words & other.words)
        errors = one.size_errors, other.size_errors
        return Signs(
            symptoms,
            not one.mistakes.isdisjoint(other.mistakes),
            all(errors) and errors[0].isdisjoint(errors[1]),
            one.is_deadly != other.is_deadly,
            self._cosine(one.words, other.words),
            max(map(self._share, shared), default=0),
            symptoms * self._share(triggered & self._any(one.rules | other.rules)),
            min(self._share(triggered) / own, 1),
            own,
            min(math.log(max(len(group.parts) for group in pair)) / 4, 1),
        )

    def _all(self, traits: Iterable[str]) -> int:
        return reduce(and_, (self._having[trait] for trait in traits), -1)

    def _any(self, traits: Iterable[str]) -> int:
        return reduce(or_, (self._having[trait] for trait in traits))

    def _share(self, cases: int) -> float:
        return (cases & self._failed).bit_count() / (cases.bit_count() + _DOUBT)

    def _cosine(self, one: frozenset[str], other: frozenset[str]) -> float:
        lengths = math.sqrt(self._weight(one) * self._weight(other))
        return sum(map(self._rarity, sorted(one & other))) / (lengths or 1)

    def _weight_of(self, words: frozenset[str]) -> float:
        return sum(map(self._rarity, sorted(words)))

    def _rarity_of(self, word: str) -> float:
        return math.log((self._count + _RAREST) / max(self._saying[word].bit_count(), _RAREST)) ** 2


def _common(cases: Sequence[CaseResult]) -> frozenset[str]:
    return reduce(and_, (frozenset(case.verdict.conditions) for case in cases)) - _INCIDENTAL


def _stem(name: str) -> str:
    return _SWEPT.sub("", name.partition(".")[2])


def _words_of(part: Sequence[CaseResult]) -> frozenset[str]:
    named = (symptom for symptom in telling_symptoms(part[0]) if not is_drawn(symptom))
    return _words([part[0].rule, *_common(part), *named, *(_stem(case.name) for case in part)])


def _words(texts: Iterable[str]) -> frozenset[str]:
    return frozenset().union(*map(_starts, texts))


@cache
def _starts(text: str) -> frozenset[str]:
    """The start of each word, so that GL_COORD_REPLACE meets "paint replaced"."""
    return frozenset(word[:5].lower() for word in re.findall("[A-Z]{3,}|[A-Z]?[a-z]{3,}", text))
