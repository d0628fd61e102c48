"""The reports in headless Chromium, found on PATH or through $CHROMIUM."""

import os
import shutil
from contextlib import contextmanager
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

import ela
import suites

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
HOSTILE = '=1+1 <img src=x onerror="console.error(1)"></script>$\\frac$'
pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium")


@contextmanager
def opened(path):
    """The page; it must log no error and ask for nothing but itself."""
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    errors, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)
        page = browser.new_page(offline=True)
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        browser.close()
    assert errors == []
    assert requests == [path.as_uri()]


def column(page, table, number):
    return page.locator(f"#{table} td:nth-child({number})").all_inner_texts()


def test_the_comparison_report_answers_to_the_mouse(comparison, tmp_path):
    comparison.save(tmp_path, command="python -m ela.compare --dim 6")
    with opened(tmp_path / "report.html") as page:
        assert page.locator("#finding p").all_inner_texts() == str(comparison).split("\n")
        assert page.locator("pre").inner_text() == "python -m ela.compare --dim 6"

        page.get_by_label("UMAP", exact=True).check()
        raw, unit = page.locator("figure:visible").all()
        assert "UMAP, trustworthiness" in unit.inner_text()
        assert raw.bounding_box()["y"] == unit.bounding_box()["y"]
        raw.locator(".dot").last.hover()
        assert page.locator("#tooltip").inner_text().startswith("abs_f8 (abs)")
        assert unit.locator(".lit").get_attribute("data-name") == "abs_f8"
        page.locator("[name=suite][value=uav]").uncheck()
        assert raw.locator(".dot:visible").count() == 32

        for descending in (False, True):
            page.locator("#problems th").nth(3).click()
            expected = comparison.neighbours("raw")["distance"].sort_values(
                ascending=not descending
            )
            assert column(page, "problems", 4) == [f"{value:.3f}" for value in expected]


@pytest.mark.filterwarnings("ignore:.*undefined")
def test_names_stay_text_in_the_report_and_the_tables(umap_loaded, tmp_path):
    mine = replace(suites.get("bbob", 3, 2), name=HOSTILE, suite=HOSTILE)
    ela.compare_suites(["abs", mine], dim=2).save(tmp_path)
    with opened(tmp_path / "report.html") as page:
        page.locator("figure:visible .dot").last.hover()
        assert HOSTILE in page.locator("#tooltip").inner_text()
        assert column(page, "problems", 1)[-1] == HOSTILE
    assert "\n\"'=1+1" in (tmp_path / "features.csv").read_text()
    assert ela.Comparison.load(tmp_path).table()["problem"].iloc[-1] == HOSTILE


def test_the_novelty_report_shows_the_candidates_in_both_spaces(command, tmp_path):
    outcome = command("novelty", "abs:1", "abs:5", "--dim", 2, "--against", "bbob", "--out", ".")
    with opened(tmp_path / "report.html") as page:
        assert page.locator("#finding p").first.inner_text() in outcome.out
        assert page.locator("figure:visible").count() == 2
        page.locator(".dot").last.hover()
        assert "p = " in page.locator("#tooltip").inner_text()
        page.locator("#candidates th").first.dblclick()
        assert column(page, "candidates", 1) == ["abs_f5", "abs_f1"]
