"""Turn functions and their data into bytes for another process."""

import functools
import pickle
import random
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from joblib.externals.loky.backend.reduction import dumps


def pack(item: object) -> bytes:
    """Pickle by value what a worker could not import: functions of scripts and notebooks."""
    generators = (np.random.Generator, np.random.RandomState, random.Random)
    reducers: dict[type, Callable[[Any], Any]] = dict.fromkeys(generators, _refuse_generator)
    reducers[type(_unpack_once)] = _reduce_memoised
    return bytes(dumps(item, reducers=reducers))


def obstacle(item: object) -> str | None:
    """Why this cannot be sent to another process; None if it can."""
    try:
        pack(item)
    except Exception as error:  # each object refuses in its own way
        return " ".join(str(error).split()) or type(error).__name__
    return None


def call_packed(function: bytes, argument: bytes) -> Any:
    """On a worker. The function is unpacked once, and keeps its state from call to call."""
    return _unpack_once(function)(pickle.loads(argument))


@functools.lru_cache(maxsize=1)
def _unpack_once(function: bytes) -> Any:
    return pickle.loads(function)


def _refuse_generator(generator: object) -> NoReturn:
    raise pickle.PicklingError(
        "it holds a random generator, whose copies would all replay the same numbers; "
        "create the generator within each call"
    )


def _reduce_memoised(function: Any) -> Any:
    """Pickle's own way is by name, which a worker cannot look up in the user's script."""
    parameters = function.cache_parameters()
    return _memoised, (function.__wrapped__, parameters["maxsize"], parameters["typed"])


def _memoised(function: Callable[..., Any], maxsize: int | None, typed: bool) -> Any:
    return functools.lru_cache(maxsize, typed)(function)
