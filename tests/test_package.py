import ast
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import ela

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = "anywidget dask distributed ioh ipywidgets IPython pflacco plotly pyarrow minionpy"


def imports(package):
    """The file and the dotted name of everything that a package imports."""
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                source = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path.name, source + alias.name) for alias in node.names)


def test_suites_imports_nothing_of_ela():
    assert [found for found in imports("suites") if re.match(r"ela\b", found[1])] == []


def test_ela_imports_nothing_private_of_suites():
    assert [found for found in imports("ela") if re.match(r"suites\b.*\._", found[1])] == []


def test_type_checkers_see_the_same_names_as_programs():
    tree = ast.parse((ROOT / "ela/__init__.py").read_bytes())
    assert {n.asname for n in ast.walk(tree) if isinstance(n, ast.alias)} - {None} == {*ela.__all__}


def test_help_and_star_import_need_no_extra(spawn):
    program = f"""
import pydoc, sys
sys.modules.update(dict.fromkeys({EXTRAS.split()}))
import ela
from ela import *
print(pydoc.render_doc(ela, renderer=pydoc.plaintext))
explore(None)
"""
    out, err = spawn("-c", program).communicate()
    assert all(name in out for name in [*ela.__all__, ela.__version__])
    assert "needs the notebook extra" in err.splitlines()[-1]


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_wheel"),
    [
        ("linux", "x86_64", "3.11", True),
        ("darwin", "arm64", "3.14", True),
        ("win32", "AMD64", "3.13", True),
        ("linux", "aarch64", "3.13", False),
        ("linux", "ppc64le", "3.13", False),
        ("win32", "ARM64", "3.13", False),
        ("linux", "x86_64", "3.15", False),
    ],
)
def test_minionpy_is_required_only_where_it_has_a_wheel(system, machine, python, has_wheel):
    (minionpy,) = (r for r in map(Requirement, PROJECT["dependencies"]) if r.name == "minionpy")
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    assert minionpy.marker.evaluate(where) == has_wheel


@pytest.mark.skipif(shutil.which("make") is None, reason="needs make")
def test_make_passes_over_a_python_that_is_too_old(tmp_path):
    def python(name, status):
        (tmp_path / name).write_text(f"#!/bin/sh\nexit {status}\n")
        (tmp_path / name).chmod(0o755)

    def make(*words):
        words = [shutil.which("make"), f"VENV={tmp_path}/venv", *words]
        return subprocess.run(words, cwd=ROOT, env={"PATH": tmp_path}, capture_output=True)

    python("python3", status=1)
    assert b"needs Python 3.11 or later" in make("run").stderr
    python("python3.13", status=0)
    assert b"python3.13 -m venv" in make("--dry-run", "run").stdout
