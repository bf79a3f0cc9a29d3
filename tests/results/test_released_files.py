"""Files that version 0.1.0 wrote, on a sabotaged llvmpipe. Never write the fixture again."""

import json
import shutil
from pathlib import Path

import pytest

from conformance.cli import main
from conformance.results.expectations.lists import read_baseline
from conformance.results.files.stored import read_run
from conformance.results.formats.results_json import run_to_json
from conformance.run.output_directory import check_out, write_run
from tests.results.runs import mixed_run

FIXTURE = Path(__file__).parents[1] / "fixtures" / "release-0.1.0"
FAILURES = {
    "gl.aliased.rounding.size_1p375": "UnexpectedImprovement(Pass)",
    "gl.aliased.rounding.size_2p375": "Crash",
    "gl.aliased.rounding.size_2p625": "Fail",
}
STATUSES = FAILURES | {
    "gl.aliased.rounding.size_1p625": "Pass",
    "gl.smooth.fragments.size_3": "ExpectedFail",
    "gl.smooth.ideal.size_3": "Warn",
}


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(FIXTURE, tmp_path / "old")


def assert_holds(new, old):
    """Later versions may add fields."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == old


def test_results_open_whole():
    run, written = read_run(FIXTURE), json.loads((FIXTURE / "results.json").read_bytes())
    assert ({case.name: case.status for case in run.cases}, run.baseline) == (STATUSES, "fails.txt")
    for key in "generator", "checksums", "schema":
        del written[key]
    assert_holds(run_to_json(run), written)


@pytest.mark.parametrize(("file", "listed"), [("failures", FAILURES), ("results", STATUSES)])
def test_tables_serve_as_baselines(file, listed):
    baseline = read_baseline(FIXTURE / f"{file}.csv")
    assert {name: baseline.expected(name) for name in baseline.entries} == listed


def test_report_compare_and_merge_take_it(old, tmp_path):
    assert main(["report", str(old)]) == 0
    assert main(["compare", str(FIXTURE), str(old)]) == 0
    assert main(["merge", str(old), "--out", str(tmp_path / "merged")]) == 1
    assert read_run(tmp_path / "merged").cases == read_run(FIXTURE).cases


def test_its_directory_is_overwritten(old):
    check_out(old)
    write_run(mixed_run(), old)
    assert read_run(old) == mixed_run()


def test_its_reproducer_is_not_overwritten(old, capsys):
    assert main(["repro", "gl.smooth.fragments.size_3", "--out", str(old / "repro.c")]) == 2
    assert "will not replace" in capsys.readouterr().err
    assert (old / "repro.c").read_bytes() == (FIXTURE / "repro.c").read_bytes()
