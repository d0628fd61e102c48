"""The examples in docstrings run in an empty folder, and leave no picture open."""

import sys

import pytest


@pytest.fixture(autouse=True)
def _example_folder(request):
    is_example = isinstance(request.node, pytest.DoctestItem)
    if is_example:
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
    yield
    if is_example and (pyplot := sys.modules.get("matplotlib.pyplot")):
        pyplot.close("all")
