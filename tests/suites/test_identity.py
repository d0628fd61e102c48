import sys
import types

import numpy as np
import pytest

import suites
from suites import Problem

PRELUDE = """
import collections, dataclasses, functools, sqlite3, threading, numpy as np, pandas as pd, suites
from scipy.interpolate import interp1d
def closure(value): return lambda x: value
"""


def identity(text):
    """Of the function f in a module with this text."""
    variables = {"__name__": "__main__"}
    exec(PRELUDE + text, variables)
    return wrap(variables["f"]).identity


def wrap(f, upper=1, **options):
    return Problem.from_function(f, [0, 0], upper, **{"fingerprint": "v1", "name": "f"} | options)


@pytest.mark.parametrize(
    "text",
    [
        "def f(x): return x[0] + {}",
        "def f(x, k={}): return k",
        "def f(x, *, k={}): return k",
        "def f(x): return sum(v * {} for v in x)",
        "def g(x): return {}\ndef f(x): return g(x)",
        "K = {}\ndef f(x): return K",
        "K = {}\n@functools.lru_cache\ndef g(): return K\nf = lambda x: g()",
        "f = closure({})",
        "f = closure(np.r_[np.zeros(5000), {}, np.zeros(5000)])",
        "f = closure(dict(k=[{}], tags=set('abc')))",
        "f = closure(collections.OrderedDict(k={}))",
        "f = closure(pd.DataFrame(dict(k=[{}])))",
        "f = closure(interp1d([0, 1], [0, {}]))",
        "f = closure(np.random.default_rng({}))",
        "f = closure(suites.get('bbob', {}, 2))",
        "f = closure([threading.Lock(), np.random.default_rng(), {}])",
        "f = functools.partial(np.add, {})",
        "f = np.array([0, {}]).dot",
        "f = np.vectorize(closure({}))",
        "class S:\n def __call__(self, x): return self.g()\n def g(self): return {}\nf = S()",
        "class S:\n k = {}\n def run(self, x): return self.k\nf = S().run",
        "class S:\n __slots__ = ['k']\n def __call__(self, x): ...\nf = S(); f.k = {}",
        "class S:\n def a1(self, x): return 1\n def a2(self, x): return 2\nf = S().a{}",
        "@dataclasses.dataclass\nclass S:\n k: int\n def __call__(self, x): ...\nf = S({})",
        "class S:\n def add(self, k): self.ks.append(k)\n def __call__(self, x): return self.ks\n"
        "f = S(); f.ks = [{}]",
        "state = dict(n=0, k={})\ndef f(x): state['n'] += 1; return state['k']",
        "full = np.array([0, 0, {}])\ndef f(x): full[:2] = x; return full.sum()",
    ],
)
def test_whatever_can_change_values_changes_the_identity(text):
    assert identity(text.format(1)) == identity(text.format(1)) != identity(text.format(2))


@pytest.mark.parametrize(
    "text",
    [
        "calls = [0] * {}\ndef f(x): calls.append(x)",
        "calls = [{}]\ndef f(x): calls[0] += 1",
        "n = {}\ndef f(x):\n global n\n n += 1",
        "def make(n):\n def f(x):\n  nonlocal n\n  n += len(x)\n return f\nf = make({})",
        "class S:\n def __call__(self, x): self.n += 1\nf = S(); f.n = {}",
        "unused = {}\ndef f(x): return x",
        "def f(x): return x  # comment {}",
    ],
)
def test_tallies_and_comments_do_not(text):
    assert identity(text.format(1)) == identity(text.format(2))


def test_a_variable_of_another_module_of_the_user_counts(monkeypatch):
    config = types.ModuleType("config")
    config.__file__ = "config.py"
    monkeypatch.setitem(sys.modules, "config", config)
    found = set()
    for config.SPAN in (1, 2):
        found.add(identity("import config\ndef f(x): return config.SPAN"))
    assert len(found) == 2


def test_name_box_sense_and_origin_count():
    ours = suites.get("bbob", 1, 2)
    twin = Problem.from_function(sum, ours.lower, ours.upper, fingerprint=ours.fingerprint)
    problems = [wrap(sum), wrap(max), wrap(sum, name="g"), wrap(sum, 2), wrap(sum).negated()]
    problems += [wrap(sum, fingerprint="v2"), ours, ours.negated(), twin]
    assert len({problem.identity for problem in problems}) == len(problems)
    assert wrap(sum, fingerprint=None).identity is None


def test_what_is_too_deep_to_read_is_like_nothing_else():
    chain = None
    for _ in range(5000):
        chain = [chain]
    assert wrap(lambda x: chain).identity != wrap(lambda x: chain).identity


def test_calls_that_change_its_state_leave_a_problem_the_same():
    last = np.zeros(2)
    problem = wrap(lambda x: np.copyto(last, x) or 0)
    before = problem.identity
    problem([1, 1])
    assert problem.identity == before
