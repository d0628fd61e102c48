"""A real scheduler and two worker processes, on loopback."""

import os
import signal
from dataclasses import replace

import pytest
from distributed import Client, LocalCluster

import ela
import suites

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_gives_the_local_table_though_a_worker_is_killed(client, tmp_path):
    problems = suites.load("uav", 6)[:6] + suites.load("bbob", 6)
    victim, marker = problems[15], tmp_path / "killed"

    def fatal_once(X):
        if not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return victim(X)

    sabotaged = [replace(p, _evaluate=fatal_once) if p is victim else p for p in problems]
    table = ela.feature_table(sabotaged, client=client)
    assert int(marker.read_text()) != os.getpid()
    assert table.equals(ela.feature_table(problems))


def test_the_command_runs_on_a_scheduler(client, command, umap_loaded, tmp_path):
    common = "compare", "--suites", "abs", "--dim", 3, "--no-cache", "--out"
    tasks_before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert command(*common, "far", "--scheduler", client.scheduler.address).status == 0
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > tasks_before
    assert command(*common, "near").status == 0
    assert (tmp_path / "far/features.csv").read_text() == (
        tmp_path / "near/features.csv"
    ).read_text()


def test_a_cluster_gives_the_local_runs(client):
    options = {"dims": [2], "budgets": [100], "methods": ["de", "spso"], "features": False}
    far, near = (ela.rank_optimizers("abs", client=c, jobs=1, **options) for c in (client, None))
    assert far.runs.equals(near.runs)
