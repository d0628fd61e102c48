"""Worker processes on this machine, each replaced if it dies."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from typing import Any

import psutil
from joblib.externals.loky import ProcessPoolExecutor
from tqdm import tqdm

from ela._runtime.packing import call_packed

ATTEMPTS = 3
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}

_resident = b""  # in a worker: the packed function that `call_resident` calls


class WorkerDied(ChildProcessError):
    """A task's process died at every attempt."""

    def __init__(self) -> None:
        super().__init__(
            f"its worker process died {ATTEMPTS} times, by a crash, a kill or lack of memory"
        )


class ProcessPool(Executor):
    """Single-threaded processes that end with the pool, or with a killed parent.

    A thread minds each process. So a death touches one task only, which is then repeated.
    """

    def __init__(self, count: int, *, resident: bytes = b"") -> None:
        self._resident = resident
        self._minders = ThreadPoolExecutor(count)
        self._processes: dict[int, ProcessPoolExecutor] = {}  # by the thread that minds it
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        return self._minders.submit(self._persist, function, args, keywords)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Unlike other executors, this never waits for unfinished work."""
        with self._lock:
            self._closed = True
        self._minders.shutdown(wait=False, cancel_futures=True)
        for process in self._processes.values():
            process.shutdown(kill_workers=True)

    def _persist(self, function: Callable[..., Any], args: Any, keywords: Any) -> Any:
        minder = threading.get_ident()
        for attempt in range(ATTEMPTS):
            try:
                with self._lock:
                    if self._closed:
                        break
                    if attempt > 0 or minder not in self._processes:
                        self._processes[minder] = self._start()
                    future = self._processes[minder].submit(function, *args, **keywords)
                return future.result()
            except BrokenExecutor:
                continue
        with self._lock:
            if not self._closed:  # the next task gets all its attempts
                self._processes[minder] = self._start()
        raise WorkerDied

    def _start(self) -> ProcessPoolExecutor:
        arguments = (os.getpid(), self._resident)
        return ProcessPoolExecutor(1, initializer=_serve, initargs=arguments, env=_ONE_THREAD)


def call_resident(argument: bytes) -> Any:
    """Call the function that the pool was given, which may be too large to send each time."""
    return call_packed(_resident, argument)


def _serve(parent_id: int, resident: bytes) -> None:
    def watch() -> None:
        while psutil.Process().ppid() == first_parent and psutil.pid_exists(parent_id):
            time.sleep(0.5)
        os._exit(1)

    global _resident
    _resident = resident
    first_parent = psutil.Process().ppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    tqdm.set_lock(threading.RLock())  # its default is a semaphore, which a killed worker leaks
    threading.Thread(target=watch, daemon=True).start()
