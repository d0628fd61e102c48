"""What may be named on a command line: files, folders, suites, their problems, and functions."""

import argparse
import re
import sys
from dataclasses import replace
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ela._cli.shell import Parser, note

if TYPE_CHECKING:
    from ela.samples import Sample
    from suites import Problem
    from suites.uav import Scenario

SUITES = ("uav", "bbob", "cec", "cec2014", "cec2017", "abs")
DEFAULT_DIM = 30
SAMPLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".npz", ".mat")


HELP = (
    "suites, their problems (bbob:15:7, bbob:1-5:1-15), files or folders of scenarios, or "
    "file.py:name for your own function, problem, or list or dict of them"
)


def add_options(parser: Parser) -> None:
    add_sample_options(parser)


def add_sample_options(parser: Parser) -> None:
    add = parser.add_argument_group("sample files").add_argument
    add("--x", nargs="+", metavar="COLUMN", help="the variables: names, or numbers from 1")
    add("--y", metavar="COLUMN", help="the objective: a name, or a number from 1")
    add_function_options(add)
    add("--sheet", help="the sheet of a workbook that has several")
    add("--run", type=int, metavar="N", help="the run of an IOHprofiler log, from 1")


def add_function_options(add: Any) -> None:
    add("--maximize", action="store_true", help="larger values are better")
    add(
        "--bounds",
        nargs="+",
        metavar="LOW HIGH",
        help="one pair for all variables or one for each, as in `-5 5` or `0:1 -5:5`",
    )


def split_list(words: list[str]) -> list[str]:
    """`a b`, `a,b` and `a, b` are the same list; a path that exists is left whole."""
    parts = ([word] if Path(word).exists() else word.split(",") for word in words)
    return [part.strip() for group in parts for part in group if part.strip()]


def bounds_of(args: argparse.Namespace) -> tuple[list[float], list[float]] | None:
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


def sample_of(path: Path, args: argparse.Namespace) -> "Sample":
    from ela.samples import read_sample

    sample = read_sample(
        path,
        x=args.x,
        y=args.y,
        bounds=bounds_of(args),
        maximize=args.maximize,
        sheet=args.sheet,
        run=args.run,
    )
    for line in sample.notes:
        note(f"{path}: {line}")
    return sample


def resolve(words: list[str], args: argparse.Namespace) -> tuple[list["Problem | Sample"], int]:
    """The problems and samples that the words name, and the dimension of what had none.

    That dimension is --dim, else the one that the samples or the bounds have, else 30.
    """
    from ela.samples import Sample

    files = {word: _read(Path(word), args) for word in words if _is_path(word)}
    dims = {item.dim for items in files.values() for item in items if isinstance(item, Sample)}
    if (bounds := bounds_of(args)) and len(bounds[0]) > 1:
        dims.add(len(bounds[0]))
    dim = args.dim if args.dim is not None else dims.pop() if len(dims) == 1 else DEFAULT_DIM
    found: list[Problem | Sample] = []
    for word in words:
        if word in files:
            found += [item for item in files[word] if isinstance(item, Sample)]
            scenarios = [item for item in files[word] if not isinstance(item, Sample)]
            found += _scenario_problems(scenarios, Path(word), dim)
        else:
            found += _named(word, args, dim)
    return found, dim


def resolve_evaluable(words: list[str], args: argparse.Namespace, dim: int) -> list[Any]:
    """Names of suites as they are, then the other problems; where a sample will not do."""
    from ela.samples import Sample

    named, others = split_suites(split_list(words))
    unset = dict.fromkeys(["x", "y", "sheet", "run"])
    own, _ = resolve(others, argparse.Namespace(**unset | vars(args) | {"dim": dim}))
    for item in own:
        if isinstance(item, Sample):
            raise ValueError(f"{item.name} is a sample; only a function can be evaluated anywhere")
    return [*named, *own]


def split_suites(words: list[str]) -> tuple[list[str], list[str]]:
    named = [word.lower() for word in words if word.lower() in SUITES]
    return named, [word for word in words if word.lower() not in named]


def _is_path(word: str) -> bool:
    """A suite's name wins over a folder that happens to have it; write ./uav for the folder."""
    return word not in SUITES and Path(word).exists()


def _read(path: Path, args: argparse.Namespace) -> list["Scenario | Sample"]:
    from suites import uav

    if not path.is_dir() or any(path.glob("IOHprofiler*.json")):
        if not uav.is_scenario_file(path):
            return [sample_of(path, args)]
        scenarios = uav.load_scenarios(path)
        return [*scenarios] if len(scenarios) > 1 else [replace(scenarios[0], name=path.stem)]
    files = [
        file
        for file in sorted(path.iterdir())
        if file.suffix.lower() in SAMPLE_SUFFIXES and not file.name.startswith((".", "~$"))
    ]
    if not files:
        raise ValueError(f"{path} holds no scenario or sample files")
    if any(map(uav.is_scenario_file, files)):  # then tables beside them are notes or results
        for table in [file for file in files if file.suffix.lower() not in (".npz", ".mat")]:
            note(f"{table} was skipped, as its folder holds scenarios; name it to have it read")
            files.remove(table)
    return [item for file in files for item in _read(file, args)]


def _scenario_problems(scenarios: list["Scenario"], source: Path, dim: int) -> list["Problem"]:
    """Several scenarios from one file or folder form a suite, which is named after it."""
    from ela._table import waypoints_for

    problems = [scenario.problem(waypoints=waypoints_for(dim)) for scenario in scenarios]
    stem = source.resolve().stem
    suite = f"{stem} (yours)" if stem in SUITES else stem
    return [replace(problem, suite=suite) if len(problems) > 1 else problem for problem in problems]


def _named(word: str, args: argparse.Namespace, dim: int) -> list["Problem"]:
    import suites

    if word.lower() in SUITES:
        return suites.load(word.lower(), dim)
    if match := re.fullmatch(r"(\w+):(\d+)(?::(\d+))?", word):
        return [suites.get(match[1].lower(), int(match[2]), dim, instance=int(match[3] or 1))]
    if not (match := re.fullmatch(r"(.+\.py|[\w.]+):([A-Za-z_][\w.]*)", word)):
        raise ValueError(
            f"{word} is no file or folder, no suite ({', '.join(SUITES)}), no problem such as "
            "bbob:15:7, and no module:function"
        )
    function = _imported(match[1], match[2])
    if isinstance(function, suites.Problem | suites.uav.Scenario):
        return [suites.as_problem(function)]
    if (bounds := bounds_of(args)) is None:
        raise ValueError(f"{word} needs a box: give --bounds LOW HIGH, and --dim")
    lower, upper = (side * dim if len(side) == 1 else side for side in bounds)
    if len(lower) != dim:
        raise ValueError(f"--bounds has {len(lower)} pairs, but the dimension is {dim}")
    if args.dim is None and len(bounds[0]) == 1:
        note(f"{word} is taken to have {dim} variables; --dim changes that")
    objective = (lambda x: -function(x)) if args.maximize else function
    return [suites.Problem.from_function(objective, lower, upper, name=word)]


def _imported(source: str, name: str) -> Any:
    sys.path.insert(0, str(Path(source).parent.resolve()))  # for a module, the current folder
    try:
        if source.endswith(".py") and (spec := spec_from_file_location("_ela_input", source)):
            found = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(found)  # type: ignore[union-attr]
            del sys.modules[spec.name]  # so that workers are sent its code, not its name
        else:
            found = import_module(source)
        for part in name.split("."):
            found = getattr(found, part)
    except Exception as error:  # the user's module may raise anything
        raise ValueError(f"cannot load {source}:{name}: {type(error).__name__}: {error}") from None
    if not callable(found) and not hasattr(found, "problem"):
        raise ValueError(f"{source}:{name} is not a function")
    return found
