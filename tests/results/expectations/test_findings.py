import re
from dataclasses import replace
from fnmatch import filter as matching
from pathlib import Path

import pytest

from conformance.cases import all_cases
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.expectations.findings import drivers, findings, findings_of, recognise
from conformance.results.expectations.statuses import Expectations
from tests.results.runs import EVIDENCE, driver

REPORTS = Path(__file__).parents[3] / "reports"
STRIDE = "gles1.size_array.error.negative_stride"
AS_KNOWN = Verdict(
    Outcome.FAIL, evidence=EVIDENCE, symptoms=("wrong GL_POINT_SIZE_ARRAY_STRIDE_OES",)
)


@pytest.mark.parametrize("name", findings())
def test_a_finding_names_real_cases_and_drivers(name):
    finding = findings()[name]
    globs = [glob for one in finding.signatures for glob in one.cases]
    assert [glob for glob in globs if not matching(all_cases(), glob)] == []
    assert set(finding.gone) <= set(finding.seen) <= set(drivers())
    for example in map(finding.example_on, finding.seen):
        assert example in all_cases() and finding.bears_on(example)


def test_the_page_has_every_finding_and_every_picture():
    page = (REPORTS / "findings.md").read_text("utf-8")
    titles = re.findall(r"^## (.*)", page, re.M)
    assert titles == [finding.title for finding in findings().values()], "run scripts/findings.py"
    shown = set(re.findall(r"\]\(pictures/(.*)\)", page))
    assert shown == {path.name for path in (REPORTS / "pictures").iterdir()}


@pytest.mark.parametrize("version", ["4.5 Mesa 22.3.6", "4.6 Mesa 99.1-devel"])
def test_a_finding_is_expected_on_any_version_of_its_driver_and_on_no_other(version):
    known = Expectations(known=driver("llvmpipe (LLVM 30)", version))
    assert known.status(STRIDE, AS_KNOWN) == "ExpectedFail"
    assert known.status(STRIDE, Verdict(Outcome.PASS)) == "Pass"
    assert Expectations(known=driver("radeonsi", version)).status(STRIDE, AS_KNOWN) == "Fail"


@pytest.mark.parametrize(
    "verdict",
    [
        replace(AS_KNOWN, symptoms=(*AS_KNOWN.symptoms, "GL_INVALID_VALUE not raised")),
        Verdict(Outcome.FAIL, "valid calls raised GL_INVALID_ENUM"),
        Verdict(Outcome.CRASH),
    ],
)
def test_another_way_to_fail_a_known_case_is_new(verdict):
    assert recognise(driver("llvmpipe (LLVM 30)"), STRIDE, verdict) is None


def test_a_signature_holds_the_mistake():
    name, llvmpipe = "gl.attenuation.off_axis.quadratic", driver("llvmpipe (LLVM 30)")
    large = replace(AS_KNOWN, symptoms=("too large",))
    assert recognise(llvmpipe, name, large) is None
    assert recognise(llvmpipe, name, replace(large, mistake="all match attenuation by |z|"))


def test_a_symptom_is_excused_only_in_the_cases_that_show_it():
    llvmpipe, small = driver("llvmpipe (LLVM 30)"), replace(AS_KNOWN, symptoms=("too small",))
    assert recognise(llvmpipe, "gles2.clipping.inside.bottom", small).id == "bottom-row"
    assert recognise(llvmpipe, "gles2.clipping.scissor.bottom", small) is None


def zink(version):
    return driver("zink (llvmpipe (LLVM 30))", f"4.6 (Core Profile) Mesa {version}")


def test_a_finding_that_comes_back_to_a_version_without_it_is_named_but_new():
    name, flipped = "glcore.sprite.origin_changed", replace(AS_KNOWN, symptoms=("t too low",))
    assert Expectations(known=zink("22.3.6")).status(name, flipped) == "ExpectedFail"
    assert Expectations(known=zink("25.0.7-2+deb13u1")).status(name, flipped) == "Fail"
    assert recognise(zink("25.0.7"), name, flipped).id == "coordinates-stale"


@pytest.mark.parametrize(
    ("name", "symptoms", "finding"),
    [
        ("memory.replaced_after_untextured", ("missing",), "replacement-crash"),
        ("polygons.lines.replacement", ("missing", "red too high"), "polygons-replaced-crash"),
        ("polygons.lines.replacement", ("green too low", "red too low"), "polygons-replaced"),
    ],
)
def test_a_crash_that_a_process_survives_is_still_known(name, symptoms, finding):
    verdict = replace(AS_KNOWN, symptoms=symptoms)
    assert recognise(zink("22.3.6"), f"gl.{name}", verdict).id == finding


def test_a_finding_is_due_from_where_it_was_seen_to_where_it_was_gone():
    versions = "22.3.6", "25.0.7", "25.10.0-devel", "26.2.6", "30.0"
    finding = findings()["shared-evaluation-crash"]
    assert [one for one in versions if finding.is_due_in(zink(one))] == list(versions[1:3])


@pytest.mark.parametrize("version", ["120.0.1", "156.0.8078.159", "999.0"])
def test_a_browser_has_the_findings_of_its_driver_but_only_its_own_are_due(version):
    name = "webgl1.interaction.polygon_state.offset_in_depth"
    chromium = replace(driver("ANGLE (Google, SwiftShader)"), browser=f"Chromium {version}")
    known = Expectations(known=chromium)
    assert known.status(name, replace(AS_KNOWN, symptoms=("missing",))) == "ExpectedFail"
    assert findings()["offset-recycled"].is_example(name)
    assert findings()["size-stale"] in findings_of(chromium)
    assert not findings()["size-stale"].is_due_in(chromium)


def test_a_death_at_teardown_is_known_only_after_the_case_that_brings_it_on():
    name, crash = "glcore.context.teardown", Verdict(Outcome.CRASH)
    assert recognise(zink("25.0.7"), name, replace(crash, after=("glcore.sequence.wider.seed_3",)))
    assert not recognise(zink("25.0.7"), name, replace(crash, after=("glcore.state.initial",)))
    assert not recognise(zink("25.0.7"), name, crash)


def test_any_case_may_die_of_a_heap_that_a_known_defect_corrupted():
    name, after = "gl.state.initial", ("gl.memory.vertex_program_rewritten",)
    crash = Verdict(Outcome.CRASH, after=after)
    assert recognise(zink("25.0.7"), name, crash).id == "rewritten-program-crash"
    assert not recognise(zink("25.0.7"), name, replace(crash, after=("gl.memory.repeated",)))
    assert not recognise(zink("25.0.7"), name, replace(AS_KNOWN, after=after))
