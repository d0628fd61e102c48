"""What every reader of users' files shares: limits, file types and one-line errors."""

import contextlib
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

MAX_BYTES = 2 * 2**30  # of a file, and of what it expands to
MAX_CELLS = 80_000_000  # of all terrains in a file; the paper's 56 have 45 million
_BLOCK = 2**14  # deflate expands at most about 1,000 times


class Refusal(ValueError):
    """A cause, in our words, for `reading` to put after the file's name."""


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check the file's size, and turn any failure to read it into one line that names it."""
    size = path.stat().st_size
    try:
        if not path.is_file():
            raise Refusal("not a regular file")
        if size == 0:
            raise Refusal("the file is empty")
        if size > MAX_BYTES:
            raise Refusal(f"the file has {size:,} bytes, over the limit of {MAX_BYTES:,}")
        yield
    except PermissionError:
        raise
    except Refusal as error:
        raise ValueError(_one_line(f"{path}: {error}")) from None
    except Exception as error:  # on damaged input the libraries raise almost anything
        cause = str(error) or type(error).__name__
        raise ValueError(_one_line(f"{path}: truncated or damaged ({cause})")) from error


def file_type(path: Path) -> str | None:
    """One of "npz", "mat5", "mat7.3", "tiff" and "octave", by the first bytes; else None."""
    with path.open("rb") as file:
        head = file.read(128)
    if head.startswith(b"PK"):
        return "npz"
    if head[124:] in (b"\x00\x02IM", b"\x02\x00MI") or head.startswith(b"MATLAB 7.3"):
        return "mat7.3"
    if head[124:] in (b"\x00\x01IM", b"\x01\x00MI") or head.startswith(b"MATLAB"):
        return "mat5"
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return "tiff"
    if head.startswith((b"# Created by Octave", b"Octave-1-")):
        return "octave"
    return None


def check_expansion(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(f"expands to {size:,} bytes or more, over the limit of {MAX_BYTES:,}")


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise Refusal(
            f"holds {cells:,} cells or more, over the limit of {MAX_CELLS:,}; crop or resample it"
        )


def inflate(file: BinaryIO, offset: int, length: int) -> Iterator[bytes]:
    """The contents of a zlib stream, in pieces that are safe to hold."""
    inflater = zlib.decompressobj()
    file.seek(offset)
    for done in range(0, length, _BLOCK):
        yield inflater.decompress(file.read(min(_BLOCK, length - done)))
        if inflater.eof:
            return


def check_stream(file: BinaryIO, offset: int, length: int, declared: int) -> None:
    """Refuse a zlib stream that expands to more than the file declares, without keeping it."""
    for piece in inflate(file, offset, length):
        declared -= len(piece)
        if declared < 0:
            raise Refusal("damaged: compressed data expand past their declared size")


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())
