"""Random sequences of point commands, from fixed seeds."""

from random import Random

from conformance.cases.actions import DRAWING_RULES, script_of, vocabulary
from conformance.cases.registry import Level, cases
from reference import rules
from reference.calls import Script
from reference.limits import Limits

_ACTIONS = 80


@cases(rules.SEQUENCE_MODEL, level=Level.EXHAUSTIVE, seed=range(5, 65))
@cases(rules.SEQUENCE_MODEL, seed=range(1, 5))
def random(seed: int, limits: Limits) -> Script:
    """Only sizes that every square rule agrees on are drawn, so a failure is one of state."""
    kinds = vocabulary(limits, DRAWING_RULES)
    # Of Random's methods, only this one gives the same numbers in every Python.
    chance = Random(seed).random
    chosen = (kinds[int(chance() * len(kinds))] for _ in range(_ACTIONS))
    return script_of([kind[int(chance() * len(kind))] for kind in chosen], limits, DRAWING_RULES)
