"""Files inside gzip, bzip2, xz and zip."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from ela.samples._kinds import archive_kind
from ela.samples._limits import check_bytes
from suites.common.formats import Refusal

OPENERS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
SUFFIXES = (".gz", ".bz2", ".xz", ".zip")


def inner_name(path: Path) -> Path:
    """table.csv for table.csv.gz"""
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """The file itself; or for a packed one, a temporary copy of what it holds."""
    with path.open("rb") as file:
        head = file.read(8)
    opener = next((each for mark, each in OPENERS.items() if re.match(mark, head)), None)
    if opener:
        with opener(path) as stream, _copied(stream, inner_name(path).name) as copy:
            yield copy
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and (member := _only_member(path)):
        name = PurePosixPath(member).name
        with (
            zipfile.ZipFile(path) as archive,
            archive.open(member) as stream,
            _copied(stream, name) as copy,
        ):
            yield copy
    else:
        yield path


def _only_member(path: Path) -> str | None:
    """None if the archive is a format of its own, as .xlsx and .npz are."""
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    names = [entry.filename for entry in entries]
    if archive_kind(names):
        return None
    if any(entry.flag_bits & 1 for entry in entries):
        raise Refusal("is a zip archive with a password: unpack it first")
    visible = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    if len(visible) == 1:
        return visible[0]
    if any(name.endswith(".npy") for name in visible):
        return None
    shown = ", ".join(visible[:5]) + (", …" if len(visible) > 5 else "")
    raise Refusal(f"is a zip archive of {len(visible)} files ({shown}): unpack it, and name one")


@contextmanager
def _copied(stream: Any, name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / re.sub(r"[^\w.-]", "_", name)
        with copy.open("wb") as file:
            while block := stream.read(2**20):
                file.write(block)
                check_bytes(file.tell(), "expands to at least")
        yield copy
