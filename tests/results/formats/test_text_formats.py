from xml.etree import ElementTree

import pytest

from conformance.results import standings
from conformance.results.formats.csv_tables import failures_csv, results_csv
from conformance.results.formats.junit import junit_xml
from conformance.results.formats.markdown import markdown_summary
from conformance.results.formats.terminal import terminal_summary
from conformance.results.model import Status
from tests.results.runs import case, hostile_run, mixed_run, run

SPELLED_OUT = "</script><img src=x onerror=alert(1)>\\x1b[2J\\x00]]>&\"'`|\\udc80"


def test_tables():
    results = run(case("gl.a.y", "Crash"), case("gl.a.x"), case("gl.a.z", "Fail", "ExpectedFail"))
    assert results_csv(results) == (
        "gl.a.x,Pass,0.250000\ngl.a.y,Crash,0.250000\ngl.a.z,ExpectedFail,0.250000\n"
    )
    assert failures_csv(results) == "gl.a.y,Crash\n"


def test_junit_is_red_for_exactly_the_unsuccessful_statuses():
    results = run(*(case(f"gl.a.{status.name}", "Fail", status) for status in Status))
    suite = ElementTree.fromstring(junit_xml(results)).find("testsuite")
    red = {
        test.get("name")
        for test in suite.iter("testcase")
        if {child.tag for child in test} & {"failure", "error"}
    }
    assert red == {line.partition(",")[0] for line in failures_csv(results).splitlines()}
    totals = [suite.get(name) for name in ("tests", "failures", "errors", "skipped")]
    assert totals == ["14", "5", "3", "2"]


def test_driver_text_stays_text_in_junit():
    root = ElementTree.fromstring(junit_xml(hostile_run()).encode())
    assert root.find(".//property[@name='gl.renderer']").get("value") == SPELLED_OUT
    assert root.find(".//failure").get("message") == f"Fail: {SPELLED_OUT}"


def test_driver_text_stays_in_code_spans_in_markdown():
    text = markdown_summary(hostile_run())
    assert f"## Does not conform (gles1 not judged): `` {SPELLED_OUT} ``\n" in text
    outside = "".join(text.split("``")[::2])
    assert "<img" not in outside.replace("\\<", "")
    row = next(line for line in text.splitlines() if line.startswith("| `aliased-rule`"))
    assert row.replace("\\|", "").count("|") == 4


def test_driver_text_cannot_steer_the_terminal():
    text = terminal_summary(hostile_run())
    assert text.startswith(f"Does not conform (gles1 not judged): {SPELLED_OUT}\n")
    assert text.replace("\n", "").isprintable()


def test_summaries_open_with_the_verdict_and_the_broken_rules():
    assert terminal_summary(mixed_run()).splitlines()[:7] == [
        "Does not conform: testpipe",
        "3 of 5 rules broken at the standard level",
        "",
        "Broken rules:",
        "  shader-rule: 1 of 1 case on gles2; 1 crashed",
        "      gles2.shader.vertex: why gles2.shader.vertex is Crash",
        "  aliased-rule: 2 of 4 cases on gl",
    ]
    markdown = markdown_summary(mixed_run())
    assert "| `aliased-rule` | 2 of 4 cases on gl | `gl.aliased.size_2`<br>" in markdown
    assert "2 new failures, 1 unexpected improvement, 2 expected failures." in markdown
    assert "- `gl.state.initial,UnexpectedImprovement(Pass)`" in markdown


def test_long_lists_say_what_they_leave_out():
    results = run(*(case(f"gl.a.x{n}", "Fail") for n in range(100)), baseline="b")
    assert "... and 90 more" in terminal_summary(results)
    assert "... and 75 more" in markdown_summary(results)


@pytest.mark.parametrize(
    ("result", "options", "title"),
    [
        ("Pass", {}, "Conforms"),
        ("Warn", {}, "Conforms"),
        ("Timeout Flake", {}, "Conforms"),
        ("Warn Fail", {"strict": True}, "Does not conform"),
        ("Fail ExpectedFail", {"baseline": "b"}, "Does not conform"),
        ("Fail Flake", {}, "Does not conform"),
        ("Pass", {"shard": (1, 2)}, "No rule broken in the cases run"),
        ("Pass", {"selection": ("--cases gl.a.*",)}, "No rule broken in the cases run"),
        ("Skip", {}, "Nothing was judged"),
    ],
)
def test_the_verdict_on_the_driver(result, options, title):
    results = run(case("gl.a.x", *result.split()), **options)
    assert standings.conclusion(results, standings.tallies(results)).title == title


def test_an_interrupted_run_does_not_claim_conformance():
    text = terminal_summary(run(case("gl.a.x"), case("gl.a.y", "Missing", diagnosis="Ctrl-C")))
    assert text.startswith("No rule broken in the cases run")
    assert "1 case missing" in text
    assert "Missing: Ctrl-C" in text
