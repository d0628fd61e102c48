"""The columns that a user names, and columns as they are shown to a user."""

import re
from collections.abc import Sequence

from ela.samples._table import Column, Table
from ela.samples._vocabulary import key
from suites.common.formats import Refusal

Choice = str | int  # a column's name, or its number from 1


def find(table: Table, choice: Choice) -> Column:
    found = _matches(table, choice)
    if len(found) != 1:
        count = "several columns" if found else "no column"
        text = str(choice).strip()
        raise Refusal(f"has {count} {text!r}; its columns are {listing(table.columns)}")
    return found[0]


def find_all(table: Table, choices: Sequence[Choice]) -> list[Column]:
    """Also takes lists such as a,b,c and ranges such as 2-5."""
    return [find(table, part) for choice in choices for part in _parts(table, choice)]


def listing(columns: Sequence[Column]) -> str:
    if len(columns) > 8:
        return f"{listing(columns[:3])}, …, {columns[-1]} ({len(columns)} columns)"
    return ", ".join(map(str, columns))


def _matches(table: Table, choice: Choice) -> list[Column]:
    """By the exact name, else by the name however written, else by number."""
    text = str(choice).strip()
    by_number = [column for column in table.columns if str(column.number) == text]
    if isinstance(choice, int):
        return by_number
    by_name = [column for column in table.columns if column.name == text]
    by_key = [column for column in table.columns if column.key and column.key == key(text)]
    return by_name or by_key or by_number


def _parts(table: Table, choice: Choice) -> list[Choice]:
    if isinstance(choice, int) or any(column.name == choice for column in table.columns):
        return [choice]
    if span := re.fullmatch(r"(\d+)-(\d+)", choice.strip()):
        return list(range(int(span[1]), int(span[2]) + 1))
    if "," not in choice:
        return [choice]
    pieces = filter(str.strip, choice.split(","))
    return [part for piece in pieces for part in _parts(table, piece)]
