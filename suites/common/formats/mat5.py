"""MATLAB files of versions 5 to 7, read by SciPy once their size is known to be safe."""

import re
import struct
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from suites.common.formats.guard import Refusal, check_expansion, check_stream, inflate

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15  # types of element
_DATA = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # the types that hold numbers or text
_CHAR, _SPARSE, _UINT64 = 4, 5, 15  # classes of matrix; those between are numeric
_COMPLEX = 0x800
_PEEK = 2**14  # bytes of a variable that hold its name and the field names of its first struct


def mentions(path: Path, field: str) -> bool:
    """Whether a variable, or a field of the struct it starts with, has this name."""
    whole_name = re.compile(rb"(?<!\w)%s\0" % re.escape(field.encode()))
    with path.open("rb") as file:
        return any(whole_name.search(head) for head, *_ in _variables(file))


def structs(path: Path, key: str, fields: Collection[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The variable's name and the wanted `fields` of every struct that has the field `key`."""
    variables = _load(path)
    if key in variables:  # save(…, '-struct', …) makes each field a variable
        yield "", {name: variables[name] for name in fields if name in variables}
    for variable, value in variables.items():
        for record in _records(value, key):
            yield variable, {name: record[name] for name in fields if name in record.dtype.names}


def arrays(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    """Every variable, with a single struct standing for its fields."""
    loaded = _load(path)
    loaded.pop("__function_workspace__", None)  # the bytes behind function handles and objects
    variables = {name: value for name, value in loaded.items() if isinstance(value, np.ndarray)}
    objects = [name for name, value in variables.items() if type(value) is not np.ndarray]
    if objects and len(objects) == len(variables):
        raise Refusal("holds only MATLAB objects, such as a table: export that with writetable")
    variables = {name: value for name, value in variables.items() if name not in objects}
    for variable, value in variables.items():
        if value.dtype.names and value.size == 1:
            for name in value.dtype.names:
                label = name if len(variables) == 1 else f"{variable}.{name}"
                yield label, np.asarray(value.flat[0][name])
        else:
            yield variable, value


def shapes(path: Path) -> dict[str, tuple[int, ...]]:
    """Of each variable, without reading its data."""
    from scipy.io import whosmat

    with path.open("rb") as file:
        _check(file, path.stat().st_size)
        file.seek(0)
        return {name: shape for name, shape, _ in whosmat(file)}


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        _check(file, path.stat().st_size)
        file.seek(0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about variables that we do not use
            return loadmat(file)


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


def _check(file: BinaryIO, file_size: int) -> None:
    """SciPy trusts the sizes in a file; check them all first, and then that they are true."""
    variables, total, end = [], 0, _HEADER
    for _, offset, length, expanded in _variables(file):
        end = offset + length
        total += length if expanded is None else expanded
        check_expansion(total)
        variables.append((offset, length, expanded))
    if end > file_size:
        raise Refusal(f"truncated: the file has {file_size:,} of {end:,} bytes or more")
    for offset, length, expanded in variables:
        if expanded is None:
            _check_matrix(file, _byte_order(file), offset, offset + length)
        else:
            check_stream(file, offset, length, expanded)


def _check_matrix(file: BinaryIO, order: str, offset: int, end: int) -> None:
    """Check the layout of a variable that has no checksum: a wrong tag can crash SciPy."""
    file.seek(offset + 8)
    (flags,) = struct.unpack(f"{order}I", file.read(4))
    kinds = []
    while offset < end:
        file.seek(offset)
        kind, length = struct.unpack(f"{order}II", file.read(8))
        if kind >> 16:  # up to four bytes of data fit in the tag
            kind, length = kind & 0xFFFF, 0
        if kind == _MATRIX and length:
            _check_matrix(file, order, offset + 8, offset + 8 + length)
        kinds.append(kind)
        offset += 8 + length + -length % 8
    if _CHAR <= (matrix_class := flags & 0xFF) <= _UINT64:
        # Flags, shape and name; two indices if sparse; the real part and perhaps the imaginary.
        parts = 4 + 2 * (matrix_class == _SPARSE) + bool(flags & _COMPLEX)
        valid = len(kinds) == parts and _DATA.issuperset(kinds)
    else:
        valid = _DATA.issuperset(set(kinds) - {_MATRIX})
    if not valid:
        raise Refusal("damaged: a variable's parts do not match its type")


def _byte_order(file: BinaryIO) -> str:
    """Read the header, to its end."""
    file.seek(0)
    return "<" if file.read(_HEADER).endswith(b"IM") else ">"


def _variables(file: BinaryIO) -> Iterator[tuple[bytes, int, int, int | None]]:
    """First bytes, offset and length of each variable; and its full size if it is compressed."""
    tag = struct.Struct(f"{_byte_order(file)}II")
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
