"""From rows of cells to named columns: find the header, and what is not part of the table."""

import re
from collections import Counter
from dataclasses import dataclass

from ela.samples._numbers import is_missing, is_number, tidy
from ela.samples._table import Column, Table
from ela.samples._vocabulary import OBJECTIVES, key
from suites.common.formats import Refusal

Line = tuple[int, list[str]]  # a row's number in the file, and its cells
SUMMARY = re.compile(r"(grand )?(total|sum|summe|mean|average|avg|median|std|min|max|count)s?:?")


@dataclass(frozen=True)
class Grid:
    rows: list[Line]
    delimiter: str | None  # None in a workbook


def lay_out(grid: Grid) -> Table:
    rows = [(number, cells) for number, cells in grid.rows if any(map(str.strip, cells))]
    body = [
        cells for _, cells in rows[:300] if not _is_comment(cells) and _count_numbers(cells) > 1
    ]
    if not body:
        raise Refusal("holds no table of numbers with at least two columns")
    width = Counter(map(len, body)).most_common(1)[0][0]
    body = [cells for cells in body if len(cells) == width]
    numeric = [k for k in range(width) if 2 * sum(is_number(c[k]) for c in body) >= len(body)]

    header, start = _find_header(rows, body, numeric, grid.delimiter)
    names = _names(header, body, grid.delimiter) if header else [None] * width
    skipped = [number for number, _ in rows[:start] if not header or number != header[0]]
    repeat = header and [tidy(cell) for cell in header[1]]
    data = []
    for number, cells in rows[start:]:
        if _is_comment(cells) or _is_summary(cells):
            skipped.append(number)
        elif repeat and tidy(cells[-1]) == repeat[-1] and list(map(tidy, cells)) == repeat:
            continue  # files were joined end to end
        elif len(cells) >= width and not any(map(str.strip, cells[width:])):
            data.append((number, cells))
        elif number == rows[-1][0] and len(cells) < width and _count_numbers(cells):
            raise Refusal(f"truncated: its last row, {number}, has {len(cells)} of {width} cells")
        elif number == rows[-1][0] and not _count_numbers(cells):
            skipped.append(number)
        else:
            raise Refusal(f"row {number} has {len(cells)} cells, where the others have {width}")

    columns = [Column(k + 1, names[k], [cells[k] for _, cells in data]) for k in range(width)]
    columns = [column for column in columns if column.name or any(map(str.strip, column.cells))]
    listed = ", ".join(map(str, skipped[:5])) + ", …" * (len(skipped) > 5)
    notes = [f"skipped as titles, comments or totals: row {listed}"] if skipped else []
    return Table(columns, [number for number, _ in data], grid.delimiter, notes)


def _count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def _is_comment(cells: list[str]) -> bool:
    first = cells[0].lstrip()
    return first.startswith(("#", "%", "//")) and not (is_missing(first) or first[1:].isdigit())


def _is_summary(cells: list[str]) -> bool:
    first = next(filter(str.strip, cells))
    return first.strip()[0].isalpha() and bool(SUMMARY.fullmatch(tidy(first)))


def _find_header(
    rows: list[Line], body: list[list[str]], numeric: list[int], delimiter: str | None
) -> tuple[Line | None, int]:
    """The header if there is one, and the index of the first row of data."""
    width = len(body[0])
    candidates: list[Line] = []
    for start, (number, cells) in enumerate(rows):
        if _is_comment(cells):  # as numpy.savetxt writes a header
            bare = re.sub(r"^\s*[#%/]+\s*", "", cells[0])
            cells = cells[1:] if delimiter == " " and not bare else [bare, *cells[1:]]
            if len(cells) == width and not _count_numbers(cells):
                candidates.append((number, cells))
            continue
        inside = [cells[k] for k in numeric if k < len(cells)]
        numbers = _count_numbers(inside)
        words = sum(not is_number(cell) and not is_missing(cell) for cell in inside)
        if _is_numbered_header(cells, body):
            return (number, cells), start + 1
        aligned = len(cells) == width
        mostly_numbers = numbers > words and (aligned or numbers > 1)
        if mostly_numbers or (numbers and candidates and (aligned or not words)):
            break
        filled = sum(bool(cell.strip()) for cell in cells)
        # In whitespace text a title splits into words too, but seldom into as many.
        fits = delimiter != " " or aligned or (len(cells) == width - 1 and _labelled(body))
        if fits and not numbers and filled > 1:
            candidates.append((number, cells))
    # Of several rows of text, the names are not the title above them nor the units below.
    ranked = sorted(
        candidates,
        key=lambda line: (len(line[1]) == width, any(key(cell) in OBJECTIVES for cell in line[1])),
    )
    return (ranked[-1] if ranked else None), start


def _is_numbered_header(cells: list[str], body: list[list[str]]) -> bool:
    """pandas names columns 0, 1, 2, … unless told otherwise."""
    names = [cell.strip() for cell in cells]
    counted = [name for name in names if is_number(name)]
    if counted not in ([str(k + first) for k in range(len(counted))] for first in (0, 1)):
        return False
    if not counted or len(cells) != len(body[0]):
        return False
    if any(key(name) in OBJECTIVES for name in names):
        return True
    below = [row[k] for row in body[1:20] for k, name in enumerate(names) if name in counted]
    whole = sum(cell.strip().lstrip("-").isdigit() for cell in below)
    return len(counted) > 1 and (names[0] == "" or 4 * whole < len(below))


def _labelled(body: list[list[str]]) -> bool:
    """Whether the first column could hold row names."""
    labels = [row[0].strip() for row in body]
    return len(set(labels)) == len(labels) and all(c.isdigit() or not is_number(c) for c in labels)


def _names(header: Line, body: list[list[str]], delimiter: str | None) -> list[str]:
    (number, cells), width = header, len(body[0])
    names = [" ".join(cell.split()) for cell in cells]
    while len(names) > width and not names[-1]:
        names.pop()
    if len(names) == width - 1:
        if not any(row[-1].strip() for row in body):  # each row ends with a delimiter
            return [*names, ""]
        if _labelled(body):
            return ["", *names]  # R gives its row names no heading
    if len(names) != width:
        hint = "; are there decimal commas?" * (delimiter == "," and len(names) < width)
        raise Refusal(f"row {number} names {len(names)} columns, but the rows have {width}{hint}")
    return names
