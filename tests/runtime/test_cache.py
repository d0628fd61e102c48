import errno
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ela
import suites
from suites import Problem
from suites.common.writing import write_files

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")


def counted(calls, upper=1, fingerprint="v1"):
    def function(X):
        calls.append(len(X))
        return np.sin(9 * X).sum(axis=1)

    return Problem.from_function(function, [0, 0], upper, vectorized=True, fingerprint=fingerprint)


def entries(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_cached_row_is_not_computed_again(tmp_path):
    calls = []
    first, second = (ela.feature_table(counted(calls), cache=tmp_path) for _ in range(2))
    assert first.equals(second)
    assert calls == [500]


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ({"fingerprint": "v2"}, {}),
        ({"upper": 2}, {}),
        ({}, {"seed": 1}),
        ({}, {"space": "unit"}),
        ({}, {"sampler": "lhs"}),
        ({}, {"samples_per_dim": 100}),
        ({}, {"big_regression": False}),
    ],
)
def test_whatever_affects_a_value_is_in_the_key(tmp_path, problem, options):
    calls = []
    ela.feature_table(counted(calls), cache=tmp_path)
    ela.feature_table(counted(calls, **problem), cache=tmp_path, **options)
    assert len(calls) == 2


def test_new_definitions_are_in_the_key(tmp_path, monkeypatch):
    calls = []
    ela.feature_table(counted(calls), cache=tmp_path)
    monkeypatch.setattr("ela.features.DEFINITIONS", -1)
    ela.feature_table(counted(calls), cache=tmp_path)
    assert len(calls) == 2


def test_a_function_without_a_fingerprint_is_never_cached(tmp_path):
    ela.feature_table(counted([], fingerprint=None), cache=tmp_path)
    assert entries(tmp_path) == []


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b.replace(b"0.", b"1.")]
)
def test_a_damaged_entry_is_recomputed(tmp_path, damage):
    first = ela.feature_table(counted([]), cache=tmp_path)
    (entry,) = entries(tmp_path)
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert ela.feature_table(counted([]), cache=tmp_path).equals(first)
    assert entry.read_bytes() == whole


def test_two_runs_may_share_a_cache(tmp_path):
    problems = suites.load("bbob", 2)
    with ThreadPoolExecutor(2) as pool:
        tables = list(pool.map(lambda _: ela.feature_table(problems, cache=tmp_path), range(2)))
    assert all(table.equals(ela.feature_table(problems)) for table in tables)
    assert len(entries(tmp_path)) == 24


def test_a_cache_that_cannot_be_written_costs_only_a_warning(tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(UserWarning, match="cannot write to the cache"):
        assert len(ela.feature_table(counted([]), cache=tmp_path / "file")) == 1


def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": b"old", "b": b"old"})
    room = iter([True, False])

    def fsync(_):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space left"):
        write_files(tmp_path, {"a": b"new", "b": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old", b"old"]
