"""The findings of Chromium on SwiftShader: each one's reproducer and workaround."""

from contextlib import closing

import pytest

from conformance.judge.verdict import Outcome
from conformance.results.expectations.findings import findings, recognise
from conformance.run.browser import reached
from conformance.run.workers.supervisor import Client
from tests.browser.browsers import SWIFTSHADER, require_browser, steered_chromium
from tests.workarounds.canvas import is_right

DRIVER = "browser-swiftshader"


@pytest.mark.parametrize("name", [name for name, one in findings().items() if DRIVER in one.seen])
def test_the_reproducer_shows_it_and_the_workaround_cures_it(name):
    require_browser("chromium")
    finding = findings()[name]
    example = finding.example_on(DRIVER)
    with reached(SWIFTSHADER) as options, closing(Client(options, 30)) as client:
        assert client.has("webgl2") and is_right(options, name, "webgl2", cure=True)
        ((verdict, *_),) = client.run([example])
        is_listed = client.driver.browser.split()[-1] in finding.seen[DRIVER].split(", ")
        if verdict.outcome is Outcome.PASS and not is_listed:
            return  # another version may be free of it
        assert recognise(client.driver, example, verdict) is finding, verdict
        assert not is_right(options, name, "webgl2", cure=False)
        request = {"repro": example, "file": "case.html", "death": "", "after": ()}
        source = client.ask(request)["source"]
    with steered_chromium(*SWIFTSHADER.browser_arg, "--enable-unsafe-swiftshader") as browser:
        page = browser.new_page()
        page.set_content(source)
        page.wait_for_selector("h1:not(:text('Drawing'))")
        assert page.inner_text("h1") == "FAIL" and "got" in page.inner_text("#output")
