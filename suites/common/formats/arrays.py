"""A file's arrays by name, whichever of the formats it has."""

from pathlib import Path
from types import ModuleType

import numpy as np

from suites.common.formats import mat5, npz
from suites.common.formats.guard import file_type


def matlab_reader(kind: str | None) -> ModuleType:
    if kind == "mat5":
        return mat5
    from suites.common.formats import mat73  # imports h5py

    return mat73


def numeric_arrays(path: Path) -> dict[str, np.ndarray]:
    """The real arrays, as stored: variables, and the fields of a single struct or record array."""
    kind = file_type(path)
    if kind is None:
        found = npz.lone_array(path)
    else:
        found = npz.arrays(path) if kind == "npz" else matlab_reader(kind).arrays(path)
    return {name: array for name, array in found if array.dtype.kind in "biuf"}


def array_shapes(path: Path) -> dict[str, tuple[int, ...]]:
    """The shapes of a file's variables, from their headers alone."""
    kind = file_type(path)
    return npz.shapes(path) if kind in (None, "npz") else matlab_reader(kind).shapes(path)
