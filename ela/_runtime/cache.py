"""Finished results on disk, a small file each, so that runs can resume and share them."""

import hashlib
import json
from pathlib import Path
from typing import Any

from suites.common.warning import warn
from suites.common.writing import PathLike, write_files


class Cache:
    """Maps a JSON key to a JSON value. Without a folder, or for the key None, it holds nothing."""

    def __init__(self, folder: PathLike | None) -> None:
        self._folder = None if folder is None else Path(folder)
        self._writable = True

    def get(self, key: Any) -> Any:
        """The stored value, or None if there is none or it is damaged."""
        if (path := self._path(key)) is None:
            return None
        try:
            checksum, _, body = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        return json.loads(body) if checksum == _checksum(path, body) else None

    def put(self, key: Any, value: Any) -> None:
        if (path := self._path(key)) is None or not self._writable:
            return
        body = json.dumps(value).encode()
        entry = _checksum(path, body) + b"\n" + body
        try:
            write_files(path.parent, {path.name: entry}, durable=False)
        except OSError as error:
            self._writable = False
            message = f"cannot write to the cache {self._folder} ({error.strerror}); going on"
            warn(message)

    def _path(self, key: Any) -> Path | None:
        if self._folder is None or key is None:
            return None
        digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()
        return self._folder / digest[:2] / digest


def _checksum(path: Path, body: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + body).hexdigest().encode()
