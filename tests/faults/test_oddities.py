"""No legal oddity turns a case into a Fail.

Each is run on the cases that it bears on, or on those that GLPOINT_ODDITY_CASES matches, as '*'.
"""

import os

import pytest

from conformance.judge.verdict import Outcome
from tests.faults.model import standard_cases
from tests.faults.oddities import ODDITIES

_LEGAL = (Outcome.PASS, Outcome.WARN, Outcome.SKIP)


@pytest.mark.parametrize("name", ODDITIES)
def test_oddity_is_spared(bench, name):
    globs = os.environ.get("GLPOINT_ODDITY_CASES", ODDITIES[name].globs)
    assert all(map(standard_cases, globs.split()))
    results = bench.run("odd", name, [case.name for case in standard_cases(globs)])
    accused = {one.case: one for one in results if one.outcome not in _LEGAL}
    # What llvmpipe fails without the oddity too is its own defect.
    plain = bench.run("repaired", name, list(accused))
    spoilt = [accused[one.case] for one in plain if one.outcome is not Outcome.FAIL]
    assert not spoilt, "\n".join(f"{one.case}: {one.diagnosis}" for one in spoilt)


@pytest.mark.parametrize("name", [name for name in ODDITIES if ODDITIES[name].witness])
def test_oddity_shows(bench, name):
    witness = [ODDITIES[name].witness]
    (odd,), (plain,) = (bench.run(driver, name, witness) for driver in ("odd", "repaired"))
    if ODDITIES[name].skips:
        assert (odd.outcome, plain.outcome) == (Outcome.SKIP, Outcome.PASS), odd.diagnosis
        return
    assert odd.outcome in (Outcome.PASS, Outcome.WARN), odd.diagnosis
    assert odd.outcome is Outcome.WARN or not ODDITIES[name].warns
    assert odd.digest != plain.digest
