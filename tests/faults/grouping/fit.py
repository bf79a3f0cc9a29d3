"""A logistic fit of the weights to the choices on which the count of defects hangs."""

import math
from functools import cache
from itertools import combinations

import numpy as np

from conformance.results.defects.grouping import joinings, likelihood
from conformance.results.defects.likeness import Backdrop, Signs
from tests.faults.grouping.mixtures import home

_LAST_JOININGS = 4  # of each fault
_SHRINKAGE = 0.3


def fitted(mixtures):
    choices = [choice for mixture in mixtures for choice in _choices(mixture)]
    signs = np.array([(*signs, 1) for signs, _ in choices], float)
    joins = np.array([join for _, join in choices])
    balance = 0.5 / np.where(joins, joins.mean(), 1 - joins.mean())
    weights = np.zeros(signs.shape[1])
    for _ in range(25):  # Newton's method
        odds = 1 / (1 + np.exp(-signs @ weights))
        slope = signs.T @ (balance * (odds - joins)) + _SHRINKAGE * weights
        curvature = (signs.T * balance * odds * (1 - odds)) @ signs
        weights -= np.linalg.solve(curvature + _SHRINKAGE * np.eye(len(weights)), slope)
    return Signs(*weights[:-1].round(1).tolist())


def _choices(mixture):
    """Yield the signs of the last right joinings, and of each wrong one that is then left."""
    backdrop = Backdrop(mixture.failures, mixture.cases)
    fault_of = cache(lambda group: home(group.cases, mixture.faults))

    def score(*pair):
        is_right = fault_of(pair[0]) == fault_of(pair[1])
        return likelihood(backdrop.signs(*pair)) if is_right else -math.inf

    right, left = [], []
    for groups, best, value in joinings(mixture.failures, score):
        if value == -math.inf:
            left = groups
            break
        right.append(best)
    if len(mixture.faults) != 2:  # those would only repeat what lone faults teach
        last = right[-_LAST_JOININGS * len(mixture.faults) :]
        yield from ((backdrop.signs(*pair), True) for pair in last)
    yield from ((backdrop.signs(*pair), False) for pair in combinations(left, 2))
