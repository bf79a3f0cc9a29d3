"""The estimate of the time left, and the warning of a long run."""

import pytest

from conformance.cases import all_cases
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.model import ApiInfo, DriverInfo
from conformance.run.progress import Estimate, grid_sizes
from conformance.run.workers.pool import batches_of
from conformance.run.workers.supervisor import Attempt
from reference.limits import Limits

GLES2 = [case for case in all_cases().values() if case.api == "gles2"]
GRIDS = [case for case in GLES2 if grid_sizes(case)]


def estimate(maximum, cases=GLES2, workers=1):
    info = ApiInfo("", "", "", {"GL_ALIASED_POINT_SIZE_RANGE": (1, maximum)})
    return Estimate(cases, DriverInfo("egl", {"gles2": info}), workers)


def test_it_knows_the_sizes_that_the_grids_draw():
    assert {case.name for case in GRIDS} == {case.name for case in GLES2 if "_grid." in case.name}
    for case in GRIDS[0], GRIDS[-1]:
        work = case.work(Limits(aliased_range=(1, 8192)))
        scenes = [work] if hasattr(work, "sizes") else work
        assert [scene.sizes[0] for scene in scenes] == list(grid_sizes(case))


def test_it_learns_the_drivers_speed():
    running = estimate(1023, GRIDS)
    usual = running.left()
    for case in GRIDS[:200]:
        seconds = estimate(1023, [case]).left()
        running.note(case.name, Attempt(Verdict(Outcome.PASS), 3 * seconds))
        usual -= seconds
    assert running.left() == pytest.approx(3 * usual, rel=0.05)


def test_workers_share_the_work_but_not_a_case():
    assert estimate(2047, workers=2).left() == pytest.approx(estimate(2047).left() / 2)
    assert estimate(8192, GRIDS[-1:], 8).left() == estimate(8192, GRIDS[-1:]).left()
    assert batches_of([case.name for case in GRIDS[-2:]]) == [[case.name] for case in GRIDS[-2:]]


@pytest.mark.parametrize(("maximum", "unit"), [(255, ""), (2047, "minutes"), (1e9, "hours")])
def test_only_a_long_run_is_warned_of(maximum, unit):
    warning = estimate(maximum).warning()
    assert unit in warning and bool(warning) == bool(unit)
