"""Reports in headless Chromium, found on PATH or through $CHROMIUM."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield started
        started.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report. It must log no error, and ask for nothing but itself."""
    path, errors, requests = tmp_path / "opened.html", [], []
    page = browser.new_page(offline=True, viewport={"width": 1300, "height": 900})
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda request: requests.append(request.url))

    def open_report(content):
        path.write_bytes(content)
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert errors == []
    assert set(requests) == {path.as_uri()}
