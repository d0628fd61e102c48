import json

import ioh
import numpy as np
import pytest

import ela

X = np.random.default_rng(0).uniform(-5, 5, (40, 3)).round(6)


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


def log_of(folder, problems, points, logger=ioh.logger.Analyzer, properties=(), **options):
    """The .dat file, and what the first problem told its caller."""
    logger = logger(
        [ioh.logger.trigger.ALWAYS],
        list(properties),
        str(folder),
        "log",
        store_positions=True,
        **options,
    )
    told = []
    for problem in problems:
        problem.attach_logger(logger)
        told.append(np.array([problem(x) for x in points]))
        problem.reset()
        problem.detach_logger()
    logger.close()
    return next(folder.glob("log/*/*.dat")), told[0]


def assert_equal_but_for_a_shift(found, expected):
    np.testing.assert_allclose(found - found[0], expected - expected[0], atol=1e-8)


BITS = np.random.default_rng(0).integers(0, 2, (40, 8))
LOGGERS = [ioh.logger.Analyzer]
if hasattr(ioh.logger, "old"):  # the writer of .info files, which the newest ioh has dropped
    LOGGERS.append(ioh.logger.old.Analyzer)


@pytest.mark.parametrize("logger", LOGGERS)
@pytest.mark.parametrize("properties", [[], [ioh.logger.property.CURRENTY]])
def test_a_maximisation_whose_raw_y_is_a_distance_is_read_upright(tmp_path, logger, properties):
    problem = ioh.get_problem(1104, 1, 2, ioh.ProblemClass.CEC2013)
    data, told = log_of(tmp_path, [problem], X[:, :2], logger, properties)
    sample = ela.read_sample(data)
    assert_equal_but_for_a_shift(sample.y, -told)
    assert sample.doubts == ()


def test_current_y_brings_the_penalty_that_raw_y_lacks(tmp_path):
    properties = [ioh.logger.property.CURRENTY]
    data, told = log_of(tmp_path, [ioh.get_problem(4, 1, 3)], 2 * X, properties=properties)
    assert_equal_but_for_a_shift(ela.read_sample(data).y, told)


def test_a_best_point_without_the_best_raw_y_is_doubted(tmp_path):
    data, _ = log_of(tmp_path, [ioh.get_problem(1, 1, 3)], X)
    description = next(tmp_path.glob("log/*.json"))
    described = json.loads(description.read_text())
    described["scenarios"][0]["runs"][0]["best"]["y"] = np.median(ela.read_sample(data).y)
    description.write_text(json.dumps(described))
    [doubt] = ela.read_sample(data).doubts
    assert "lacks a penalty" in doubt and "ioh.logger.property.CURRENTY" in doubt


@pytest.mark.parametrize("logger", LOGGERS)
@pytest.mark.parametrize("named", ["log", "log/*.*", "log/*/*.dat"])
def test_direction_and_instances_survive_quotes_and_the_old_format(tmp_path, logger, named):
    problems = [ioh.get_problem(1, instance, 8, ioh.ProblemClass.PBO) for instance in (1, 2)]
    log_of(tmp_path, problems, BITS, logger, algorithm_info='a "b" \\c')
    path = next(tmp_path.glob(named))
    with pytest.raises(ValueError, match="different instances"):
        ela.read_sample(path)
    assert ela.read_sample(path, run=1).y.tolist() == (-BITS.sum(axis=1)).tolist()


def test_a_log_without_its_description_doubts_runs_and_direction(tmp_path):
    data, _ = log_of(tmp_path, [ioh.get_problem(1, k, 3) for k in (1, 2)], X)
    next(tmp_path.glob("log/*.json")).unlink()
    runs, direction = ela.read_sample(data).doubts
    assert runs.endswith("different instances. Take one, as in run=1")
    assert "maximize=True" in direction
    assert ela.read_sample(data, run=1, minimize=True).doubts == ()


def test_positions_lost_to_rounding_are_doubted(tmp_path):
    points = (X + 5) * 1e-7
    data, _ = log_of(tmp_path, [ioh.get_problem(1, 1, 3)], points)
    distinct = len(np.unique(points.round(6), axis=0))
    [doubt] = ela.read_sample(data).doubts
    assert "six decimals" in doubt and f"{distinct} of 40 points are distinct" in doubt
