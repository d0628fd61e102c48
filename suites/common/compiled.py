"""Compile kernels with numba, keeping them on disk wherever that is possible."""

import contextlib
from collections.abc import Callable, Collection
from functools import cached_property, update_wrapper
from importlib import import_module
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def compiled(
    *, fastmath: Collection[str] = (), inline: bool = False, requires: str | None = None
) -> Callable[[F], F]:
    """Mark a function as a kernel. It releases the GIL, and other kernels can call it.

    `fastmath` names the liberties that the compiler may take, such as "contract" for fused
    multiplication and addition. With `inline` its code is copied into the kernels that call it.
    `requires` names a module that extends numba for it.
    As in NumPy, a division by zero raises no error.
    """
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": set(fastmath),
        "forceinline": inline,
    }

    def mark(function: F) -> F:
        return cast(F, _Kernel(function, options, requires))

    return mark


class _Kernel:
    """Imports numba on its first call, so that a module with kernels is cheap to import."""

    def __init__(
        self, function: Callable[..., Any], options: dict[str, Any], requires: str | None
    ) -> None:
        self._function, self._options, self._requires = function, options, requires
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)

    def __reduce__(self) -> str:
        return self._function.__qualname__  # travels to a worker by name, as a function does

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this object for when it meets it inside another kernel."""
        return self._dispatcher._numba_type_

    @cached_property
    def _dispatcher(self) -> Any:
        from numba import njit

        if self._requires:
            import_module(self._requires)
        dispatcher: Any = njit(self._function, **self._options)
        with contextlib.suppress(RuntimeError, OSError):  # no folder can be written
            dispatcher._cache = _forgiving_cache(self._function)
        # Threads that race here must get the same one: numba refers to it only weakly.
        return vars(self).setdefault("_dispatcher", dispatcher)


def _forgiving_cache(function: Callable[..., Any]) -> Any:
    """numba's cache, in which a damaged file or a full disk costs only a compilation."""
    from numba.core.caching import FunctionCache

    class ForgivingCache(FunctionCache):
        def load_overload(self, *key: Any) -> Any:
            try:
                return super().load_overload(*key)
            except Exception:  # a damaged pickle can raise anything
                with contextlib.suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, *entry: Any) -> None:
            with contextlib.suppress(Exception):  # saving reads the damaged index too
                super().save_overload(*entry)

    return ForgivingCache(function)
