"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ela.samples._grid import WHITESPACE, Grid, Row
from ela.samples._limits import MAX_COLUMNS, check_bytes, check_shape
from ela.samples._numbers import is_number
from suites.common.formats import Refusal

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Each with its weight: commas and spaces also occur inside cells, so they must do much better.
DELIMITERS = {"\t": 4, ";": 4, "|": 4, ",": 1, WHITESPACE: 1}
WORD = re.compile(r'"([^"]*)"|(\S+)', re.ASCII)
MAX_LINE = 100 * MAX_COLUMNS
HEAD = 200  # lines from which the delimiter is judged
LARGE = 20 * 10**6  # bytes
NOT_TEXT = "not a table: it is neither text nor .xlsx, .parquet, .npy, .npz or .mat"


def read_text(path: Path, *, least: int = 2, head_only: bool = False) -> Grid:
    """The rows of a table that has at least `least` numbers in a row."""
    size = path.stat().st_size
    check_bytes(size)
    encoding = _encoding(path)
    head = list(islice(filter(str.strip, _lines(path, encoding)), HEAD))
    if not head:
        raise Refusal("the file is empty")
    if re.search(r"[\x01-\x08\x0e-\x19]", "".join(head)[:4000]):
        raise Refusal(NOT_TEXT)
    delimiter = _delimiter(head, least)
    if head_only:
        return Grid(list(islice(_rows(_lines(path, encoding), delimiter), HEAD)), delimiter)
    if size > LARGE:  # cells take ten times their bytes, so meet any limit before keeping them
        deque(_rows(_lines(path, encoding), delimiter), maxlen=0)
    return Grid(list(_rows(_lines(path, encoding), delimiter)), delimiter)


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(4000)
    encoding = next((name for mark, name in MARKS.items() if head.startswith(mark)), "utf-8")
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if encoding == "utf-8" and zeros.count(0) > 0.4 * len(head):
            encoding = name
    try:
        with path.open(encoding=encoding) as text:
            while text.read(2**20):
                pass
    except UnicodeError:
        if encoding != "utf-8":
            raise Refusal(f"truncated or damaged: it is not valid {encoding}") from None
        return "cp1252"  # digits are the same in every Windows code page
    return encoding


def _lines(path: Path, encoding: str) -> Iterator[str]:
    with path.open(encoding=encoding, errors="replace") as file:
        while line := file.readline(MAX_LINE + 1):
            if "\0" in line:
                raise Refusal(NOT_TEXT)
            if len(line) > MAX_LINE:
                raise Refusal(f"has a line over the limit of {MAX_LINE:,} characters")
            yield line.replace("\ufeff", "").rstrip("\x1a")


def _delimiter(lines: list[str], least: int) -> str:
    """The right one leaves the most characters in cells that are numbers."""
    before_commas = [line.partition(",")[0] for line in lines[1:]]
    is_numbered = all(map(str.isdecimal, before_commas)) and len(before_commas) > 2
    if least == 1 and is_numbered and len({int(n) - k for k, n in enumerate(before_commas)}) == 1:
        return ","  # 0,25 and 1,17 are an index and values, not decimals
    return max(DELIMITERS, key=lambda sign: DELIMITERS[sign] * _numeric_share(lines, sign, least))


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    """Each row, as long as the table is within the limits."""
    width = 0
    rows = _words(lines) if delimiter == WHITESPACE else _delimited(lines, delimiter)
    for count, row in enumerate(rows):
        width = max(width, len(row.cells))
        check_shape(count, width)
        yield row


def _words(lines: Iterator[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if line.isascii() and '"' not in line:
            yield Row(number, line.split())
        else:
            yield Row(number, [quoted or bare for quoted, bare in WORD.findall(line)])


def _delimited(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows after it without a word.
            if reader.line_num > number and any(_holds_row(cell, delimiter) for cell in cells):
                raise Refusal(f"row {number} opens a quote that it does not close")
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"row {number} cannot be read: {error}") from None


def _holds_row(cell: str, delimiter: str) -> bool:
    return any(sum(map(is_number, line.split(delimiter))) > 1 for line in cell.split("\n")[1:])


def _numeric_share(lines: list[str], delimiter: str, least: int) -> int:
    total = 0
    for line in lines:
        cells = line.split(delimiter.strip(" ") or None)[:MAX_COLUMNS]
        numbers = [cell for cell in (c.strip('"\n ') for c in cells) if is_number(cell)]
        if len(numbers) >= least:  # a trailing comma is a delimiter rather than a decimal mark
            total += sum(len("".join(cell.split())) for cell in numbers if cell[-1] != ",")
    return total
