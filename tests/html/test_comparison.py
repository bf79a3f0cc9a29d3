import re
from dataclasses import replace

from playwright.sync_api import expect

from conformance.html.comparison import render_comparison
from conformance.results.compare import compare
from tests.html.test_report import MARKUP, PHONE, expect_listed, open_pictures
from tests.results.runs import HOSTILE, case, driver, hostile_run, run

ZINK = replace(driver("zink"), arguments=("--driver", "zink"))
OLD = run(case("gl.a.worse"), case("gl.b.better", "Fail"), case("gl.a.gone"), case("gl.c.same"))
NEW = run(
    case("gl.a.worse", "Fail"),
    case("gl.b.better"),
    case("gl.a.new"),
    case("gl.c.same"),
    driver=ZINK,
)


def test_two_runs(show):
    page = show(render_comparison(compare([OLD, NEW], ["old", "new"])))
    expect(page.locator("h1")).to_have_text("1 regression")
    expect_listed(page, "gl.a.worse", "gl.b.better", "gl.a.gone", "gl.a.new")
    for link, name in [("1 fixed", "b.better"), ("1 added", "a.new"), ("1 removed", "a.gone")]:
        page.locator("#counts").get_by_role("link", name=link).click()
        expect_listed(page, f"gl.{name}")
    page.locator("#status").select_option("Regressed")
    expect_listed(page, "gl.a.worse")
    page.locator(".tile", has_text="Fixed").click()
    expect(page.locator("#fixed-1 h3")).to_be_in_viewport()
    panes, readout = open_pictures(page, "#regressed-1")
    panes.focus()
    expect(readout).to_contain_text("(19, 19): allowed unlit, actual lit")
    # A command selects the driver that showed the fault.
    expect(page.locator("#regressed-1 code").first).to_contain_text("--driver zink")
    expect(page.locator("#fixed-1 code").first).to_contain_text("--driver softpipe")


def test_equal_runs(show):
    page = show(render_comparison(compare([OLD, OLD], ["same", "same"])))
    expect(page.locator("h1")).to_have_text("No regression")
    expect(page.locator("#shown")).to_have_text("0 of 0 cases")


def test_several_runs_make_a_matrix_of_links(show):
    page = show(render_comparison(compare([OLD, NEW, NEW], "ABB")), size=PHONE)
    cells = page.locator("#matrix tr", has_text="a-rule").locator("td a")
    expect(cells).to_have_text(["2", "1/2", "1/2"])
    expect(cells.first).not_to_have_attribute("href", re.compile(""))  # it would list nothing
    cells.last.click()
    expect_listed(page, "gl.a.worse")
    expect(page.locator("#rows .mark")).to_have_text("3. B")
    open_pictures(page, "#rows")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]


def test_driver_text_and_labels_stay_text(show):
    runs = [run(case("gl.aliased.size_2")), hostile_run()]
    page = show(render_comparison(compare(runs, ["A", HOSTILE])))
    for part in (".driver", ".runs b >> nth=1", "#matrix thead", "#findings .diagnosis"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)
