"""Memoisation that is safe between threads."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Once:
    """Builds each value once, while other threads that want it wait. Keeps the last `size` used."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._slots: dict[Hashable, tuple[threading.Lock, list[Any]]] = {}

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        with self._lock:
            lock, built = self._slots[key] = self._slots.pop(key, (threading.Lock(), []))
            if len(self._slots) > self._size:
                del self._slots[next(iter(self._slots))]
        with lock:
            if not built:
                built.append(build())
            return built[0]

    def clear(self) -> None:
        with self._lock:
            self._slots.clear()
