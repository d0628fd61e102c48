"""What a user's function has given at which points, so that no call is made twice."""

import hashlib
import json
from array import array
from collections import defaultdict, deque
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ela._arrays import Array
from ela._runtime.journal import Evaluation, Journal, read_header, read_journal
from ela._runtime.parcel import Parcel, evaluate_parcel
from suites import Problem
from suites.common.warning import warn
from suites.common.writing import PathLike

FOLDER = "evaluations"  # within the cache
_KEY_SIZE = 16  # bytes


class Known(NamedTuple):
    """For each row of some points: whether it was evaluated, its value, and what it raised."""

    found: NDArray[np.bool_]
    y: Array
    errors: dict[int, str]


class Values:
    """Values by point, in 24 bytes each: a suite may have hundreds of functions."""

    def __init__(self, evaluations: Iterable[Evaluation] = ()) -> None:
        self._keys, self._y = bytearray(), array("d")
        self._errors: dict[int, str] = {}
        self.add(evaluations)

    def add(self, evaluations: Iterable[Evaluation]) -> None:
        for x, y, error in evaluations:
            if error:
                self._errors[len(self._y)] = error
            self._keys += _key(x)
            self._y.append(y)

    def look_up(self, X: Array) -> Known:
        keys = bytes(self._keys)
        position = {keys[k * _KEY_SIZE : (k + 1) * _KEY_SIZE]: k for k in range(len(self._y))}
        where = [position.get(_key(x), -1) for x in X]
        errors = {row: self._errors[k] for row, k in enumerate(where) if k in self._errors}
        return Known(np.array(where) >= 0, np.append(self._y, np.nan)[where], errors)


class Relative(NamedTuple):
    """The journal of a function that differs only in the module-level variables in `changed`."""

    path: Path
    changed: list[str]


class Evaluations:
    """A function's values on designs. With a fingerprint and a cache, a journal keeps them."""

    def __init__(self, problem: Problem, cache: PathLike | None) -> None:
        self.values = Values()
        self.journal: Journal | None = None
        self.relatives: list[Relative] = []
        self.doubts: list[str] = []
        if cache is not None and problem.identity is not None:
            name = f"{_digest(str(problem.fingerprint))[:8]}-{_digest(problem.identity)}.jsonl"
            self.journal = Journal(Path(cache, FOLDER, name), problem)
            self.values.add(read_journal(self.journal.path))
            self.relatives = _relatives(self.journal.path, problem)

    def add(self, X: Array, parcel: Parcel) -> None:
        evaluations = _evaluations(X, parcel)
        if self.journal:
            self.journal.add(evaluations)
        self.values.add(evaluations)


class Replay:
    """The calls of one optimiser run. Begun again, it is answered from its journal at first.

    `key` is JSON data that tells the run from all others: a noisy function owes each its own noise.
    """

    def __init__(self, problem: Problem, cache: PathLike, key: Any) -> None:
        path = Path(cache, FOLDER, "runs", f"{_digest([problem.identity, key])}.jsonl")
        self.journal, self._problem = Journal(path, problem), problem
        self._earlier: defaultdict[bytes, deque[Evaluation]] = defaultdict(deque)
        for evaluation in read_journal(path):
            self._earlier[_key(evaluation.x)].append(evaluation)

    def attempt(self, X: Array) -> tuple[Array, str | None]:
        """As `Problem.attempt`."""
        found = {
            row: kept.popleft() for row, x in enumerate(X) if (kept := self._earlier.get(_key(x)))
        }
        missing = [row for row in range(len(X)) if row not in found]
        calls = [missing] if self._problem.vectorized and missing else [[row] for row in missing]
        for rows in calls:
            fresh = _evaluations(X[rows], evaluate_parcel(self._problem, X[rows]))
            self.journal.add(fresh)
            found.update(zip(rows, fresh, strict=True))
        in_order = [found[row] for row in range(len(X))]
        first_error = next((each.error for each in in_order if each.error), None)
        return np.array([each.y for each in in_order]), first_error


def _relatives(own: Path, problem: Problem) -> list[Relative]:
    """Among the journals with this fingerprint. Warns if there are only namesakes."""
    core, *variables = str(problem.identity).split()
    relatives, has_namesake = [], False
    for path in sorted(set(own.parent.glob(f"{own.name[:8]}-*.jsonl")) - {own}):
        header = read_header(path)
        their_core, *their_variables = str(header.get("identity") or "?").split()
        if their_core == core:
            differing = set(variables) ^ set(their_variables)
            relatives.append(Relative(path, sorted({word.partition("=")[0] for word in differing})))
        has_namesake |= header.get("problem") == problem.name
    if has_namesake and not relatives and not own.exists():
        warn(
            f"{problem.name} is evaluated afresh: the evaluations kept under its name and "
            "fingerprint are of other code, other captured values or another box"
        )
    return relatives


def _evaluations(X: Array, parcel: Parcel) -> list[Evaluation]:
    return list(map(Evaluation, X, parcel.y.tolist(), parcel.errors))


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:24]


def _key(x: Array) -> bytes:
    return hashlib.blake2b(x.tobytes(), digest_size=_KEY_SIZE).digest()
