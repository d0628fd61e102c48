"""The flags that say how to read a sample file, and the sample that they give."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ela._cli.shell import Parser, note

if TYPE_CHECKING:
    from ela.samples import Sample

# The files of a folder that are taken for samples.
SAMPLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".parquet", ".npy", ".npz", ".mat")
PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
# The flags that only a sample file can use. Each is None unless given.
FILE_FLAGS = ("x", "y", "log", "where", "minimize", "sheet", "run")


def add_sample_options(parser: Parser) -> None:
    """The flags for sample files, and those of `add_objective_options`."""
    add = parser.add_argument_group("sample files").add_argument
    add("--x", nargs="+", metavar="COLUMN", help="the variables: names, or numbers from 1")
    add("--y", metavar="COLUMN", help="the objective: a name, a number from 1, or a second file")
    add("--log", nargs="+", action="extend", metavar="COLUMN", help="measure these on a log scale")
    add("--where", nargs="+", action="extend", metavar="COLUMN=VALUE", help="keep only such rows")
    add("--minimize", action="store_true", default=None, help="whatever the name of y suggests")
    add("--sheet", help="the sheet of a workbook that has several")
    add("--run", type=int, metavar="N", help="the run of an IOHprofiler log, from 1")
    add_objective_options(parser)


def add_objective_options(parser: Parser) -> None:
    """--maximize and --bounds, which serve users' functions as well as their samples."""
    add = parser.add_argument_group("your own objective").add_argument
    add("--maximize", action="store_true", help="larger values are better")
    add(
        "--bounds",
        nargs="+",
        metavar="LOW HIGH",
        help="one pair for all variables or one for each, as in `-5 5` or `0:1 -5:5`",
    )


def bounds_of(args: argparse.Namespace) -> tuple[list[float], list[float]] | None:
    """The lower and the upper bounds that --bounds gives."""
    if args.bounds is None:
        return None
    given = " ".join(args.bounds)
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,:;\[\]()]+", given)]
    except ValueError:
        numbers = []
    if not numbers or len(numbers) % 2:
        raise ValueError(
            f"--bounds takes pairs of numbers, as in `-5 5` or `0:1 -5:5`: got {given}"
        )
    return numbers[::2], numbers[1::2]


def is_sample_file(path: Path) -> bool:
    """Whether a file that was found in a folder is to be read."""
    hidden = path.name.startswith((".", "~$"))  # the second is Excel's lock file
    inner = path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path
    return inner.suffix.lower() in SAMPLE_SUFFIXES and not hidden


def is_one_sample(folder: Path) -> bool:
    """Whether the folder is an IOHprofiler log, rather than a collection of files."""
    return any(file.suffix in (".json", ".info") for file in folder.glob("IOHprofiler*"))


def with_values(paths: list[Path]) -> dict[Path, Path | None]:
    """Each path with the file of its y, if that is the next one, as in `X.npy y.npy`."""
    from ela.samples import holds_one_column

    paired: dict[Path, Path | None] = {}
    waiting = None  # the file before, while it has no y
    for path in paths:
        if waiting and path.is_file() and holds_one_column(path):
            paired[waiting], waiting = path, None
        else:
            paired[path], waiting = None, path if path.is_file() else None
    return paired


def sample_of(path: Path, args: argparse.Namespace, values: Path | None = None) -> "Sample":
    """Read a sample, with its y from the file `values` if there is one, and print its notes."""
    from ela.samples import read_sample

    options: dict[str, Any] = {flag: getattr(args, flag, None) for flag in FILE_FLAGS}
    options["where"] = _conditions(options["where"] or [])
    if values is not None:
        if options["y"] is not None:
            raise ValueError(f"y is given twice: as the file {values}, and with --y")
        options["y"] = values
    sample = read_sample(path, bounds=bounds_of(args), maximize=args.maximize, **options)
    for line in sample.notes:
        note(f"{path}: {line}")
    return sample


def _conditions(words: list[str]) -> dict[str, str]:
    for word in words:
        if "=" not in word:
            raise ValueError(f"--where takes COLUMN=VALUE, as in kernel=rbf: got {word}")
    return {name: value for name, _, value in (word.partition("=") for word in words)}
