"""One reader for every kind of sample file."""

from collections.abc import Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from ela.samples import _ioh
from ela.samples._choices import Choice
from ela.samples._grid import Grid
from ela.samples._named_arrays import split_arrays, stored_bounds
from ela.samples._roles import split
from ela.samples._sample import Sample
from ela.samples._table import Table
from ela.samples._tabulate import tabulate
from ela.samples._text import read_text
from ela.samples._xlsx import is_workbook, read_workbook
from suites.common.formats import Refusal, file_type, numeric_arrays, reading
from suites.common.writing import PathLike

NOT_READ = {
    "tiff": "a TIFF is an elevation model, not a sample: see suites.uav.Scenario.from_tiff",
    "octave": "is in Octave's own format: write it with save -v7",
    ".xls": "the old Excel format is not read: save it as .xlsx or CSV",
    ".ods": "OpenDocument is not read: save it as .xlsx or CSV",
    ".npy": "a .npy file is not read: write it with numpy.savez(file, X=X, y=y)",
    ".pkl": "pickles are never loaded: save the table as CSV",
}


def read_sample(
    path: PathLike,
    *,
    x: Choice | Sequence[Choice] | None = None,
    y: Choice | None = None,
    bounds: tuple[ArrayLike, ArrayLike] | None = None,
    maximize: bool = False,
    sheet: str | None = None,
    run: int | None = None,
) -> Sample:
    """Read points and their values from a file.

    Parameters
    ----------
    path : path-like
        A table as text (CSV, TSV, whitespace), ``.xlsx``, ``.npz``, ``.mat``, or the ``.dat``,
        ``.json`` or folder of an IOHprofiler log.
    x, y : optional
        The columns, by name or by number from 1; or the arrays. By default they are recognised.
    bounds : (lower, upper), optional
        By default the sample's range.
    maximize : bool
        Larger values are better; the sample then holds −y.
    sheet, run : optional
        The sheet of a workbook, or the run of a log (from 1), where there are several.

    Returns
    -------
    Sample
        Its ``notes`` say which columns were taken, and what was left out.

    Raises
    ------
    ValueError
        With the cause, if the file is damaged, too large, or can be read in more than one way.
    """
    path = _ioh.data_file(Path(path))
    x = [x] if isinstance(x, str | int) else x
    with reading(path):
        kind = file_type(path)
        if refused := NOT_READ.get(kind or "") or NOT_READ.get(path.suffix.lower()):
            raise Refusal(refused)
        if kind is not None and not (kind == "npz" and is_workbook(path)):
            arrays = numeric_arrays(path)
            X, values, notes = split_arrays(arrays, x, y)
            bounds = stored_bounds(arrays) if bounds is None else bounds
        elif _ioh.is_log(grid := _grid(path, kind, sheet)):
            log = _ioh.read_log(path, grid, run)
            X, values, notes = split(log.table, x or log.x, y or log.y)
            maximize = maximize or log.maximize
        else:
            X, values, notes = split(tabulate(grid), x, y)
    if maximize:
        values, notes = -values, [*notes, "y is maximised, so the features are those of −y"]
    try:
        return Sample(X, values, bounds=bounds, name=path.stem, notes=tuple(notes))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def read_table(path: PathLike, *, sheet: str | None = None) -> Table:
    """A file's named columns, before any is taken for X or y."""
    with reading(path := Path(path)):
        return tabulate(_grid(path, file_type(path), sheet))


def _grid(path: Path, kind: str | None, sheet: str | None) -> Grid:
    if kind is not None:
        return read_workbook(path, sheet)
    if (suffix := path.suffix.lower()) in (".xlsx", ".npz", ".mat"):
        raise Refusal(f"is named {suffix}, but is damaged or of another type")
    return read_text(path)
