"""A sample of what python -m tests.faults.grouping measures."""

from tests.faults.grouping.mixtures import Mixture, failures_in
from tests.faults.grouping.runs import new_results

FAULTS = (
    "clipping.plane: clip distances miss points",
    "shader.size: kept in 7 bits",
)


def test_a_fault_that_breaks_several_rules_is_one_defect_and_two_faults_are_two(tmp_path):
    runs = [new_results(tmp_path, name, ("clipping", "shader", "sprite")) for name in FAULTS]
    for run in runs:
        assert len({case.rule for case in failures_in(run)}) > 1
        assert len(Mixture.of(run).defects()) == 1
    together = Mixture.of(*runs).defects()
    assert {frozenset(defect) for defect in together} == {frozenset(failures_in(r)) for r in runs}
