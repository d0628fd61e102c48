import sys
from types import ModuleType

import numba
import pytest

SOURCE = """
from suites.common.compiled import compiled

@compiled()
def double(x):
    return 2 * x

@compiled()
def odd(x):
    return double(x) + 1
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Define the kernels afresh and call them: the result, and whether the cache served."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setitem(sys.modules, "kernels", ModuleType("kernels"))
    (tmp_path / "kernels.py").write_text(SOURCE)

    def run():
        names = {"__name__": "kernels"}
        exec(compile(SOURCE, str(tmp_path / "kernels.py"), "exec"), names)
        return names["odd"](3), bool(names["odd"]._dispatcher.stats.cache_hits)

    return run


@pytest.mark.parametrize(("files", "kept"), [("*.nbi", 0), ("*.nbc", 100)])
def test_a_damaged_cache_is_replaced(run, tmp_path, files, kept):
    assert run() == (7, False)
    for path in tmp_path.rglob(files):
        path.write_bytes(path.read_bytes()[:kept])
    assert run() == (7, False)
    assert run() == (7, True)


def test_kernels_run_where_no_folder_takes_a_cache(run, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()  # a file in the way stops even root
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    assert run() == run() == (7, False)
