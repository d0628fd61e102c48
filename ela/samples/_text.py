"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ela.samples._grid import Grid, Row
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
# The space stands for any run of whitespace.
DELIMITERS = {"\t": 4, ";": 4, "|": 4, ",": 1, " ": 1}
WORD = re.compile(r'"([^"]*)"|(\S+)', re.ASCII)
MAX_LINE = 100 * MAX_COLUMNS


def read_text(path: Path) -> Grid:
    check_bytes(path.stat().st_size)
    text = _decode(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
    check_shape(text.count("\n") - 1, 1)
    head = list(islice(filter(str.strip, io.StringIO(text)), 200))
    if not head:
        raise Refusal("the file is empty")
    if max(map(len, head)) > MAX_LINE:
        raise Refusal(f"has a line over the limit of {MAX_LINE:,} characters")
    # The right delimiter leaves the most characters in cells that are numbers.
    delimiter = max(DELIMITERS, key=lambda sign: DELIMITERS[sign] * _numeric_share(head, sign))
    rows: list[Row] = []
    width = 0
    for number, cells in _rows(text, delimiter):
        width = max(width, len(cells))
        check_shape(len(rows), width)
        rows.append(Row(number, cells))
    return Grid(rows, delimiter)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), "utf-8")
    head = data[:4000]
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if encoding == "utf-8" and zeros.count(0) > 0.4 * len(head):
            encoding = name
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise Refusal(f"truncated or damaged: it is not valid {encoding}") from None
        text = data.decode("cp1252", "replace")  # digits are the same in every Windows code page
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:4000]):
        raise Refusal("not a table: it is neither text nor .xlsx, .npz or .mat")
    return text


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(io.StringIO(text), 1):
            yield number, [quoted or bare for quoted, bare in WORD.findall(line)]
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the rows after it without a word.
            if reader.line_num > number and any(_holds_row(cell, delimiter) for cell in cells):
                raise Refusal(f"row {number} opens a quote that it does not close")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"row {number} cannot be read: {error}") from None


def _holds_row(cell: str, delimiter: str) -> bool:
    return any(sum(map(is_number, line.split(delimiter))) > 1 for line in cell.split("\n")[1:])


def _numeric_share(lines: list[str], delimiter: str) -> int:
    total = 0
    for line in lines:
        cells = line.split(delimiter.strip(" ") or None)[:MAX_COLUMNS]
        numbers = [cell for cell in (c.strip('"\n ') for c in cells) if is_number(cell)]
        if len(numbers) > 1:  # a trailing comma is a delimiter rather than a decimal mark
            total += sum(len("".join(cell.split())) for cell in numbers if cell[-1] != ",")
    return total
