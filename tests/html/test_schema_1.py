"""A real llvmpipe run that every later release must open. Never write the fixture again."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect

from conformance.judge.verdict import Outcome, Verdict
from conformance.results.files.stored import read_run
from conformance.results.model import Status
from conformance.run.output_directory import write_run
from tests.html.test_report import open_pictures

FIXTURE = Path(__file__).parent.parent / "fixtures" / "schema-1"
CASES = json.loads((FIXTURE / "results.json").read_text("utf-8"))["cases"]


def glpoint(*arguments):
    command = [sys.executable, "-m", "conformance", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_report_opens_it_whole(show, tmp_path):
    assert glpoint("report", FIXTURE, "--out", tmp_path).returncode == 0
    page = show((tmp_path / "report.html").read_text("utf-8"))
    expect(page.locator(".driver")).to_contain_text("llvmpipe (LLVM 15.0.6, 256 bits)")
    expect(page.locator("#baseline")).to_contain_text("3 new failures, 1 expected failure")
    expect(page.locator("#shown")).to_have_text("14 of 14 cases")
    for case in CASES:
        row = page.locator("#rows summary", has_text=case["name"])
        expect(row).to_have_text(
            case["status"] + case["name"] + case["verdict"].get("diagnosis", "")
        )
    expect(page.locator(".tile")).to_have_count(len(read_run(FIXTURE).defects))
    expect(page.locator(".tile", has_text="A refused stride")).to_have_count(1)
    _, readout = open_pictures(page, '[id="rule-smooth.ideal"]')
    expect(readout).to_have_text("(4, 3) coverage: allowed 0.267 to 0.494, actual 0 (too low)")
    expect(page.locator("#findings .scene", has_text="glPointSizePointerOES")).to_have_count(1)
    assert set(page.locator(".plots figcaption").all_inner_texts()) == {
        "Drawn width against requested size",
        "Failures by position inside the pixel",
        "Coverage error against size",
    }


def test_the_subpixel_map_agrees_with_its_diagnosis():
    (verdict,) = (c.verdict for c in read_run(FIXTURE).cases if c.rule == "smooth.fragments")
    _, _, failed, points = map(sum, zip(*verdict.evidence.subpixels, strict=True))
    assert verdict.diagnosis.endswith(f"{failed} of {points} points")


def test_compare_opens_it_beside_results_of_this_release(show, tmp_path):
    old = read_run(FIXTURE)
    passed = [replace(c, status=Status.PASS, verdict=Verdict(Outcome.PASS)) for c in old.cases]
    write_run(replace(old, cases=tuple(passed)), tmp_path / "new")
    assert glpoint("compare", FIXTURE, tmp_path / "new").returncode == 0
    worse = glpoint("compare", tmp_path / "new", FIXTURE, "--out", tmp_path)
    assert (worse.returncode, worse.stdout.splitlines()[0]) == (1, "4 regressions")
    page = show((tmp_path / "comparison.html").read_text("utf-8"))
    panes, readout = open_pictures(page, ".finding:has([href*='smooth.fragments'])")
    panes.focus()
    expect(readout).to_have_text("(30, 3): allowed lit, actual unlit (missing)")
