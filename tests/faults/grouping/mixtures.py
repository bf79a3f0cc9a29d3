"""Runs with one fault or more, in which it is known which fault each failure comes from."""

import random
from collections import Counter
from dataclasses import dataclass

from conformance.results.defects.grouping import grouped


@dataclass(frozen=True)
class Mixture:
    faults: list  # for each, the cases that it fails
    cases: list

    @classmethod
    def of(cls, *runs):
        """Each run has one fault, and no case fails in two of them."""
        faults = [failures_in(run) for run in runs]
        failed = {case.name for fault in faults for case in fault}
        return cls(faults, [case for case in runs[0] if case.name not in failed])

    @property
    def failures(self):
        return [case for fault in self.faults for case in fault]

    def defects(self):
        return grouped(self.failures, self.cases)

    def told_apart(self):
        """Count the faults whose bulk is in a defect that holds no other's bulk."""
        defects = self.defects()
        return [*Counter(home(fault, defects) for fault in self.faults).values()].count(1)


def home(cases, lists):
    """Return the index of the list that holds the most of these cases."""
    names = {case.name for case in cases}
    return max(range(len(lists)), key=lambda n: sum(case.name in names for case in lists[n]))


def failures_in(run):
    return [case for case in run if case.status.unexpected]


def mixtures(runs, size, count):
    """Yield seeded mixtures of this many faults in one API."""
    chance = random.Random(0)
    while count:
        chosen, failed = [], set()
        for run in chance.sample(runs, len(runs)):
            names = {case.name for case in failures_in(run)}
            if failed.isdisjoint(names) and all(run[0].api == one[0].api for one in chosen):
                chosen.append(run)
                failed |= names
            if len(chosen) == size:
                count -= 1
                yield Mixture.of(*chosen)
                break
