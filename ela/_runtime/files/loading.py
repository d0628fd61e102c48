"""Load a result's tables whole, or not at all."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ela._runtime.files import spreadsheet, unlisted
from ela._runtime.files.manifest import NAME, SUMMARIES, Manifest, Outline
from ela._runtime.files.saving import file_stem
from ela._runtime.files.tables import table_of
from suites.common.formats import Refusal, reading
from suites.common.warning import warn
from suites.common.writing import PathLike


def load_tables(
    folder: PathLike,
    summary: Mapping[str, Any],
    names: Iterable[str],
    *,
    text: Collection[str],
    lists: Collection[str] = (),
) -> dict[str, pd.DataFrame]:
    """Each `name`.csv of the result with this summary. `text` and `lists` name columns."""
    paths = {name: _path(folder, name) for name in names}
    outlines = _outlines(Path(folder), summary)
    tables = {
        name: _read(path, text, lists, outlines.get(path.name)) for name, path in paths.items()
    }
    if not outlines and summary["format_version"] == 1:
        _check_by_summary(folder, summary, tables)
    elif not outlines:
        warn(
            f"whether the tables in {folder} are whole cannot be checked: {NAME} is "
            "missing, or the summary was changed"
        )
    return tables


def _check_by_summary(
    folder: PathLike, summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
) -> None:
    try:
        least = unlisted.least_rows(summary, tables)
    except KeyError as missing:
        raise ValueError(f"the result in {folder} is damaged: it lacks {missing}") from None
    for name, table in tables.items():
        with reading(_path(folder, name)):
            _check_not_short(len(table), least.get(name, 1))


def _path(folder: PathLike, name: str) -> Path:
    return Path(folder) / f"{file_stem(name)}.csv"


def _read(
    path: Path, text: Collection[str], lists: Collection[str], outline: Outline | None
) -> pd.DataFrame:
    with reading(path):
        table = table_of(_cells(path, outline), text=text, lists=lists)
        return _as_outlined(table, outline) if outline else table


def _outlines(folder: Path, summary: Mapping[str, Any]) -> dict[str, Outline]:
    """None hold if release 0.1, which leaves a manifest alone, has saved here since."""
    manifest = Manifest.read(folder)
    kind = summary["format"].removeprefix("uav-ela ")
    if manifest and manifest.is_unchanged(folder / SUMMARIES[kind]):
        return manifest.outlines
    return {}


def _cells(path: Path, outline: Outline | None) -> spreadsheet.Rows:
    """As they were saved, whatever the encoding has made of them."""
    data, words = path.read_bytes(), outline.words if outline else []
    page = spreadsheet.likeliest_code_page(data, words)
    unicode = spreadsheet.as_unicode(data)
    content = data.decode(page, "replace") if unicode is None else unicode
    originals = spreadsheet.originals(words, page)
    rows = [[originals.get(cell, cell) for cell in row] for row in spreadsheet.rows_of(content)]

    ends_with_its_line = content.rstrip(" \x1a").endswith(("\n", "\r"))
    ends_as_saved = outline is not None and rows[-1][-1] == outline.last_cell
    if not (ends_with_its_line or ends_as_saved):
        raise Refusal("it is cut short: its last line has no end")
    if unicode is None and not spreadsheet.words_in(rows) <= {*words, *spreadsheet.TRUTH}:
        warn(
            f"{path} is not in UTF-8, and was read as {page}, which is a guess. If names look "
            'wrong, save it as "CSV UTF-8"'
        )
    return rows


def _as_outlined(table: pd.DataFrame, outline: Outline) -> pd.DataFrame:
    if missing := [name for name in outline.columns if name not in table]:
        raise Refusal(f"it lacks the column {missing[0]}")
    _check_not_short(len(table), outline.rows)
    if len(table) > outline.rows:
        raise Refusal(f"it is not this run's table: it has {len(table)} rows, not {outline.rows}")
    whole_numbers = table[outline.floats].select_dtypes("integer")
    return table.astype(dict.fromkeys(whole_numbers, float))


def _check_not_short(rows: int, expected: int) -> None:
    if rows < expected:
        raise Refusal(f"it is cut short: it has {rows} of {expected} rows")
