"""Pages opened in a real browser. Any console message, dialog or request fails the test."""

import shutil

import pytest

from conformance.run.output_directory import write_page
from tests.support import require


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="package")
def context(browser):
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(15_000)
    return context


@pytest.fixture
def show(context, tmp_path):
    page, path, complaints = context.new_page(), tmp_path / "page.html", []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url == path.as_uri() or complaints.append(sent.url))

    def show(text, fragment="", size=(1280, 800)):
        write_page(text, path)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(path.as_uri() + fragment)
        return page

    yield show
    page.close()
    assert complaints == []
