"""Replace files in one step, so that a crash or a full disk leaves the earlier ones whole."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


def write_files(folder: PathLike, contents: Mapping[str, bytes], *, durable: bool = True) -> None:
    """Write every file in full before replacing any.

    `durable` waits for the disk, so that a power cut loses nothing either.
    """
    with replacing(Path(folder), contents, durable=durable):
        pass


@contextmanager
def replacing(
    folder: Path, contents: Mapping[str, bytes], *, durable: bool = True
) -> Iterator[None]:
    """Write drafts on entering, and give them their names on leaving."""
    folder.mkdir(parents=True, exist_ok=True)
    drafts = {name: folder / f".{uuid.uuid4().hex}.part" for name in contents}
    try:
        for name, draft in drafts.items():
            with _naming(folder / name), draft.open("xb") as file:
                file.write(contents[name])
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
        yield
        for name, draft in drafts.items():
            with _naming(folder / name):
                draft.replace(folder / name)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Errors name the user's file, not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
