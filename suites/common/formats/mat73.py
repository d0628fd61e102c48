"""MATLAB files of version 7.3, which are HDF5.

A struct is a group. A cell array is a dataset of references, and so is each field of a struct
array. All arrays are stored transposed.
"""

import math
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from suites.common.formats.guard import Refusal, check_cells, check_expansion


def mentions(path: Path, field: str) -> bool:
    """Whether a variable, or a field of any struct, has this name."""
    with h5py.File(path, "r") as file:
        return next(_Reader(file).groups_with(field), None) is not None


def structs(path: Path, key: str, fields: Collection[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The variable's name and the wanted `fields` of every struct that has the field `key`."""
    with h5py.File(path, "r") as file:
        reader = _Reader(file)
        for variable, group in reader.groups_with(key):
            nodes = {name: node for name, node in _children(group) if name in fields}
            if _holds_references(nodes[key]):
                columns = [reader.targets(node) for node in nodes.values()]
                for row in zip(*columns, strict=True):
                    yield variable, dict(zip(nodes, map(reader.array, row), strict=True))
            else:
                yield variable, {name: reader.array(node) for name, node in nodes.items()}


def arrays(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every variable that is an array, with a single struct standing for its fields."""
    with h5py.File(path, "r") as file:
        reader, variables = _Reader(file), dict(_children(file))
        for variable, node in variables.items():
            members = {variable: node}
            if isinstance(node, h5py.Group):
                prefix = "" if len(variables) == 1 else f"{variable}."
                members = {prefix + name: child for name, child in _children(node)}
            for name, member in members.items():
                if isinstance(member, h5py.Dataset) and member.attrs.get("MATLAB_class") != b"char":
                    yield name, reader.array(member)


def shapes(path: Path) -> dict[str, tuple[int, ...]]:
    """Of each variable that is an array, without reading its data."""
    with h5py.File(path, "r") as file:
        variables = _children(file)
        return {
            name: node.shape[::-1] for name, node in variables if isinstance(node, h5py.Dataset)
        }


class _Reader:
    """Walks one file, keeping count of the bytes that it expands to."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self._expanded = 0
        self._seen: set[Any] = set()  # references may form cycles

    def groups_with(self, key: str) -> Iterator[tuple[str, h5py.Group]]:
        if key in self._file:  # save(…, '-struct', …) makes each field a variable
            yield "", self._file
        for variable, node in _children(self._file):
            for group in self._search(node, key):
                yield variable, group

    def targets(self, dataset: h5py.Dataset) -> Iterator[Any]:
        return (self._file[reference] for reference in self.array(dataset).ravel(order="F"))

    def array(self, node: Any) -> Any:
        if not isinstance(node, h5py.Dataset):
            raise Refusal(f"{node.name} is not a full numeric array")
        if node.external or node.is_virtual:
            raise Refusal(f"{node.name} keeps its data in another file")
        if node.attrs.get("MATLAB_empty"):  # the data are then its dimensions
            return np.empty(0)
        cells = max(math.prod(node.shape), math.prod(node.chunks or ()))
        self._expanded += cells * node.dtype.itemsize
        check_cells(cells)
        check_expansion(self._expanded)
        return np.asarray(node[()]).T

    def _search(self, node: Any, key: str) -> Iterator[h5py.Group]:
        if node.id in self._seen:
            return
        self._seen.add(node.id)
        if _holds_references(node):
            for target in self.targets(node):
                yield from self._search(target, key)
        elif isinstance(node, h5py.Group):
            if key in node:
                yield node
            else:
                for _, child in _children(node):
                    yield from self._search(child, key)


def _children(group: h5py.Group) -> Iterator[tuple[str, Any]]:
    """Members, without MATLAB's own (#refs#) and without links, which may lead to other files."""
    for name in group:
        if not name.startswith("#") and isinstance(group.get(name, getlink=True), h5py.HardLink):
            yield name, group[name]


def _holds_references(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and h5py.check_ref_dtype(node.dtype) is not None
