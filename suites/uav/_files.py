"""Scenarios from files: our own format, and MATLAB models as Phung & Ha lay them out."""

import re
from collections import defaultdict
from functools import partial
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from suites.common.formats import matlab_reader
from suites.common.formats.guard import Refusal, check_cells, file_type, reading
from suites.common.warning import warn
from suites.uav import _npz
from suites.uav._checks import scalar
from suites.uav._scenario import HEIGHT_BAND, BlockedEnd, Scenario

# The fields of a MATLAB model, and the parameters of `Scenario` that they give.
_REQUIRED = {"H": "terrain", "threats": "threats", "start": "start", "end": "goal"}
_OPTIONAL = {"drone_size": "drone_size", "danger_dist": "danger_distance", "J_pen": "penalty"}
_BOUNDS = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]

_WRONG_TYPE = {
    "tiff": "a TIFF has no threats, start or goal; give them to Scenario.from_tiff",
    "octave": "is in Octave's own format; write it with save -v7",
    None: "not a scenario: neither a .npz nor a MATLAB file of version 5 to 7.3",
}


def load_scenarios(path: str | PathLike[str]) -> list[Scenario]:
    """Read every scenario in a file.

    Parameters
    ----------
    path : path-like
        A .npz from `Scenario.save`, or a MATLAB file (version 5 to 7.3) with models as structs,
        in cell or struct arrays, or in several variables. Models are named after the file, and
        told apart by variable and number.

    Returns
    -------
    list of Scenario
        One whose start or goal lies inside a threat is among them, with a warning.

    Raises
    ------
    ValueError
        With the file's name and the cause, if it is damaged, too large or holds no valid scenario.

    Examples
    --------
    >>> from suites import uav
    >>> uav.instance(1).save("site.npz")
    >>> uav.load_scenarios("site.npz")
    [<Scenario 'uav_01': 900 × 900 cells, 15 threats>]
    """
    path = Path(path)
    with reading(path):
        scenarios = _read(path)
    for scenario in scenarios:
        if blockage := scenario._blockage():
            warn(f"{path}: in {scenario.name}, the {blockage}, so every path pays the penalty")
    return scenarios


def is_scenario_file(path: str | PathLike[str]) -> bool:
    """Tell a .npz or MATLAB file of scenarios from any other file, such as a sample (X, y).

    Parameters
    ----------
    path : path-like
        Only the names in the file are read.

    Returns
    -------
    bool
        False also for a file that is missing or too damaged to tell.

    Examples
    --------
    >>> np.savez("sample.npz", X=np.eye(3), y=np.ones(3))
    >>> is_scenario_file("sample.npz")
    False
    """
    path = Path(path)
    try:
        with reading(path):
            kind = file_type(path)
            if kind == "npz":
                return _npz.holds_scenario(path)
            if kind in _WRONG_TYPE:
                return False
            mentions = partial(matlab_reader(kind).mentions, path)
            return mentions("threats") and (mentions("start") or mentions("end"))
    except (OSError, ValueError):
        return False


def _read(path: Path) -> list[Scenario]:
    kind = file_type(path)
    if kind in _WRONG_TYPE:
        raise Refusal(_WRONG_TYPE[kind])
    if kind != "npz":
        return [_from_model(model, name) for name, model in _models(path, matlab_reader(kind))]
    fields = _npz.read(path)
    try:
        return [_as_saved(**fields)]
    except ValueError as error:
        raise Refusal(str(error)) from None


def _as_saved(**fields: Any) -> Scenario:
    """Other generators put an end inside a threat now and then, and such models are in use."""
    try:
        return Scenario(**fields)
    except BlockedEnd:
        return Scenario(**fields, allow_blocked_ends=True)


def _models(path: Path, reader: ModuleType) -> list[tuple[str, dict[str, Any]]]:
    """Name and fields of each model: `file`, `file_07`, `file_variable` or `file_variable_07`."""
    variables, cells = defaultdict(list), 0
    for variable, model in reader.structs(path, "threats", [*_REQUIRED, *_OPTIONAL, *_BOUNDS, "n"]):
        cells += np.size(model.get("H", ()))
        check_cells(cells)
        variables[variable].append(model)
    if not variables:
        raise Refusal("holds no UAV model: a struct with the fields H, threats, start and end")
    named = []
    for variable in sorted(variables, key=_natural_order):
        stem = f"{path.stem}_{variable}" if variable and len(variables) > 1 else path.stem
        models = variables[variable]
        for number, model in enumerate(models, start=1):
            named.append((f"{stem}_{number:02d}" if len(models) > 1 else stem, model))
    return named


def _natural_order(name: str) -> str:
    """Puts model2 before model10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _from_model(model: dict[str, Any], name: str) -> Scenario:
    if missing := [field for field in _REQUIRED if field not in model]:
        raise Refusal(f"model {name} lacks the field {missing[0]}")
    try:
        # A struct array holds [] in the fields that only its other elements set.
        numbers = {
            field: scalar(field, value, finite=False)
            for field, value in model.items()
            if field not in _REQUIRED and np.size(value)
        }
        options: dict[str, Any] = {ours: model[field] for field, ours in _REQUIRED.items()}
        options |= {ours: numbers[field] for field, ours in _OPTIONAL.items() if field in numbers}
        if (n := numbers.get("n")) is not None:
            options["waypoints"] = int(n) if n.is_integer() else n
        rows, columns = np.atleast_2d(model["H"]).shape[:2]
        defaults = (1, columns, 1, rows, *HEIGHT_BAND)
        bounds = np.reshape(list(map(numbers.get, _BOUNDS, defaults)), (3, 2))
        return _as_saved(
            name=name, x_range=bounds[0], y_range=bounds[1], height_band=bounds[2], **options
        )
    except ValueError as error:
        raise Refusal(f"model {name}: {error}") from None
