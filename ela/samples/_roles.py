"""Decide which columns are X and which is y. Where that is not clear, ask."""

import re
from collections.abc import Sequence

import numpy as np

from ela._arrays import Array
from ela._remedies import spell
from ela.samples import _contents as contents
from ela.samples._choices import Choice, find, find_all, listing
from ela.samples._numbers import tidy
from ela.samples._table import Column, Table
from ela.samples._vocabulary import BOOKKEEPING, DOUBTFUL, OBJECTIVES, VARIABLE
from suites.common.formats import Refusal

SERIES = re.compile(r"x_?\d+")
NUMBERED = re.compile(r"(.*?)_?\d+")
DEFAULT_STEMS = ("", "v", "var", "col", "column")  # of the names that programs make up


def split(
    table: Table, x: Sequence[Choice] | None, y: Choice | None
) -> tuple[Array, Array, list[str]]:
    """X, y, and notes that say where they came from."""
    variables, objective = _roles(table, x, y)
    used = {column.number for column in (*variables, objective)}
    unused = [column for column in table.columns if column.number not in used]

    numbers = table.numbers([*variables, objective])
    points, values = numbers[:, :-1], numbers[:, -1]
    for column in unused:  # Optuna gives a pruned trial the value that it had reached by then
        if column.key == "state" and not isinstance(column.cells, np.ndarray):
            values[[tidy(cell).endswith("pruned") for cell in column.cells]] = np.nan
    gaps = np.argwhere(~np.isfinite(points) & np.isfinite(values)[:, None])
    if len(gaps):
        row, k = gaps[0]
        raise table.refusal(row, variables[k], "the value is missing or infinite")

    origin = f"X is {listing(variables)}; y is {objective}"
    if unused:
        origin += f"; not used: {listing(unused)}"
    return points, values, [*table.notes, origin]


def _roles(
    table: Table, x: Sequence[Choice] | None, y: Choice | None
) -> tuple[list[Column], Column]:
    variables = find_all(table, x or [])
    taken = {column.number for column in variables}
    free = [column for column in table.columns if column.number not in taken and _is_data(column)]
    objective = _objective(free, x is not None) if y is None else find(table, y)
    if x is None:
        variables = _variables(table, [column for column in free if column is not objective])

    if not variables:
        raise Refusal(f"has no column of variables beside {objective}; name them with {spell('x')}")
    used = [column.number for column in (*variables, objective)]
    if len(set(used)) < len(used):
        raise Refusal(f"{spell('x')} and {spell('y')} name the same column twice")
    return variables, objective


def _is_data(column: Column) -> bool:
    """Whether it could be a variable or the objective."""
    if column.name is not None and BOOKKEEPING.fullmatch(column.key):
        return False
    if isinstance(column.cells, np.ndarray) or VARIABLE.fullmatch(column.key):
        return True
    if cells := contents.some_cells(column):
        return contents.meant_as_numbers(cells)
    return column.name is None or column.key in OBJECTIVES  # every run failed, perhaps


def _objective(columns: list[Column], variables_given: bool) -> Column:
    named = [column for column in columns if column.key in OBJECTIVES]
    plain = [column for column in columns if not DOUBTFUL.fullmatch(column.key)]
    y_is_a_coordinate = {"x", "y"} <= {column.key for column in columns} and len(plain) > 2
    if len(named) == 1 and not y_is_a_coordinate:
        return named[0]

    if plain and not named:
        outside_a_series = [column for column in plain if not _is_in_a_series(column)]
        if len(outside_a_series) == 1 and (len(plain) > 1 or variables_given):
            return outside_a_series[0]
        if _names_say_nothing(plain):
            return plain[-1]

    among = f" among {listing(named if len(named) > 1 else columns)}" if columns else ""
    remedy = f"name it with {spell('y')}, and X with {spell('x')}"
    raise Refusal(f"cannot tell which column is y{among}: {remedy}")


def _is_in_a_series(column: Column) -> bool:
    return bool(VARIABLE.fullmatch(column.key) or NUMBERED.fullmatch(column.key))


def _names_say_nothing(columns: list[Column]) -> bool:
    """Whether there are none, or only those that a program made up, such as V1, V2, …"""
    if all(column.name is None for column in columns):
        return True
    matches = [NUMBERED.fullmatch(column.key) for column in columns]
    stems = {match[1] if match else None for match in matches}
    return len(stems) == 1 and stems.pop() in DEFAULT_STEMS


def _variables(table: Table, columns: list[Column]) -> list[Column]:
    if params := [column for column in columns if column.key.startswith("params_")]:
        return params
    if len(columns) == 1:
        return columns
    series_length = sum(bool(SERIES.fullmatch(column.key)) for column in columns)
    return [column for column in columns if _is_variable(table, column, series_length)]


def _is_variable(table: Table, column: Column, series_length: int) -> bool:
    if VARIABLE.fullmatch(column.key):
        return True
    named_like_a_counter = bool(DOUBTFUL.fullmatch(column.key))
    if named_like_a_counter and series_length:
        return False
    values = table.numbers([column])[:, 0]
    if contents.is_counter(values) or (named_like_a_counter and contents.never_falls(values)):
        return False

    beside_a_series = series_length > 1
    named_like_y = column.key in OBJECTIVES and column.key != "y"
    if named_like_a_counter or beside_a_series or named_like_y or contents.may_be_counter(values):
        remedy = f"name the variables with {spell('x')}, and the objective with {spell('y')}"
        raise Refusal(f"cannot tell whether {column} is a variable: {remedy}")
    return True
