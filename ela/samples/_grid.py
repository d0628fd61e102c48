"""Rows of cells, as a text file or a sheet holds them, and what one row can say about itself."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ela.samples._numbers import is_missing, is_number, tidy

WHITESPACE = " "  # as a delimiter, any run of it
_SUMMARY = re.compile(r"(grand )?(total|sum|summe|mean|average|avg|median|std|min|max|count)s?:?")


class Row(NamedTuple):
    number: int  # in the file, from 1
    cells: list[str]


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    delimiter: str | None  # None in a workbook


def count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def is_blank(cells: list[str]) -> bool:
    return not any(map(str.strip, cells))


def is_comment(cells: list[str]) -> bool:
    first = cells[0].lstrip()
    if not first.startswith(("#", "%", "//")):
        return False
    is_value = is_missing(first) or first[1:].isdigit()  # #N/A, or a label such as #12
    return not is_value


def is_summary(cells: list[str]) -> bool:
    """Whether the row starts with a word such as Total or Mean."""
    first = next(filter(str.strip, cells)).strip()
    return first[0].isalpha() and bool(_SUMMARY.fullmatch(tidy(first)))
