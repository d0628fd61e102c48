"""Save a result so that its folder holds no other, and nothing of the user's is lost."""

import itertools
import os
import re
from collections.abc import Mapping
from pathlib import Path

from ela._runtime.files import manifest, unlisted
from ela._runtime.files.manifest import Manifest
from suites.common.warning import warn
from suites.common.writing import PathLike, replacing


def check_writable(folder: PathLike) -> None:
    """Fail before the work rather than after it."""
    existing = next(p for p in (Path(folder), *Path(folder).absolute().parents) if p.exists())
    if not existing.is_dir():
        raise ValueError(f"cannot write to {folder}: {existing} is not a folder")
    if not os.access(existing, os.W_OK):
        raise ValueError(f"cannot write to {folder}: no permission for {existing}")


def file_stem(name: str) -> str:
    """A user's name, made harmless as part of a file name."""
    return re.sub(r"[^\w-]+", "_", name)[:80].strip("_-") or "unnamed"


def save_result(folder: PathLike, kind: str, files: Mapping[str, bytes]) -> None:
    """Write all the files of a result, in place of the folder's earlier one.

    Only files that are known to be untouched parts of a result of the same kind are deleted.
    Anything else that is in the way, or would pass for part of this result, moves to a subfolder.
    """
    folder = Path(folder)
    files = {**files, manifest.NAME: Manifest.of(kind, files).to_bytes()}
    with replacing(folder, files):
        outdated = _outdated(folder, kind)
        in_the_way = {folder / name for name in files if os.path.lexists(folder / name)}
        to_keep = (_earlier_results(folder) | in_the_way) - outdated
        shelf = _set_aside(folder, sorted(to_keep)) if to_keep else None
    for path in outdated - in_the_way:
        path.unlink(missing_ok=True)
    if shelf:
        names = sorted(path.name for path in to_keep)
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        warn(f"not part of this result, and so moved to {shelf}: {', '.join(names[:3])}{more}")


def _outdated(folder: Path, kind: str) -> set[Path]:
    """The files of an earlier result of this kind that nobody has changed."""
    earlier = Manifest.read(folder)
    if earlier is None or earlier.kind != kind:
        return set()
    return {folder / manifest.NAME, *filter(earlier.is_unchanged, folder.iterdir())}


def _earlier_results(folder: Path) -> set[Path]:
    earlier = Manifest.read(folder)
    listed = earlier.digests if earlier else {}
    unlisted_kinds = [
        kind
        for kind, summary in unlisted.summaries_in(folder).items()
        if not (earlier and earlier.is_unchanged(summary))
    ]
    return {
        path
        for path in folder.iterdir()
        if path.name in listed or any(unlisted.looks_like_part_of(k, path) for k in unlisted_kinds)
    }


def _set_aside(folder: Path, paths: list[Path]) -> Path:
    shelves = (folder / f"earlier-{number}" for number in itertools.count(1))
    shelf = next(shelf for shelf in shelves if not os.path.lexists(shelf))
    shelf.mkdir()
    for path in paths:
        path.rename(shelf / path.name)
    return shelf
