"""From rows of cells to named columns, without the rows that are no part of the table."""

from collections import Counter

from ela.samples._grid import Grid, Row, count_numbers, is_blank, is_comment, is_summary
from ela.samples._header import column_names, counts_up, find_header
from ela.samples._numbers import parse, tidy
from ela.samples._table import Column, Table
from suites.common.formats import Refusal

PREVIEW = 300  # rows from which the table's shape is judged


def tabulate(grid: Grid, least: int = 2) -> Table:
    """The table whose rows have at least `least` numbers."""
    rows = [row for row in grid.rows if not is_blank(row.cells)]
    typical = _typical_rows(rows[:PREVIEW], least)
    width = len(typical[0])

    header, start = find_header(rows, typical, grid.delimiter)
    names = column_names(header, typical, grid.delimiter) if header else [None] * width
    titles = [row for row in rows[:start] if not header or row.number != header.number]
    data, asides = _data_rows(rows[start:], header, width)

    columns = [Column(k + 1, names[k], [row.cells[k] for row in data]) for k in range(width)]
    columns = [column for column in columns if column.name or not is_blank(column.cells)]
    doubts = [] if header else _doubts(data)
    numbers = [row.number for row in data]
    return Table(columns, numbers, grid.delimiter, _notes(titles + asides), doubts)


def _typical_rows(rows: list[Row], least: int) -> list[list[str]]:
    """The cells of the rows that are surely data: with enough numbers, and of the usual width."""
    uncommented = [cells for _, cells in rows if not is_comment(cells)]
    numeric = [cells for cells in uncommented if count_numbers(cells) >= least]
    if not numeric:
        raise Refusal("holds no table of numbers" + " with at least two columns" * (least > 1))
    [(width, _)] = Counter(map(len, numeric)).most_common(1)
    return [cells for cells in numeric if len(cells) == width]


def _data_rows(rows: list[Row], header: Row | None, width: int) -> tuple[list[Row], list[Row]]:
    """The rows of data; and the comments, totals and footer among them."""
    data, asides = [], []
    for row in rows:
        number, cells = row
        is_last = row is rows[-1]
        if is_comment(cells) or is_summary(cells):
            asides.append(row)
        elif header and _repeats(cells, header.cells):
            continue  # files were joined end to end
        elif len(cells) >= width and is_blank(cells[width:]):
            data.append(row)
        elif is_last and not count_numbers(cells):
            asides.append(row)
        elif is_last and len(cells) < width:
            raise Refusal(f"truncated: its last row, {number}, has {len(cells)} of {width} cells")
        else:
            raise Refusal(f"row {number} has {len(cells)} cells, where the others have {width}")
    return data, asides


def _repeats(cells: list[str], header: list[str]) -> bool:
    return len(cells) == len(header) and all(
        tidy(cell) == tidy(name) for cell, name in zip(cells, header, strict=True)
    )


def _notes(skipped: list[Row]) -> list[str]:
    if not skipped:
        return []
    numbers = [str(row.number) for row in skipped]
    shown = numbers if len(numbers) <= 5 else [*numbers[:5], "…"]
    return [f"skipped as titles, comments or totals: row {', '.join(shown)}"]


def _doubts(data: list[Row]) -> list[str]:
    """Above whole numbers, pandas' column numbers cannot be told from a point."""
    numbers = [parse(cell, ".") for cell in data[0].cells]
    first = [f"{number:.15g}" if number is not None else "" for number in numbers]
    if len(first) < 4 or not counts_up(first) or "2" not in first:
        return []
    return [
        f"row {data[0].number} ({', '.join(first)}) counts as a point, but may number the "
        "columns. If so, delete it or replace it with names"
    ]
