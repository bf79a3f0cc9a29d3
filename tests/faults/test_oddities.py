"""No legal oddity turns a case into a Fail.

Each is run on the cases that it bears on, or with GLPOINT_ALL_ODDITY_CASES=1 on all standard ones.
"""

import os

import pytest

from conformance.judge.verdict import Outcome
from tests.faults.model import standard_cases
from tests.faults.oddities import ODDITIES

_LEGAL = (Outcome.PASS, Outcome.WARN, Outcome.SKIP)


@pytest.mark.parametrize("name", ODDITIES)
def test_oddity_is_spared(bench, name):
    globs = "*" if os.environ.get("GLPOINT_ALL_ODDITY_CASES") else ODDITIES[name].globs
    assert all(map(standard_cases, globs.split()))
    results = bench.run("odd", name, [case.name for case in standard_cases(globs)])
    accused = {one.case: one for one in results if one.outcome not in _LEGAL}
    # What llvmpipe fails without the oddity too is its own defect.
    plain = bench.run("repaired", name, list(accused))
    assert [accused[one.case][:3] for one in plain if one.outcome is not Outcome.FAIL] == []


@pytest.mark.parametrize("name", ODDITIES)
def test_oddity_shows(bench, name):
    witness = [ODDITIES[name].witness]
    (odd,), (plain,) = (bench.run(driver, name, witness) for driver in ("odd", "repaired"))
    assert odd.outcome in (Outcome.PASS, Outcome.WARN), odd.diagnosis
    assert odd.digest != plain.digest
