"""Measure how the injected faults are grouped. The first time, drawing takes some 30 minutes."""

import argparse
import random
from collections import Counter
from pathlib import Path

from conformance.results.files.stored import read_run
from tests.faults.catalogue import FAULTS
from tests.faults.grouping.fit import fitted
from tests.faults.grouping.mixtures import Mixture, mixtures
from tests.faults.grouping.runs import new_results

_FITTED = 162

parser = argparse.ArgumentParser("python -m tests.faults.grouping", description=__doc__)
parser.add_argument("results", nargs="*", type=Path, help="of real drivers, to group as unknown")
parser.add_argument("--verdicts", type=Path, default="build/grouping", help="where they are kept")
parser.add_argument("--fit", action="store_true", help="print better weights, given the present")
options = parser.parse_args()
options.verdicts.mkdir(parents=True, exist_ok=True)

names = [name for name, fault in FAULTS.items() if fault.rule.required]
random.Random(1).shuffle(names)
runs = [new_results(options.verdicts, name) for name in names]
if options.fit:
    some = runs[:_FITTED]
    print(fitted([*map(Mixture.of, some), *mixtures(some, 2, 650), *mixtures(some, 8, 60)]))
for title, some in {"all": runs, "not fitted to": runs[_FITTED:]}.items():
    counts = Counter(len(Mixture.of(run).defects()) for run in some)
    print(f"{len(some)} faults, {title}. By count of defects: {dict(sorted(counts.items()))}")
    for size, count in (2, 500), (8, 60):
        apart = sum(mixture.told_apart() for mixture in mixtures(some, size, count))
        print(f"  {size} at a time: {apart / size / count:.0%} are told apart")
for run in map(read_run, options.results):
    by_name = {case.name: case for case in run.cases}
    real = Mixture([[*map(by_name.get, defect.cases)] for defect in run.defects], run.cases)
    print(f"{run.driver.name}: {len(real.faults)} findings come out as", end=" ")
    print(f"{len(real.defects())} defects, and {real.told_apart()} are told apart")
