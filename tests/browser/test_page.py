"""A run that waits, in a real browser that is made to misbehave."""

import pytest

from tests.browser.browsers import FOUR
from tests.cli.commands import assert_refused, finish, statuses, stored

PHONE = {"width": 320, "height": 640}


def changed(name, body):
    """A script that replaces a WebGL 2 call. `real` makes it, and `count` counts from 1."""
    return f"""{{
      const owner = WebGL2RenderingContext.prototype, original = owner.{name};
      let count = 0;
      owner.{name} = function (...given) {{
        const real = () => original.apply(this, given);
        count++;
        {body}
      }};
    }}"""


def at_the_third_case(action):
    """The first draw finds out what happens to a centre outside the viewport."""
    return changed("drawArrays", f"if (count === 1 + 3) {{ {action} }} real();")


@pytest.fixture
def visit(chromium):
    page = chromium.new_page(viewport=PHONE)

    def visit(url, script=""):
        page.add_init_script(script)
        page.goto(url)
        return page

    yield visit
    page.close()


def test_the_page_shows_the_verdict_and_the_defects_and_strings_stay_text(waiting, visit):
    markup = "<img src=x onerror=alert(1)>" + "W" * 100
    halved = "given[1] = given[1].replace('gl_PointSize = size', '$& / 2.0'); real();"
    named = f"return given[0] === 0x9246 ? '{markup}' : real();"
    run, url = waiting()
    page = visit(url, changed("shaderSource", halved) + changed("getParameter", named))
    assert finish(run).code == 1
    assert statuses() == dict.fromkeys(FOUR, "Fail")
    assert stored()["driver"]["browser"].startswith(("Chromium ", "HeadlessChrome "))
    page.wait_for_selector("article")
    assert page.inner_text("h1") == "Does not conform" and markup in page.inner_text("#facts")
    assert "outside the viewport is drawn" in page.inner_text("#facts")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("HTMLCanvasElement.prototype.getContext = () => null", "no WebGL"),
        (changed("readPixels", "real(); given[6][4 * (512 * 99 + 9)] ^= 1;"), "scrambles"),
    ],
    ids=["no WebGL", "one bit of noise"],
)
def test_a_browser_that_cannot_be_judged_is_not_failed(waiting, visit, script, cause):
    run, url = waiting(cases=["*.shader.whole"])
    page = visit(url, script)
    ended = finish(run)
    assert ended.code == 2 and cause in ended.out + ended.err and "Fail" not in ended.out
    page.get_by_text(cause).first.wait_for()
    if not ended.out:
        assert_refused(ended)


def test_a_lost_context_costs_one_case(waiting, visit):
    run, url = waiting()
    visit(url, at_the_third_case("this.getExtension('WEBGL_lose_context').loseContext();"))
    finish(run)
    assert statuses() == dict(zip(FOUR, ["Pass", "Pass", "Flake", "Pass"], strict=True))


def test_a_page_that_is_left_ends_the_run(waiting, visit):
    run, url = waiting()
    muted = """const send = WebSocket.prototype.send;
      WebSocket.prototype.send = function (reply) { window.stuck || send.call(this, reply); };"""
    page = visit(url, muted + at_the_third_case("window.stuck = 1;"))
    page.wait_for_function("() => window.stuck")
    page.close()
    ended = finish(run)
    assert ended.code == 2 and "page was closed" in ended.out
    assert statuses() == dict(zip(FOUR, ["Pass", "Pass", "Missing", "Missing"], strict=True))
