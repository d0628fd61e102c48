"""Structs in MATLAB files of versions 5 to 7, read by SciPy once their size is known to be safe."""

import struct
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from suites.uav._guard import Refusal, check_expansion, check_stream, inflate

_HEADER = 128
_COMPRESSED = 15
_PEEK = 2**14  # bytes of a variable that hold its name and the field names of its first struct


def mentions(path: Path, field: str) -> bool:
    """Whether a variable, or a field of the struct it starts with, has this name."""
    with path.open("rb") as file:
        return any(f"{field}\0".encode() in head for head, *_ in _variables(file))


def structs(path: Path, key: str, fields: Collection[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The variable's name and the wanted `fields` of every struct that has the field `key`."""
    from scipy.io import loadmat

    with path.open("rb") as file:
        _check_sizes(file, path.stat().st_size)
        file.seek(0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about variables that we do not use
            variables = loadmat(file)
    if key in variables:  # save(…, '-struct', …) makes each field a variable
        yield "", {name: variables[name] for name in fields if name in variables}
    for variable, value in variables.items():
        for record in _records(value, key):
            yield variable, {name: record[name] for name in fields if name in record.dtype.names}


def _records(value: Any, key: str) -> Iterator[Any]:
    """Search cells and structs, in MATLAB's column-major order."""
    if not isinstance(value, np.ndarray) or not value.dtype.hasobject:
        return
    for item in value.ravel(order="F"):
        if value.dtype.names is None:
            yield from _records(item, key)
        elif key in value.dtype.names:
            yield item
        else:
            for name in value.dtype.names:
                yield from _records(item[name], key)


def _check_sizes(file: BinaryIO, file_size: int) -> None:
    """SciPy trusts the sizes in a file; check them all first, and then that they are true."""
    streams, total, end = [], 0, _HEADER
    for _, offset, length, expanded in _variables(file):
        end = offset + length
        total += length if expanded is None else expanded
        check_expansion(total)
        if expanded is not None:
            streams.append((offset, length, expanded))
    if end > file_size:
        raise Refusal(f"truncated: the file has {file_size:,} of {end:,} bytes or more")
    for stream in streams:
        check_stream(file, *stream)


def _variables(file: BinaryIO) -> Iterator[tuple[bytes, int, int, int | None]]:
    """First bytes, offset and length of each variable; and its full size if it is compressed."""
    tag = struct.Struct("<II" if file.read(_HEADER).endswith(b"IM") else ">II")
    while len(raw := file.read(tag.size)) == tag.size:
        kind, length = tag.unpack(raw)
        if length == 0:
            raise Refusal("damaged: it holds a variable of no length")
        offset = file.tell()
        if kind == _COMPRESSED:
            head = next(inflate(file, offset, length))[:_PEEK]
            yield head, offset, length, tag.size + tag.unpack_from(head)[1]
        else:
            yield file.read(min(length, _PEEK)), offset, length, None
        file.seek(offset + length)
