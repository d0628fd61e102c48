"""Tell users' functions apart by their code and by the values that they can reach.

The digests are equal in every process that builds the function in the same way.
"""

import dis
import hashlib
import io
import re
import sys
import sysconfig
import uuid
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, range, slice, PurePath, np.generic, np.dtype)
_TALLY_TYPES = (int, float, list, set, deque, io.IOBase)
_TALLY_METHODS = ("append", "extend", "add")


class Traits(NamedTuple):
    core: str  # of its code, defaults, closure and attributes, and those of its helpers
    module_values: dict[str, str]  # a digest of each module-level variable that it reads


def traits_of(function: object) -> Traits:
    reader = _Reader()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of how some library's object is pickled
            return Traits(reader.digest(function), reader.module_values)
    except RecursionError:  # too deep to tell from any other, so it is like none
        return Traits(uuid.uuid4().hex, {})


class _Reader:
    def __init__(self) -> None:
        self.module_values: dict[str, str] = {}
        self._seen: dict[int, tuple[object, str]] = {}  # holding an object keeps its id its own

    def digest(self, item: Any) -> str:
        if isinstance(item, _PLAIN) and not isinstance(item, np.void):
            return _hash(repr(item).encode(errors="backslashreplace"))
        if isinstance(item, bytes | bytearray):
            return _hash(item)
        if id(item) not in self._seen:
            self._seen[id(item)] = item, "cycle"
            parts = [type(item).__qualname__, *self._parts(item)]
            self._seen[id(item)] = item, _hash(" ".join(map(self.digest, parts)).encode())
        return self._seen[id(item)][1]

    def _parts(self, item: Any) -> Iterable[Any]:
        if type(item) in (list, tuple):
            return item  # type: ignore[no-any-return]
        if type(item) is dict:
            return item.items()
        if isinstance(item, set | frozenset):
            return sorted(map(self.digest, item))
        if type(item) is np.ndarray:
            return item.dtype, item.shape, item.tolist() if item.dtype.hasobject else item.tobytes()
        if isinstance(item, ModuleType):
            return [item.__name__]
        if isinstance(item, CodeType):  # not its file and lines: comments change nothing
            return item.co_code, item.co_consts, item.co_names
        if isinstance(item, FunctionType):
            return self._function_parts(item)
        if isinstance(item, MethodType):
            return item.__func__, *self._object_parts(item.__self__, item.__func__)
        if isinstance(item, type):
            return _class_parts(item)
        if isinstance(item, property):
            return [item.fget]
        if isinstance(item, np.random.Generator):
            return _generator_parts(item)
        if callable(item) and "__wrapped__" in _attributes(item):  # as lru_cache and numba make
            return [item.__wrapped__]
        return self._object_parts(item, type(item).__call__)

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code, tallies = function.__code__, _tallies(function.__code__)
        captured = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # not assigned yet
                captured[name] = cell.cell_contents
        parts = [function.__qualname__, function.__defaults__, function.__kwdefaults__]
        parts += [_without(tallies, captured), vars(function)]
        if _is_library(code.co_filename):
            return [function.__module__, code, *parts]

        helpers = {}
        for name, value in _without(tallies, _globals_read(function)).items():
            if isinstance(value, FunctionType | ModuleType | type):
                helpers[name] = value
            else:  # two modules may each have a variable of this name
                digest = self.digest(value)[:16]
                self.module_values[name] = self.module_values.get(name, "") + digest
        return [code, helpers, *parts]

    def _object_parts(self, item: Any, method: Any) -> list[Any]:
        """What pickle would save of it, less the tallies of the `method` that is called."""
        if isinstance(item, type):
            return [item]
        if _is_plain_object(item):
            tallies = _tallies(method.__code__) if isinstance(method, FunctionType) else set()
            return [type(item), _without(tallies, _attributes(item))]
        try:
            reduced = item.__reduce_ex__(4)
        except Exception:  # a lock, a connection, an object of another language
            return [type(item), _without_address(item), _attributes(item)]
        if isinstance(reduced, str):
            return [reduced]
        return [
            type(item),
            *(list(p) if isinstance(p, Iterator) else p for p in reduced[1:]),
            reduced[0],
        ]


def _class_parts(kind: type) -> list[Any]:
    if not _is_users_class(kind):
        return [kind.__module__, kind.__qualname__]
    members = {
        name: getattr(member, "__func__", getattr(member, "func", member))
        for name, member in vars(kind).items()
        if name in ("__call__", "__init__") or not name.startswith(("__", "_abc_"))
    }
    return [kind.__qualname__, kind.__bases__, members]


def _generator_parts(generator: np.random.Generator) -> list[Any]:
    """A seed counts. The 128 random bits of an unseeded generator are new in each process."""
    entropy = getattr(generator.bit_generator._seed_seq, "entropy", None)  # type: ignore[attr-defined]
    is_unseeded = isinstance(entropy, int) and entropy.bit_length() > 96
    return [] if is_unseeded else [generator.bit_generator.state]


def _globals_read(function: FunctionType) -> dict[str, Any]:
    """By name, also those that it reads from the user's other modules, as in config.SPAN."""
    steps = list(_instructions(function.__code__))
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    attributes = {step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
    found = {name: function.__globals__[name] for name in sorted(names & {*function.__globals__})}
    pending = list(found.items())
    for path, value in pending:
        is_users = isinstance(value, ModuleType) and not _is_library(vars(value).get("__file__"))
        if is_users and path.count(".") < 4:
            pending += [
                (f"{path}.{a}", vars(value)[a]) for a in sorted(attributes & {*vars(value)})
            ]
    return dict(pending)


def _tallies(code: CodeType) -> set[Any]:
    """What the code counts or logs into: the names in n += 1 and log.append(x), and (n, k) in
    n[k] += 1. These say how often it was called, and nothing of which function it is."""
    found: set[Any] = set()
    steps = list(_instructions(code))
    for first, second, third in zip(steps, steps[1:], steps[2:], strict=False):
        is_load = first.opname in ("LOAD_DEREF", "LOAD_GLOBAL", "LOAD_ATTR")
        if is_load and second.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            found |= {first.argval} if second.argval in _TALLY_METHODS else set()
        elif is_load and second.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            found |= {(first.argval, second.argval)} if third.opname == "COPY" else set()
        elif first.argrepr == "+=":
            store = third if second.opname == "SWAP" else second
            is_kept = store.opname in ("STORE_DEREF", "STORE_GLOBAL", "STORE_ATTR")
            found |= {store.argval} if is_kept else set()
    return found


def _without(tallies: set[Any], variables: dict[str, Any]) -> dict[str, Any]:
    left = {}
    for name, value in variables.items():
        keys = {each[1] for each in tallies if isinstance(each, tuple) and each[0] == name}
        if keys and isinstance(value, list | dict):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            left[name] = {key: item for key, item in items if key not in keys}
        elif not (name in tallies and isinstance(value, _TALLY_TYPES)):
            left[name] = value
    return left


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _attributes(item: object) -> dict[str, Any]:
    try:
        return dict(vars(item))
    except TypeError:
        return {}


def _is_plain_object(item: object) -> bool:
    """Whether all its state is in its attributes, and all its classes are the user's."""
    ancestors = type(item).__mro__[:-1]
    return bool(ancestors) and all(
        _is_users_class(kind) and "__slots__" not in vars(kind) for kind in ancestors
    )


def _is_users_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    written_in_python = any(isinstance(member, FunctionType) for member in vars(kind).values())
    if kind.__module__ == "__main__" or (module is None and written_in_python):
        return True
    file = getattr(module, "__file__", None) or ""
    return file.endswith(".py") and not _is_library(file)


@cache
def _is_library(file: str | None) -> bool:
    """Whether this is of Python, of an installed package or of ours, whose variables are theirs."""
    if file is None or file.startswith("<frozen"):
        return True
    path, ours = PurePath(file), PurePath(__file__).parent
    homes = (sysconfig.get_path("stdlib"), ours, ours.with_name("ela"))
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return is_installed or any(path.is_relative_to(home) for home in homes)


def _without_address(item: object) -> str:
    try:
        return re.sub("0x[0-9a-fA-F]+", "", repr(item))
    except Exception:
        return ""


def _hash(data: bytes | bytearray) -> str:
    return hashlib.sha256(data).hexdigest()
