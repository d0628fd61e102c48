"""Doubts about the roles that columns were given. What the user has named is not doubted."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ela._arrays import Array, Indices
from ela.samples import _contents as contents
from ela.samples import _dependence as dependence
from ela.samples._choices import listing, typed, typed_all
from ela.samples._request import Request, remedy
from ela.samples._roles import Roles, is_bookkeeping, is_named_like_y
from ela.samples._table import Column, Table
from ela.samples._vocabulary import CIRCUMSTANCE, DOUBTFUL, GROUP, STATE

MAX_CATEGORIES = 30
MIN_LEVELS = 8  # a column with fewer is a factor, which a design may well derive from others
MAX_SUSPECTS = 20  # each costs a regression


def column_doubts(
    table: Table, roles: Roles, request: Request, points: Array, values: Array
) -> list[str]:
    usable = np.flatnonzero(np.abs(np.column_stack([points, values])).max(axis=1) < 1e150)
    rows = usable[dependence.some_rows(len(usable))]
    if len(rows) < 4:
        return []
    case = _Case(table, roles, request, rows, points[rows], values[rows])
    rules = [_other_results, _y_is_the_letter_f, _no_y_at_all]  # about y
    rules += [_results_among_x, _idle_variables, _categories]  # about X
    return [doubt for rule in rules for doubt in rule(case)]


def take_one_category(table: Table, columns: list[Column], request: Request) -> dict[str, object]:
    """The option that keeps the largest group of rows that agree in these columns."""
    [(levels, _)] = Counter(zip(*map(contents.labels, columns), strict=True)).most_common(1)
    return {"where": {**request.where, **dict(zip(typed_all(table, columns), levels, strict=True))}}


@dataclass(frozen=True)
class _Case:
    table: Table
    roles: Roles
    request: Request
    rows: Indices  # those of the table that X and y hold
    X: Array
    y: Array

    def x_without(self, *left_out: Column) -> str:
        return remedy(x=self.names_without(*left_out))

    def x_with(self, *added: Column) -> str:
        return remedy(x=typed_all(self.table, [*self.roles.variables, *added]))

    def names_without(self, *left_out: Column) -> list[str | int]:
        return typed_all(self.table, [c for c in self.roles.variables if c not in left_out])


def _other_results(case: _Case) -> Iterator[str]:
    """Columns that were left out as results: one could be y, or a variable after all."""
    table, roles, request = case.table, case.roles, case.request
    if not roles.results:
        return
    surely_no_variables = roles.marked and all(map(is_named_like_y, roles.results))
    x_is_settled = request.x is not None or surely_no_variables
    if request.y is None:
        x = {} if x_is_settled else {"x": case.names_without()}
        rival = max(roles.results, key=is_named_like_y)
        yield (
            f"y is taken to be {roles.objective}, but {listing(roles.results)} could be the "
            f"objective too. Confirm it with {remedy(**x, y=typed(table, roles.objective))}; "
            f"or choose another, as in {remedy(**x, y=typed(table, rival))}"
        )
    elif not x_is_settled:
        yield (
            f"{listing(roles.results)} was taken for a result and left out. Confirm that with "
            f"{case.x_without()}; or make it a variable with {case.x_with(*roles.results)}"
        )


def _y_is_the_letter_f(case: _Case) -> Iterator[str]:
    """F also names forces, frequencies and differential evolution's step."""
    table, objective, last = case.table, case.roles.objective, case.roles.variables[-1]
    guessed = case.request.x is None and case.request.y is None and not case.roles.marked
    if not (guessed and objective.key == "f" and objective.number < last.number):
        return
    is_a_factor = len(np.unique(case.y)) < MIN_LEVELS
    if is_a_factor or dependence.is_uniform(case.y):
        yield (
            f"y is taken to be {objective}, but it is spread evenly, as a variable would be. "
            f"Confirm it with {remedy(y=typed(table, objective))}; or choose another, as in "
            f"{remedy(y=typed(table, last))}"
        )


def _no_y_at_all(case: _Case) -> Iterator[str]:
    """In a file of points alone, the last variable would be taken for y."""
    objective, request = case.roles.objective, case.request
    if request.y is not None or is_named_like_y(objective):
        return
    if request.twin:
        fault = "the file's name suggests that it holds only X"
    elif dependence.is_uniform(case.y) and dependence.fit_by_columns(case.y, case.X).p_value > 0.01:
        fault = "it is spread as evenly as a variable, and shows no trend with the others"
    else:
        return
    yield (
        f"y is taken to be {objective}, but {fault}. Confirm it with "
        f"{remedy(y=typed(case.table, objective))}; or {request.other_file()}"
    )


def _results_among_x(case: _Case) -> Iterator[str]:
    """Variables that the others or y determine."""
    variables = case.roles.variables
    if case.request.x is not None or case.roles.marked or len(variables) < 2:
        return
    uneven = [dependence.is_uneven(values) for values in case.X.T]
    # Of columns that determine each other, blame the uneven ones first, and then the last.
    suspects = sorted(range(len(variables)), key=lambda k: (uneven[k], k), reverse=True)
    trusted = list(range(len(variables)))
    reasons = {}
    for k in suspects[:MAX_SUSPECTS]:
        others = [other for other in trusted if other != k]
        if others and (reason := _why_a_result(case, k, others, uneven)):
            reasons[variables[k]] = reason
            trusted.remove(k)
    if not reasons:
        return

    results = sorted(reasons, key=lambda column: column.number)
    faults = ", and ".join(f"{column} {reasons[column]}" for column in results[:3])
    if len(results) > 3:
        faults += f", as may {listing(results[3:])}"
    subject = "it may be a result" if len(results) == 1 else "they may be results"
    yield (
        f"{faults}, so {subject} and no variable. To leave that out of X, give "
        f"{case.x_without(*results)}; to keep it, {case.x_without()}"
    )


def _why_a_result(case: _Case, k: int, others: list[int], uneven: list[bool]) -> str | None:
    column, values, objective = case.roles.variables[k], case.X[:, k], case.roles.objective
    levels = len(np.unique(values))
    running_best = (np.minimum.accumulate(case.y), np.maximum.accumulate(case.y))
    if levels > 1 and any(np.array_equal(values, best) for best in running_best):
        return f"is the best {objective} so far"
    if levels < MIN_LEVELS:
        return None

    # In an optimiser's trace all variables are uneven and move together, so they prove little.
    is_designed = 3 * uneven.count(False) >= len(uneven)
    stands_out = is_designed and uneven[k] and 2 * levels > len(values)
    fit = dependence.fit_by_columns(values, case.X[:, others])
    is_dependent = is_designed and fit.significant
    follows_y = abs(dependence.rank_correlation(values, case.y)) > 0.9
    beyond_y = case.roles.variables[0].number < objective.number < column.number
    just_before_y = column.name is None and column.number + 1 == objective.number

    if follows_y and (is_dependent or stands_out):
        return f"rises or falls with {objective}"
    if fit.significant and fit.share > (0.85 if is_designed else 0.995):
        return "follows from the other variables"
    if stands_out and is_dependent:
        return "depends on the other variables"
    if stands_out and (beyond_y or just_before_y):
        return "is not spread evenly, as the other variables are"
    return None


def _idle_variables(case: _Case) -> Iterator[str]:
    """Constant columns raise the dimension, and with it the benchmarks that a sample meets."""
    if case.request.x is not None:
        return
    columns = zip(case.roles.variables, np.ptp(case.X, axis=0), strict=True)
    constant = [column for column, width in columns if width == 0 and not column.has_bounds]
    if 0 < len(constant) < len(case.roles.variables):
        yield (
            f"{listing(constant)} never changes, yet counts as a variable. To leave that out of "
            f"X, give {case.x_without(*constant)}; to keep it, {case.x_without()}"
        )


def _categories(case: _Case) -> Iterator[str]:
    """Columns that sort the rows into groups, which may be landscapes of their own."""
    roles = case.roles
    for column in case.table.columns:
        if column is roles.objective or column in roles.results or STATE.fullmatch(column.key):
            continue
        is_variable = column in roles.variables
        if is_variable and (case.request.x is not None or not GROUP.fullmatch(column.key)):
            continue
        labels = np.array(contents.labels(column), dtype=object)[case.rows]
        levels, groups = np.unique(labels, return_inverse=True)
        if not 1 < len(levels) <= min(MAX_CATEGORIES, len(labels) / 3):
            continue

        shown = ", ".join(levels[:5]) + (", …" if len(levels) > 5 else "")
        one = remedy(**take_one_category(case.table, [column], case.request))
        pooled = f"rows of {len(levels)} kinds of {column} ({shown}) are pooled as one landscape"
        if is_variable:
            yield (
                f"{column} ({shown}) counts as a variable, but may label groups of rows. Take one "
                f"group, as in {one}; or keep it with {case.x_without()}"
            )
        elif dependence.fit_by_groups(case.y, groups).significant or _is_crossed(case, groups):
            doubt = f"{pooled}, though y differs between them. Take one kind, as in {one}"
            could_be_x = case.table.numbers_or_none(column) is not None
            yield doubt + (f"; or make it a variable with {case.x_with(column)}" * could_be_x)
        elif case.request.x is None and _names_a_category(case.table, column):
            yield f"{pooled}. Take one kind, as in {one}; or confirm it with {case.x_without()}"


def _is_crossed(case: _Case, groups: Indices) -> bool:
    """Whether the same points recur from group to group, with other values."""
    points = len(np.unique(case.X, axis=0))
    points_in_groups = len(np.unique(np.column_stack([case.X, groups]), axis=0))
    outcomes = len(np.unique(np.column_stack([case.X, case.y]), axis=0))
    return min(points_in_groups, outcomes) > 1.5 * points


def _names_a_category(table: Table, column: Column) -> bool:
    incidental = CIRCUMSTANCE.fullmatch(column.key) or DOUBTFUL.fullmatch(column.key)
    return contents.is_categorical(column) and not (incidental or is_bookkeeping(table, column))
