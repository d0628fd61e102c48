"""Run batches of tasks on threads, processes or a Dask cluster, resuming from the cache."""

import os
import signal
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import psutil
from joblib.externals.loky import ProcessPoolExecutor
from joblib.externals.loky.backend.reduction import dumps
from tqdm import tqdm

from ela._runtime.cache import Cache
from suites import Problem
from suites.common.checks import count_jobs
from suites.common.writing import PathLike

T = TypeVar("T")


@dataclass(frozen=True)
class Failure:
    """Stands in for the result of a task that raised. Never cached."""

    reason: str
    lost: bool = False  # through no fault of the task: its workers died

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        text = " ".join(str(error).split())
        return cls(text if isinstance(error, ValueError) else f"{type(error).__name__}: {text}")


@dataclass(frozen=True)
class Workers:
    """Where work runs. None of this changes a result."""

    jobs: int | None = None
    client: Any = None  # a distributed.Client
    cache: PathLike | None = None
    progress: bool = False
    max_memory: float | None = None

    @property
    def count(self) -> int:
        if self.client is not None:
            return max(1, sum(self.client.nthreads().values()))
        return count_jobs(self.jobs)

    def must_stay(self, problem: Problem) -> bool:
        """Whether this problem has to be called on the calling thread."""
        may_leave = problem.parallel or self.client is not None
        return problem.foreign and not (may_leave and can_travel(problem))

    def run(
        self,
        function: Callable[[list[T]], list[Any]],
        tasks: Sequence[T],
        *,
        key: Callable[[T], Any],
        group: Callable[[T], Hashable],
        batch: int,
        processes: bool,
        label: str,
        here: Callable[[T], bool] = lambda task: False,
    ) -> list[Any]:
        """A result or a `Failure` for each task, in order.

        `function` gets up to `batch` tasks of one `group` at a time. Its results must be JSON
        data; they are cached under `key`, unless that is None. The tasks that `here` picks run
        on the calling thread, one at a time.
        """
        cache = Cache(self.cache)
        results = [cache.get(key(task)) for task in tasks]
        groups: dict[Hashable, list[int]] = {}
        for index, task in enumerate(tasks):
            if results[index] is None and here(task):
                (results[index],) = function([task])
                if not isinstance(results[index], Failure):
                    cache.put(key(task), results[index])
            elif results[index] is None:
                groups.setdefault(group(task), []).append(index)
        missing = sum(map(len, groups.values()))
        if not missing:
            return results
        size = min(batch, -(-missing // self.count))
        batches = [g[i : i + size] for g in groups.values() for i in range(0, len(g), size)]

        done = len(tasks) - missing
        with (
            self._executor(processes, len(batches)) as executor,
            tqdm(desc=label, total=len(tasks), initial=done, disable=not self.progress) as bar,
        ):
            futures = {executor.submit(function, [tasks[i] for i in b]): b for b in batches}
            for future in as_completed(futures):
                indices = futures[future]
                error = future.exception()  # a worker died, or a task could not be sent to one
                if error is not None and not isinstance(error, Exception):
                    raise error
                found = [lost(error)] * len(indices) if error else future.result()
                for index, result in zip(indices, found, strict=True):
                    results[index] = result
                    if not isinstance(result, Failure):
                        cache.put(key(tasks[index]), result)
                bar.update(len(indices))
        return results

    @contextmanager
    def _executor(self, processes: bool, batches: int) -> Iterator[Executor]:
        count = min(self.count, batches)
        if self.client is not None:
            executor = self.client.get_executor(pure=False)
            try:
                yield executor
            finally:
                executor.shutdown(wait=False)
        elif processes and count > 1:
            with process_pool(count) as executor:
                yield executor
        else:
            executor = ThreadPoolExecutor(count)
            try:
                yield executor
            finally:
                executor.shutdown(wait=False, cancel_futures=True)


def lost(error: BaseException) -> Failure:
    return Failure(Failure.of(error).reason, lost=True)


def can_travel(items: object) -> bool:
    """Whether these can be sent to another process, which problems of ioh cannot."""
    try:
        dumps(items)
    except Exception:  # each object refuses in its own way
        return False
    return True


@contextmanager
def process_pool(count: int) -> Iterator[Executor]:
    """Single-threaded worker processes that end with the block, or with a killed parent."""
    one_thread = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
    pool = ProcessPoolExecutor(count, initializer=_serve, initargs=(os.getpid(),), env=one_thread)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent_id: int) -> None:
    def watch() -> None:
        while psutil.Process().ppid() == first_parent and psutil.pid_exists(parent_id):
            time.sleep(0.5)
        os._exit(1)

    first_parent = psutil.Process().ppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    tqdm.set_lock(threading.RLock())  # its default is a semaphore, which a killed worker leaks
    threading.Thread(target=watch, daemon=True).start()
