"""Our own file format: a .npz with a version and one array per field of `Scenario`."""

import io
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from suites.common.formats.guard import Refusal, check_expansion
from suites.common.formats.npz import member
from suites.common.writing import write_files

_FIRST_FIELDS = [
    *("terrain", "threats", "start", "goal", "name", "height_band", "x_range", "y_range"),
    *("drone_size", "danger_distance", "penalty", "waypoints"),
]
_FIELDS = {1: _FIRST_FIELDS, 2: [*_FIRST_FIELDS, "cell_size"]}  # by format version
_VERSION_KEY = "scenario_format_version"


def write(path: Path, fields: dict[str, Any]) -> None:
    """Replace `path` in one step, so that a failure leaves an earlier file whole."""
    if path.suffix.lower() != ".npz":
        raise ValueError(f"{path}: a scenario is saved as .npz; give the file that suffix")
    version = 1 if fields["cell_size"] == (1, 1) else 2  # the oldest, which more people can read
    arrays = {name: fields[name] for name in _FIELDS[version]}
    arrays[_VERSION_KEY] = version
    content = io.BytesIO()
    np.savez(content, **arrays)
    write_files(path.parent, {path.name: content.getvalue()})


def holds_scenario(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        names = {name.removesuffix(".npy") for name in archive.namelist()}
    return _VERSION_KEY in names or ("threats" in names and not names.isdisjoint({"terrain", "H"}))


def read(path: Path) -> dict[str, Any]:
    """The fields of a scenario; single values as Python numbers and strings."""
    with zipfile.ZipFile(path) as archive:
        check_expansion(sum(member.file_size for member in archive.infolist()))
        if f"{_VERSION_KEY}.npy" not in archive.namelist():
            raise Refusal("not a scenario written by Scenario.save: it has no format version")
        version = member(archive, _VERSION_KEY)
        if not isinstance(version, int | float) or not version >= 1:
            raise Refusal("is damaged: its format version is not a positive number")
        if version not in _FIELDS:
            raise Refusal(
                f"has format version {version}, but this uav-ela reads up to version "
                f"{max(_FIELDS)}; upgrade to a newer one"
            )
        return {name: member(archive, name) for name in _FIELDS[int(version)]}
