import struct
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from suites.common.formats import guard
from suites.common.warning import ElaWarning
from suites.uav import Scenario, is_scenario_file, load_scenarios

VERSION_1 = Path(__file__).parent / "data" / "version1.npz"


def model(**changes):
    """The scenario `small`, as MATLAB holds it."""
    return {
        "H": np.arange(30.0).reshape(5, 6),
        "threats": np.array([(4, 2, 7, 0.5), (2, 4, 8, 0.25)]),
        "start": np.array([[2.0], [1], [15]]),
        "end": np.array([[5.0], [4], [12]]),
        **{"xmin": 2, "xmax": 5.5, "ymin": 1, "ymax": 4, "zmin": 10, "zmax": 20},
        **{"n": 3.0, "drone_size": 0.125, "danger_dist": 2, "J_pen": np.inf, "MAPSIZE_X": 6},
        **changes,
    }


def save_v5(path, variables, compress=False):
    """A list becomes a cell array, and a tuple a struct array."""

    def convert(value):
        if isinstance(value, tuple):
            rows = [tuple(item.values()) for item in value]
            return np.array(rows, [(name, object) for name in value[0]])
        return np.array(value, object) if isinstance(value, list) else value

    savemat(path, {k: convert(v) for k, v in variables.items()}, do_compression=compress)


def save_v7(path, variables):
    save_v5(path, variables, compress=True)


def save_v73(path, variables):
    """The same in MATLAB's HDF5 layout."""

    def references(group, name, values):
        pool = group.file.require_group("#refs#")
        targets = [[write(pool, str(len(pool)), value).ref] for value in values]
        return group.create_dataset(name, data=targets, dtype=h5py.ref_dtype)

    def write(group, name, value):
        if isinstance(value, list):
            return references(group, name, value)
        if isinstance(value, dict | tuple):
            node = group.create_group(name)
            for field in value if isinstance(value, dict) else value[0]:
                column = value[field] if isinstance(value, dict) else [v[field] for v in value]
                write(node, field, column)
        elif np.size(value) == 0:
            node = group.create_dataset(name, data=np.zeros(2, np.uint64))
            node.attrs["MATLAB_empty"] = np.uint8(1)
        else:
            node = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            write(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


each_version = pytest.mark.parametrize("save", [save_v5, save_v7, save_v73])


def assert_refused(path, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        Scenario.load(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)


def altered_npz(folder, **changes):
    with np.load(VERSION_1) as arrays:
        np.savez(folder / "s.npz", **{**arrays, **changes})
    return folder / "s.npz"


def test_version_1_files_stay_readable(small, contents):
    assert contents(Scenario.load(VERSION_1)) == contents(small)
    assert is_scenario_file(VERSION_1)


def test_version_2_files_stay_readable():
    s = Scenario.load(VERSION_1.with_name("version2.npz"))
    assert (s.cell_size, s.x_range, s.y_range) == ((30, 20), (30, 180), (20, 100))
    np.testing.assert_array_equal(s.terrain, np.arange(30).reshape(5, 6))


@pytest.mark.parametrize(
    "changes", [{}, {"threats": []}, {"name": "../<b>$ž$"}, {"cell_size": (2, 1)}]
)
def test_saving_and_loading_keeps_everything(tmp_path, small, contents, changes):
    s = replace(small, **changes)
    s.save(str(tmp_path / "s.npz"))
    loaded = Scenario.load(str(tmp_path / "s.npz"))
    assert contents(loaded) == contents(s)
    assert loaded.problem().fingerprint == s.problem().fingerprint


def test_a_failed_save_leaves_the_earlier_file_and_nothing_else(tmp_path, small, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    small.save(tmp_path / "s.npz")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*s\.npz"):
        replace(small, name="new").save(tmp_path / "s.npz")
    assert [Scenario.load(path).name for path in tmp_path.iterdir()] == ["small"]


def test_saving_under_another_formats_suffix_is_refused(tmp_path, small):
    with pytest.raises(ValueError, match=r"saved as \.npz"):
        small.save(tmp_path / "s.mat")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"scenario_format_version": 3}, "format version 3.*upgrade"),
        ({"scenario_format_version": "1"}, "not a positive number"),
        ({"scenario_format_version": 0}, "not a positive number"),
        ({"threats": np.array([{}], object)}, "pickled objects"),
        ({"start": [40, 2, 15]}, "off the map"),
    ],
)
def test_a_bad_npz_is_refused(tmp_path, changes, cause):
    assert_refused(altered_npz(tmp_path, **changes), cause)


@each_version
@pytest.mark.parametrize("variables", [{"model": model()}, model(), {"a": {"b": [1, model()]}}])
def test_a_matlab_model_keeps_all_its_settings(tmp_path, small, contents, save, variables):
    save(tmp_path / "small.mat", variables)
    assert is_scenario_file(tmp_path / "small.mat")
    assert contents(Scenario.load(tmp_path / "small.mat")) == contents(small)


@each_version
@pytest.mark.parametrize("threats", [np.empty((0, 0)), np.array([[3.0, 3, 0, 1]])])
def test_a_bare_model_gets_the_defaults(tmp_path, contents, save, threats):
    terrain, start, goal = (
        np.eye(5, 6, dtype=np.int16),
        np.array([1, 1, 150]),
        np.array([6, 5, 150]),
    )
    fields = {"H": terrain, "threats": threats, "start": start, "end": goal, "n": np.empty(0)}
    save(tmp_path / "bare.mat", {"model": fields})
    expected = Scenario(terrain=terrain, threats=threats, start=start, goal=goal, name="bare")
    assert contents(Scenario.load(tmp_path / "bare.mat")) == contents(expected)


@each_version
@pytest.mark.parametrize(
    ("variables", "names"),
    [
        ({"cell": [model(n=1), model(n=2)], "other": 5}, ["all_01", "all_02"]),
        ({"array": (model(n=1), model(n=2))}, ["all_01", "all_02"]),
        ({"m10": model(n=2), "m9": model(n=1)}, ["all_m9", "all_m10"]),
    ],
)
def test_many_models_load_in_order(tmp_path, save, variables, names):
    path = tmp_path / "all.mat"
    save(path, variables)
    assert is_scenario_file(path)
    assert [(s.name, s.waypoints) for s in load_scenarios(path)] == [(names[0], 1), (names[1], 2)]
    assert_refused(path, "holds 2 models.*load_scenarios")


@each_version
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"threats": 1}, "model m_02 lacks the field H"),
        (model(n=2.5), "model m_02: waypoints"),
        (model(xmax=7), "model m_02: x_range"),
    ],
)
def test_a_bad_model_is_named(tmp_path, save, bad, cause):
    save(tmp_path / "m.mat", {"models": [model(), bad]})
    assert_refused(tmp_path / "m.mat", cause)


@each_version
def test_a_model_with_its_goal_in_a_threat_loads_with_a_warning(tmp_path, save):
    save(tmp_path / "m.mat", {"models": [model(), model(end=np.array([2.0, 4, 12]), J_pen=1e6)]})
    said = r"m.mat: in m_02, the goal \(2, 4\) is inside the threat .* every path pays the penalty"
    with pytest.warns(ElaWarning, match=said) as caught:
        _, blocked = load_scenarios(tmp_path / "m.mat")
    assert len(caught) == 1
    p = blocked.problem(true_bearing=True)
    assert p((p.lower + p.upper) / 2) > 1e6
    replace(blocked, name="again").save(tmp_path / "again.npz")
    with pytest.warns(ElaWarning, match="in again, the goal"):
        assert Scenario.load(tmp_path / "again.npz").goal.tolist() == [2, 4, 12]


@each_version
@pytest.mark.parametrize("name", ["n_threats", "threats"])
def test_a_sample_that_speaks_of_threats_is_no_scenario(tmp_path, save, name):
    sample = {"X": np.eye(3), "y": np.ones(3), name: 15}
    save(tmp_path / "a.mat", sample)
    np.savez(tmp_path / "a.npz", **sample)
    assert not is_scenario_file(tmp_path / "a.mat")
    assert not is_scenario_file(tmp_path / "a.npz")


@each_version
def test_a_sample_is_no_scenario(tmp_path, save):
    sample = {"X": np.eye(3), "y": np.ones(3)}
    save(tmp_path / "a.mat", {**sample, "data": sample})
    np.savez(tmp_path / "a.npz", **sample)
    assert not any(is_scenario_file(tmp_path / name) for name in ("a.mat", "a.npz", "missing", "."))
    assert_refused(tmp_path / "a.mat", "no UAV model")
    assert_refused(tmp_path / "a.npz", "not a scenario")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"x,y\n1,2\n", "neither a .npz nor a MATLAB file"),
        (b"II*\0\x08\0\0\0", "from_tiff"),
        (b"# Created by Octave 7.3.0", "save -v7"),
    ],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "s.mat").write_bytes(content)
    assert not is_scenario_file(tmp_path / "s.mat")
    assert_refused(tmp_path / "s.mat", cause)


@pytest.fixture(scope="module", params=[None, save_v5, save_v7, save_v73])
def scratch(request, tmp_path_factory):
    """A path to overwrite, and the bytes of a valid file in each format."""
    path = tmp_path_factory.mktemp("scratch") / "s.mat"
    if request.param is None:
        return path, VERSION_1.read_bytes()
    request.param(path, {"model": model()})
    return path, path.read_bytes()


@given(st.floats(0.01, 0.999))
def test_a_truncated_file_is_refused(scratch, fraction):
    path, content = scratch
    path.write_bytes(content[: int(fraction * len(content))])
    assert_refused(path, "truncated|not a scenario")


@pytest.mark.parametrize(
    ("limit", "value", "cause"), [("MAX_CELLS", 29, "30 cells"), ("MAX_BYTES", 200, "file has")]
)
def test_the_limits_hold_in_every_format(scratch, monkeypatch, limit, value, cause):
    path, content = scratch
    path.write_bytes(content)
    monkeypatch.setattr(guard, limit, value)
    assert_refused(path, f"{cause}.*over the limit of {value}")


@pytest.mark.parametrize(("offset", "value"), [(176, 8), (145, 8), (144, 5)])
def test_damage_that_would_crash_scipy_is_refused(tmp_path, offset, value):
    save_v5(tmp_path / "s.mat", model())
    content = bytearray((tmp_path / "s.mat").read_bytes())
    content[offset] = value  # H gets an undefined type of number, turns complex, turns sparse
    (tmp_path / "s.mat").write_bytes(content)
    assert_refused(tmp_path / "s.mat", "damaged")


def test_an_npz_header_that_claims_a_huge_array_is_refused(tmp_path):
    path = tmp_path / "s.npz"
    np.savez(path, scenario_format_version=1)
    with zipfile.ZipFile(path, "a") as archive, archive.open("terrain.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    assert_refused(path, "over the limit")


@pytest.mark.parametrize(("declared", "cause"), [(2**32 - 8, "expands to"), (64, "declared size")])
def test_a_mat_file_that_expands_too_far_is_refused(tmp_path, declared, cause):
    stream = zlib.compress(struct.pack("<II", 14, declared) + bytes(10**6))
    header = b"MATLAB 5.0".ljust(124) + b"\x00\x01IM" + struct.pack("<II", 15, len(stream))
    (tmp_path / "s.mat").write_bytes(header + stream)
    assert_refused(tmp_path / "s.mat", cause)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shape": (10**6, 10**6), "chunks": (9, 9)}, "over the limit"),
        ({"shape": (6, 5), "external": "heights.bin"}, "another file"),
    ],
)
def test_a_huge_or_external_hdf5_terrain_is_refused(tmp_path, options, cause):
    save_v73(tmp_path / "s.mat", {"model": model()})
    with h5py.File(tmp_path / "s.mat", "r+") as file:
        del file["model/H"]
        file.create_dataset("model/H", dtype=float, **options)
    assert_refused(tmp_path / "s.mat", cause)
