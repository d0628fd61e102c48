"""How large a sample may be. 75,000 points in dimension 30 are 2.3 million cells and 45 MB."""

from suites.common.formats import Refusal

MAX_BYTES = 500 * 10**6  # of a table as text, and of what a workbook expands to
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000


def check_bytes(size: int, verb: str = "has") -> None:
    if size > MAX_BYTES:
        raise Refusal(f"{verb} {size:,} bytes, over the limit of {MAX_BYTES:,} for a table")


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise Refusal(f"has {count:,} {what} or more, over the limit of {limit:,}")
