"""Decide which columns are X and which is y. Where that is not clear, ask."""

import re
from collections.abc import Sequence

import numpy as np

from ela._arrays import Array
from ela.samples._numbers import LOGICAL, is_missing, is_number, tidy
from ela.samples._table import Column, Table
from ela.samples._vocabulary import BOOKKEEPING, DOUBTFUL, OBJECTIVES, VARIABLE, key
from suites.common.formats import Refusal

Choice = str | int
CLOCK = re.compile(r"\d+:\d\d|\d+[-/.]\w+[-/.]\d+")
NUMERAL = re.compile(r"\W{0,2}\d")


def split(
    table: Table, x: Sequence[Choice] | None, y: Choice | None
) -> tuple[Array, Array, list[str]]:
    """X, y, and notes that say where they came from."""
    variables = None if x is None else [c for choice in x for c in _find_all(table, choice)]
    taken = {column.number for column in variables or []}
    free = [
        c for c in table.columns if c.number not in taken and not BOOKKEEPING.fullmatch(_role(c))
    ]
    free = [column for column in free if _is_numeric(column)]
    objective = _objective(free, variables is not None) if y is None else _find(table, y)
    if variables is None:
        variables = _variables(table, [c for c in free if c.number != objective.number])
    if not variables:
        raise Refusal(f"has no column of variables beside {objective}; name them with --x")
    used = [column.number for column in (*variables, objective)]
    if len(set(used)) < len(used):
        raise Refusal("--x and --y name the same column twice")

    values = table.numbers([*variables, objective])
    X, found = values[:, :-1], values[:, -1]
    notes = [*table.notes, f"X is {_listing(variables)}; y is {objective}"]
    if unused := [column for column in table.columns if column.number not in used]:
        notes[-1] += f"; not used: {_listing(unused)}"
    for column in unused:  # Optuna gives a pruned trial the value that it had reached by then
        if column.key == "state" and not isinstance(column.cells, np.ndarray):
            found[[tidy(cell).endswith("pruned") for cell in column.cells]] = np.nan
    if len(gaps := np.argwhere(~np.isfinite(X) & np.isfinite(found)[:, None])):
        raise table.refusal(gaps[0, 0], variables[gaps[0, 1]], "the value is missing or infinite")
    return X, found, notes


def _role(column: Column) -> str:
    """The name by which a column is judged; in a table without a header, one that says nothing."""
    return "?" if column.name is None else column.key


def _listing(columns: Sequence[Column]) -> str:
    if len(columns) > 8:
        return f"{_listing(columns[:3])}, …, {columns[-1]} ({len(columns)} columns)"
    return ", ".join(map(str, columns))


def _find(table: Table, choice: Choice) -> Column:
    """By its exact name, else its name however written, else its number."""
    text = str(choice).strip()
    by_name = [c for c in table.columns if c.name == text] or [
        c for c in table.columns if c.key and c.key == key(text)
    ]
    by_number = [column for column in table.columns if str(column.number) == text]
    found = by_number if isinstance(choice, int) else by_name or by_number
    if len(found) != 1:
        count = "several columns" if found else "no column"
        raise Refusal(f"has {count} {text!r}; its columns are {_listing(table.columns)}")
    return found[0]


def _find_all(table: Table, choice: Choice) -> list[Column]:
    """Also takes the lists a,b,c and the ranges 2-5."""
    if isinstance(choice, int) or any(column.name == choice for column in table.columns):
        return [_find(table, choice)]
    if span := re.fullmatch(r"(\d+)-(\d+)", choice.strip()):
        return [_find(table, number) for number in range(int(span[1]), int(span[2]) + 1)]
    if "," in choice:
        return [c for part in choice.split(",") if part.strip() for c in _find_all(table, part)]
    return [_find(table, choice)]


def _is_numeric(column: Column) -> bool:
    """Whether it is meant to hold numbers. If so, a cell like "3 mm" is an error, not a label."""
    if isinstance(column.cells, np.ndarray) or VARIABLE.fullmatch(column.key):
        return True
    step = max(1, len(column.cells) // 200)
    cells = [tidy(cell) for cell in column.cells[::step] if not is_missing(cell)]
    if not cells:  # every run failed, perhaps
        return column.name is None or column.key in OBJECTIVES
    numerals = sum(
        is_number(cell) or cell in LOGICAL or bool(NUMERAL.match(cell) and not CLOCK.search(cell))
        for cell in cells
    )
    return 2 * numerals > len(cells)


def _objective(columns: list[Column], variables_given: bool) -> Column:
    named = [column for column in columns if column.key in OBJECTIVES]
    keys = {column.key for column in columns}
    if len(named) == 1 and not ({"x", "y"} <= keys and len(_plain(columns)) > 2):  # x, y, z
        return named[0]
    plain = _plain(columns)
    if not named and plain:
        # A series such as x1, x2, … holds the variables; what breaks it is y.
        stems = [re.sub(r"_?\d+$", "#", _role(c)).partition("params_")[0] for c in plain]
        odd = [
            c
            for c, stem in zip(plain, stems, strict=True)
            if stem not in ("x", "") and stem[-1] != "#"
        ]
        if len(odd) == 1 and (len(plain) > 1 or variables_given):
            return odd[0]
        if len(set(stems)) == 1 and stems[0] in ("?", "#", "v#", "var#", "col#", "column#"):
            return plain[-1]
    options = f" among {_listing(named if len(named) > 1 else columns)}" if columns else ""
    raise Refusal(f"cannot tell which column is y{options}: name it with --y, and X with --x")


def _plain(columns: list[Column]) -> list[Column]:
    return [column for column in columns if not DOUBTFUL.fullmatch(column.key)]


def _variables(table: Table, columns: list[Column]) -> list[Column]:
    if params := [column for column in columns if column.key.startswith("params_")]:
        return params
    series = [column for column in columns if re.fullmatch(r"x_?\d+", column.key)]
    variables = []
    for column in columns:
        doubtful = bool(DOUBTFUL.fullmatch(column.key))
        if VARIABLE.fullmatch(column.key) or len(columns) == 1:
            variables.append(column)
            continue
        if doubtful and series:
            continue
        values = table.numbers([column])[:, 0]
        if _is_counter(values) or (doubtful and (np.diff(values) >= 0).all()):
            continue
        foreign = len(series) > 1 or (column.key in OBJECTIVES and column.key != "y")
        if doubtful or foreign or _may_be_counter(values):
            raise Refusal(
                f"cannot tell whether {column} is a variable: name the variables with --x, "
                "and the objective with --y"
            )
        variables.append(column)
    return variables


def _is_counter(values: Array) -> bool:
    """Row numbers, or seconds since 1970 or a thousandth, millionth or billionth of them."""
    steps = np.diff(values)
    if values[0] % 1 == 0 and (steps == 1).all():
        return True
    epoch = any(values[0] / 1000**k >= 1e9 and values[-1] / 1000**k < 4e9 for k in range(4))
    return bool(epoch and (steps >= 0).all() and steps.any())


def _may_be_counter(values: Array) -> bool:
    """Always rising; or row numbers after the rows were shuffled, filtered or joined."""
    steps = np.diff(values)
    whole = bool((values % 1 == 0).all() and values.min() >= 0)
    shuffled = len(np.unique(values)) == len(values) and values.max() <= 2 * len(values)
    restarts = np.mean(steps == 1) > 0.95
    return len(values) >= 10 and bool((steps > 0).all() or (whole and (shuffled or restarts)))
