"""Our own file format: a .npz with a version and one array per field of `Scenario`."""

import io
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from suites.common.formats.guard import Refusal, check_expansion
from suites.common.formats.npz import member
from suites.common.writing import write_files

VERSION = 1
_VERSION_KEY = "scenario_format_version"


def write(path: Path, fields: dict[str, Any]) -> None:
    """Replace `path` in one step, so that a failure leaves an earlier file whole."""
    if path.suffix.lower() != ".npz":
        raise ValueError(f"{path}: a scenario is saved as .npz; give the file that suffix")
    arrays: dict[str, Any] = {_VERSION_KEY: VERSION, **fields}
    content = io.BytesIO()
    np.savez(content, **arrays)
    write_files(path.parent, {path.name: content.getvalue()})


def holds_scenario(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return not {f"{_VERSION_KEY}.npy", "threats.npy"}.isdisjoint(archive.namelist())


def read(path: Path, names: list[str]) -> dict[str, Any]:
    """The named fields; single values as Python numbers and strings."""
    with zipfile.ZipFile(path) as archive:
        check_expansion(sum(member.file_size for member in archive.infolist()))
        if f"{_VERSION_KEY}.npy" not in archive.namelist():
            raise Refusal("not a scenario written by Scenario.save: it has no format version")
        version = member(archive, _VERSION_KEY)
        if not isinstance(version, int | float) or not version >= 1:
            raise Refusal("is damaged: its format version is not a positive number")
        if version not in range(1, VERSION + 1):
            raise Refusal(
                f"has format version {version}, but this uav-ela reads up to version {VERSION}; "
                "upgrade to a newer one"
            )
        return {name: member(archive, name) for name in names}
