"""Arrays in .npy and .npz files, read without pickle once their size is known to be safe."""

import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from suites.common.formats.guard import Refusal, check_cells, check_expansion, file_type


class Pickled(Refusal):
    """An array of Python objects."""


def arrays(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every array. Pickled ones are passed over if they are mere labels beside a matrix."""
    with zipfile.ZipFile(path) as archive:
        check_expansion(sum(entry.file_size for entry in archive.infolist()))
        names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        found, pickled = {}, {}
        for name in names:
            try:
                found[name] = np.asarray(member(archive, name))
            except Pickled as refusal:
                pickled[name] = refusal
    for name, reason in pickled.items():
        if name.lower() in ("x", "y") or not any(array.ndim == 2 for array in found.values()):
            raise reason
    for name, array in found.items():
        yield from _fields(name, array)


def shapes(path: Path) -> dict[str, tuple[int, ...]]:
    """Of each array in a .npz or .npy file, without reading its data."""
    if file_type(path) != "npz":
        with path.open("rb") as file:
            return {path.stem: _header(file)[0]}
    found = {}
    with zipfile.ZipFile(path) as archive:
        for name in (name for name in archive.namelist() if name.endswith(".npy")):
            with archive.open(name) as entry:
                found[name.removesuffix(".npy")] = _header(entry)[0]
    return found


def lone_array(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """The array of a .npy file, under the file's name."""
    with path.open("rb") as file:
        yield from _fields(path.stem, _read(file, path.stem))


def _fields(name: str, array: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """A record array stands for its fields."""
    if array.dtype.names is None:
        yield name, array
    else:
        yield from ((field, array[field]) for field in array.dtype.names)


def member(archive: zipfile.ZipFile, name: str) -> Any:
    """One array of an archive; a scalar as a Python value."""
    if f"{name}.npy" not in archive.namelist():
        raise Refusal(f"lacks the array {name!r}")
    with archive.open(f"{name}.npy") as file:
        array = _read(file, name)
    return array.item() if array.ndim == 0 else array


def _read(file: IO[bytes], name: str) -> np.ndarray:
    """Check the header before any memory is set aside for the array."""
    shape, dtype = _header(file)
    if dtype.hasobject:
        raise Pickled(
            f"the array {name!r} holds pickled objects, which are never loaded: save it as "
            "numbers, with .astype(float)"
        )
    check_cells(math.prod(shape))
    check_expansion(math.prod(shape) * dtype.itemsize)
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    short = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if short else npy.read_array_header_2_0)(file)
    return shape, dtype
