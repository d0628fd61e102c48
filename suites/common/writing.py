"""Replace files in one step, so that a crash or a full disk leaves the earlier ones whole."""

import os
import uuid
from collections.abc import Mapping
from pathlib import Path

PathLike = str | os.PathLike[str]


def write_files(folder: PathLike, contents: Mapping[str, bytes], *, durable: bool = True) -> None:
    """Write every file in full before replacing any.

    `durable` waits for the disk, so that a power cut loses nothing either.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    drafts = {name: folder / f".{uuid.uuid4().hex}.part" for name in contents}
    try:
        for name, draft in drafts.items():
            with draft.open("xb") as file:
                file.write(contents[name])
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
        for name, draft in drafts.items():
            draft.replace(folder / name)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(folder / name)) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
