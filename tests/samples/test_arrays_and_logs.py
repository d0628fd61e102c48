import h5py
import ioh
import numpy as np
import pytest
from scipy.io import savemat

import ela

X = np.random.default_rng(0).uniform(-5, 5, (40, 3)).round(6)
y = (X**2).sum(axis=1)
LAYOUTS = {
    "X and y": {"X": X, "y": y},
    "y as a column, and more": {"x": X, "Y": y[:, None], "seed": 3, "times": np.arange(40)},
    "transposed": {"X": X.T, "f": y},
    "other names": {"design": X, "drag": y},
    "one matrix": {"data": np.column_stack([X, y])},
    "a vector each": {"x1": X[:, 0], "x2": X[:, 1], "x3": X[:, 2], "y": y},
}


def save_mat73(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            file[name] = np.atleast_2d(array).T
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


WRITERS = {
    "plain.npz": lambda path, arrays: np.savez(path, **arrays),
    "packed.npz": lambda path, arrays: np.savez_compressed(path, **arrays),
    "plain.mat": savemat,
    "struct.mat": lambda path, arrays: savemat(path, {"sample": arrays}, do_compression=True),
    "v73.mat": save_mat73,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_arrays_read_back(tmp_path, name, layout):
    WRITERS[name](tmp_path / name, LAYOUTS[layout])
    sample = ela.read_sample(tmp_path / name)
    assert (sample.X.tolist(), sample.y.tolist()) == (X.tolist(), y.tolist())


@pytest.mark.parametrize("name", WRITERS)
def test_a_truncated_file_is_refused(tmp_path, name):
    WRITERS[name](path := tmp_path / name, LAYOUTS["X and y"])
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(ValueError, match="truncated"):
        ela.read_sample(path)


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"X": X, "a": y, "b": y}, "which of a, b is y"),
        ({"X": X, "y": y[:-1]}, "no array holds a y"),
        ({"X": X}, "no array holds a y"),
        ({"X": X.astype(object), "y": y}, "pickled"),
    ],
)
def test_doubtful_arrays_are_refused(tmp_path, arrays, cause):
    np.savez(tmp_path / "sample.npz", **arrays)
    with pytest.raises(ValueError, match=cause):
        ela.read_sample(tmp_path / "sample.npz")


def test_what_a_file_expands_to_is_limited(tmp_path, monkeypatch):
    np.savez_compressed(tmp_path / "sample.npz", X=np.zeros((9000, 3)), y=np.zeros(9000))
    monkeypatch.setattr("suites.common.formats.guard.MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="expands to"):
        ela.read_sample(tmp_path / "sample.npz")


def record(folder, instances=(1,), trigger=ioh.logger.trigger.ALWAYS, positions=True):
    logger = ioh.logger.Analyzer(
        [trigger], root=str(folder), folder_name="log", store_positions=positions
    )
    values = []
    for instance in instances:
        problem = ioh.get_problem(3, instance, 3)
        problem.attach_logger(logger)
        values.append(np.array([problem(x) for x in X]) - problem.optimum.y)
        problem.reset()
        problem.detach_logger()
    logger.close()
    return folder / "log", values


@pytest.mark.parametrize("pattern", ["log", "log/*.json", "log/*/*.dat"])
def test_a_log_reads_from_its_folder_description_or_data(tmp_path, pattern):
    _, values = record(tmp_path, instances=(1, 1))
    sample = ela.read_sample(next(tmp_path.glob(pattern)))
    assert sample.X.tolist() == 2 * X.tolist()
    np.testing.assert_allclose(sample.y, np.concatenate(values), atol=1e-9)


def test_runs_on_different_instances_are_not_pooled(tmp_path):
    log, values = record(tmp_path, instances=(1, 2))
    with pytest.raises(ValueError, match=r"different instances.*run=1"):
        ela.read_sample(log)
    np.testing.assert_allclose(ela.read_sample(log, run=2).y, values[1], atol=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trigger": ioh.logger.trigger.ON_IMPROVEMENT}, "only improvements"),
        ({"positions": False}, "no positions"),
    ],
)
def test_a_log_that_is_no_sample_is_refused_with_the_remedy(tmp_path, options, cause):
    with pytest.raises(ValueError, match=f"{cause}.*ALWAYS.*store_positions=True"):
        ela.read_sample(record(tmp_path, **options)[0])


def test_a_log_that_lost_its_end_is_refused(tmp_path):
    log, _ = record(tmp_path)
    data = next(log.glob("*/*.dat"))
    data.write_text("".join(data.read_text().splitlines(keepends=True)[:30]))
    with pytest.raises(ValueError, match="truncated"):
        ela.read_sample(log)
