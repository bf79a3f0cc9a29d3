import shlex
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from conformance.html.report import render_report
from conformance.judge.verdict import Evidence
from tests.results.runs import (
    EVIDENCE,
    PICTURE,
    case,
    driver,
    hostile_run,
    large_run,
    mixed_run,
    run,
)

PHONE = (360, 740)
MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture
def page(show):
    return show(render_report(mixed_run()))


def expect_listed(page, *names):
    expect(page.locator("#rows summary .name")).to_have_text(list(names))


def open_pictures(page, within):
    page.locator(f"{within} .picture").scroll_into_view_if_needed()
    panes = page.locator(within).get_by_role("group", name="Pixels")
    expect(panes).to_be_visible()
    return panes, page.locator(f"{within} .readout")


def test_the_first_screen_answers(page):
    for selector, text in [
        (".verdict .driver", "testpipe"),
        ("h1", "Does not conform"),
        ("#summary", "shader-rule"),
        ("#baseline", "2 new failures, 1 unexpected improvement"),
    ]:
        expect(page.locator(selector)).to_contain_text(text)
        expect(page.locator(selector)).to_be_in_viewport(ratio=1)
    expect(page.locator(".finding h3")).to_have_text(
        ["shader-rule", "aliased-rule", "limits-rule", "smooth-rule"]
    )
    finding = page.locator("#rule-aliased-rule")
    for text in ("Statement of aliased-rule.", "GL 2.1, 3.3", "72 of 96 points wrong"):
        expect(finding).to_contain_text(text)
    expect(page.locator("#limits")).to_contain_text("1 to 255")


def test_search_and_filters(page):
    form = page.locator("#filters")
    form.locator("[name=status]").select_option("ExpectedFail")
    expect_listed(page, "gl.aliased.size_3", "gl.limits.range")
    form.locator("[name=family]").select_option("limits")
    expect_listed(page, "gl.limits.range")
    page.reload()
    expect_listed(page, "gl.limits.range")
    form.get_by_role("button", name="Clear").click()
    expect(page.locator("#shown")).to_have_text("9 of 9 cases")
    form.locator("[name=api]").select_option("gles2")
    expect_listed(page, "gles2.shader.vertex", "gles2.aliased.size_2", "gles2.shader.geometry")
    form.get_by_role("searchbox").fill("WHY skip")
    expect_listed(page, "gles2.shader.geometry")
    form.get_by_role("searchbox").fill("no such (thing")
    expect(page.locator("#shown")).to_have_text("0 of 9 cases")


def test_links(page):
    page.locator("#summary").get_by_role("link", name="smooth-rule").click()
    expect(page.locator("#rule-smooth-rule h3")).to_be_in_viewport()
    page.locator("#matrix tr", has_text="aliased-rule").locator("td a").last.click()
    expect_listed(page, "gles2.aliased.size_2")
    page.locator("#counts").get_by_role("link", name="UnexpectedImprovement(Pass)").click()
    expect_listed(page, "gl.state.initial")
    page.locator("#rule-aliased-rule").get_by_role("link", name="Link to this case").click()
    expect_listed(page, "gl.aliased.size_2")
    page.go_back()
    expect_listed(page, "gl.state.initial")
    dangling = page.evaluate(
        """[...document.links].map(link => link.getAttribute("href"))
           .filter(href => !href.includes("=") && !document.getElementById(href.slice(1)))"""
    )
    assert dangling == []


def test_a_case_address_opens_that_case(show):
    page = show(render_report(mixed_run()), "#case=gl.aliased.size_3")
    expect_listed(page, "gl.aliased.size_3")
    expect(page.locator("#rows .diagnosis")).to_be_in_viewport()
    expect(page.locator("#rows .card")).to_contain_text("Statement of aliased-rule.")


def test_pointing_at_a_pixel_reads_it_out(show):
    # Wider than high and lopsided, so that swapped or flipped axes read another pixel.
    picture = replace(
        PICTURE,
        origin=(10, 30),
        width=3,
        height=2,
        channel="coverage",
        expected=bytes([15, 25, 35, 45, 55, 65]),
        low=bytes([10, 20, 30, 40, 55, 60]),
        high=bytes([19, 29, 39, 49, 55, 69]),
        actual=bytes([15, 26, 200, 1, 55, 65]),
    )
    page = show(render_report(run(case("gl.a.x", "Fail", evidence=Evidence(picture=picture)))))
    panes, readout = open_pictures(page, "#findings")
    for pane, x, y, text in [
        (
            "Expected",
            0,
            0,
            "(10, 30) coverage: allowed 0.0392 to 0.0745, actual 0.0588 (as expected)",
        ),
        ("Actual", 2, 0, "(12, 30) coverage: allowed 0.118 to 0.153, actual 0.784 (too high)"),
        ("Difference", 0, 1, "(10, 31) coverage: allowed 0.157 to 0.192, actual 0.00392 (too low)"),
        ("Actual", 1, 1, "(11, 31) coverage: allowed 0.216, actual 0.216 (as expected)"),
    ]:
        box = panes.get_by_role("img", name=pane).bounding_box()
        side = box["width"] / 3
        page.mouse.move(box["x"] + (x + 0.5) * side, box["y"] + (1.5 - y) * side)
        expect(readout).to_have_text(text)
    expect(panes.locator(".ideal")).to_have_count(3)
    # Too high and too low differ by a sign as well as by colour.
    expect(panes.locator(".pixels.extra + .sign, .pixels.lacking + .sign")).to_have_count(2)


def test_keyboard_alone(page):
    page.keyboard.press("/")
    page.keyboard.type("aliased.size_ ExpectedFail")
    expect_listed(page, "gl.aliased.size_3")
    panes, readout = open_pictures(page, "#rows")
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(panes).to_be_focused()
    expect(readout).to_have_text("(19, 19): allowed unlit, actual lit (extra)")
    for key in ("ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    expect(readout).to_have_text("(20, 20): allowed lit, actual lit (as expected)")
    for key in ("Shift+Tab", "Enter"):
        page.keyboard.press(key)
    expect(panes).to_be_hidden()


def test_commands_can_be_copied(page):
    copied = []
    for title in ("Rerun", "Reproducer"):
        button = page.locator("#rule-shader-rule").get_by_role("button", name=title)
        button.click()
        expect(button).to_have_text("Copied")
        copied.append(page.evaluate("navigator.clipboard.readText()"))
    assert copied == [
        "glpoint run --driver softpipe --level standard --cases gles2.shader.vertex",
        "glpoint repro gles2.shader.vertex --driver softpipe",
    ]


def test_commands_are_quoted_for_the_shell(show):
    name, arguments = "gl.a.it's$HOME", ("--egl-library", "/my libs/`x`.so")
    results = run(case(name, "Warn", "Fail"), driver=replace(driver(), arguments=arguments))
    page = show(render_report(replace(results, strict=True, level="quick")))
    assert list(map(shlex.split, page.locator("#findings .commands code").all_inner_texts())) == [
        ["glpoint", "run", *arguments, "--level", "quick", "--strict", "--cases", name],
        ["glpoint", "repro", name, *arguments],
    ]


def test_plots(show):
    cells = tuple((x, y, int(x == 4), 1) for x in range(0, 16, 4) for y in range(0, 16, 4))
    evidence = replace(EVIDENCE, subpixels=cells, coverage_errors=((2.0, 0.25), (300.0, 0.5)))
    page = show(render_report(run(case("gl.a.x", "Fail", evidence=evidence))))
    page.locator(".plots").scroll_into_view_if_needed()
    expect(page.locator(".plots figure > svg title")).to_have_text(
        [
            "size 2.625: expected 3, drawn 3",
            "size 1.375: expected 1, drawn 2",
            *(f"({x}/16, {y}/16): {failed} of 1 failed" for x, y, failed, _ in cells),
            "size 2: 0.25",
            "size 300: 0.5",
        ]
    )


def test_absurd_numbers_draw_without_error(show):
    nan, inf = float("nan"), float("inf")
    evidence = Evidence(
        picture=replace(PICTURE, size=inf, centre=(nan, 0.0)),
        widths=((nan, 1.0, 2.0), (inf, 1.0, 2.0), (3e38, 255.0, 0.0), (0.0, 0.0, 0.0)),
        subpixels=tuple((x, 0, x % 3, x % 2) for x in range(16)),
        coverage_errors=((0.0, 0.0), (1e9, 0.0), (1.0, nan)),
    )
    page = show(render_report(run(case("gl.a.x", "Fail", evidence=evidence))))
    open_pictures(page, "#findings")
    expect(page.locator(".plots figure > svg:not(:empty)")).to_have_count(3)


def test_driver_text_stays_text(show):
    page = show(render_report(hostile_run()), "#case=gl.aliased.size_2")
    panes, _ = open_pictures(page, "#rows")
    panes.focus()
    for part in (".driver", "#baseline", "#notes", "#limits", "#rows .diagnosis", "#rows .readout"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    assert MARKUP in page.title()
    expect(page.locator("img")).to_have_count(0)


def test_light_and_dark(page):
    def brightness():
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(colour.removeprefix("rgb(").partition(",")[0])

    assert brightness() > 200
    page.emulate_media(color_scheme="dark")
    assert brightness() < 50
    page.get_by_role("button", name="light and dark").click()
    assert brightness() > 200


@pytest.mark.parametrize("results", [mixed_run, hostile_run])
def test_a_phone_needs_no_sideways_scrolling(show, results):
    page = show(render_report(results()), size=PHONE)
    open_pictures(page, "#rule-aliased-rule")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]


@pytest.mark.parametrize(
    ("cases", "title"), [((), "Nothing was judged"), ((case("gl.a.x"),), "Conforms")]
)
def test_runs_without_a_fault(show, cases, title):
    page = show(render_report(run(*cases)))
    expect(page.locator("h1")).to_have_text(title)
    expect_listed(page, *(listed.name for listed in cases))


def test_a_large_run_stays_small_and_says_what_it_left_out(show):
    text = render_report(large_run())
    assert len(text.encode()) < 5_000_000
    page = show(text)
    finding = page.locator("#rule-family0-rule")
    expect(finding.locator("details")).to_have_count(3)
    expect(finding).to_contain_text("15 more cases left out")
    expect(page.locator("#shown")).to_have_text("2,000 of 2,000 cases; the first 50 are listed")
    page.locator("#more").click()
    expect(page.locator("#rows > details")).to_have_count(250)
    finding.locator(".left-out a").click()
    expect(page.locator("#rows > details")).to_have_count(18)
