"""Each injected fault turns a passing standard case of the right rule into a failure."""

import re
import shutil

import pytest

from conformance.judge.verdict import Outcome
from reference import rules
from tests.faults.catalogue import FAULTS
from tests.support import require


def test_every_rule_has_a_fault():
    # Taps do not reach EGL, so tests/cli injects the fault of this one.
    elsewhere = {rules.CONTEXT_TEARDOWN.id}
    assert {fault.rule.id for fault in FAULTS.values()} == set(rules.RULES) - elsewhere


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(bench, name):
    fault = FAULTS[name]
    if fault.rule.id.startswith("fortran"):
        require(shutil.which("gfortran"), "gfortran")
    catch = Outcome.FAIL if fault.rule.required else Outcome.WARN
    if fault.says == "crashed":
        catch = Outcome.CRASH
    results = bench.run("faulty", name, [case.name for case in fault.cases])
    caught = next((result for result in results if result.outcome is catch), None)
    assert caught, f"it survives {[result.case for result in results]}"
    print(caught.case, caught.diagnosis)
    assert fault.says in caught.diagnosis
    # A tap that breaks by accident would be caught too, and prove nothing.
    assert fault.says or not re.search("raised GL_|not compile|not link", caught.diagnosis)
    (sound,) = bench.run("sound", name, [caught.case])
    assert sound.outcome is Outcome.PASS, sound.diagnosis
