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
    """The real arrays as floats: variables, and fields of variables that are a single struct."""
    kind = file_type(path)
    found = npz.arrays(path) if kind == "npz" else matlab_reader(kind).arrays(path)
    return {name: array.astype(float) for name, array in found if array.dtype.kind in "biuf"}
