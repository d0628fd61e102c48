import inspect
import re
import runpy
from pathlib import Path

import pytest

import ela

ROOT = Path(__file__).parents[1]
BUILD = runpy.run_path(str(ROOT / "docs/build.py"))
PUBLIC = {name: value for module in BUILD["MODULES"] for name, value in BUILD["public"](module)}


@pytest.mark.parametrize("page", ["api", "references"])
def test_the_page_is_current(page):
    is_current = (ROOT / f"docs/{page}.md").read_text("utf-8") == BUILD[f"{page}_page"]()
    assert is_current, "run `make api`"


@pytest.mark.parametrize("name", [name for name in PUBLIC if not inspect.isclass(PUBLIC[name])])
def test_a_public_function_has_parameters_returns_and_an_example(name):
    function = PUBLIC[name]
    sections = BUILD["sections"](function)
    listed = [names for names, *_ in BUILD["entries"](sections.get("Parameters", ""))]
    arguments = {argument.name for argument in BUILD["arguments"](function)}
    assert set(re.findall(r"\w+", " ".join(listed))) == arguments
    assert "Returns" in sections or inspect.signature(function).return_annotation is None
    assert ">>>" in sections.get("Examples", "")


def test_the_citation_names_this_version():
    assert f"\nversion: {ela.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
