"""Result files: replaced atomically, versioned, and with users' text kept as text."""

import io
import json
import math
import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib import NumpyVersion

from suites.common.writing import PathLike

# A spreadsheet runs a cell that starts with one of these. The quote is the escape itself.
_FORMULA = re.compile(r"^(?=\s*[=+\-@]|['\t\r])")

# From pandas 3.1 the default parser is exact, and asking for one is deprecated.
_EXACT = {"float_precision": "round_trip"} if NumpyVersion(pd.__version__) < "3.1.0" else {}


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


def csv_bytes(table: pd.DataFrame) -> bytes:
    safe = table.copy()
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = [_FORMULA.sub("'", v) if isinstance(v, str) else v for v in safe[column]]
    # With CRLF, the csv module quotes a cell that holds either character.
    return safe.to_csv(index=False, lineterminator="\r\n").encode()


def read_csv(path: Path, *, text: Collection[str]) -> pd.DataFrame:
    """The inverse of `csv_bytes`, to the last digit. `text` names the columns that hold text."""
    return pd.read_csv(
        io.BytesIO(path.read_bytes()),
        converters=dict.fromkeys(text, lambda cell: cell.removeprefix("'")),
        keep_default_na=False,
        na_values={name: [""] for name in pd.read_csv(path, nrows=0) if name not in text},
        **_EXACT,
    )


def plain(value: Any) -> Any:
    """The same data in the types of strict JSON, where null stands for NaN."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value


def json_bytes(document: Any) -> bytes:
    return (json.dumps(plain(document), indent=1, allow_nan=False) + "\n").encode()


def stamp(kind: str, version: int) -> dict[str, Any]:
    return {"format": f"uav-ela {kind}", "format_version": version}


def read_document(path: Path, kind: str, version: int) -> dict[str, Any]:
    """A JSON file that carries the `stamp` of this kind, in this version or an older one."""
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise ValueError(f"{path} is not a saved {kind}: it is damaged, or not JSON") from None
    if not isinstance(document, dict) or document.get("format") != stamp(kind, version)["format"]:
        raise ValueError(f"{path} is not a saved {kind}")
    found = document.get("format_version")
    if not isinstance(found, int | float) or not found >= 1:
        raise ValueError(f"{path} is damaged: {found!r} is not a format version")
    if found not in range(1, version + 1):
        raise ValueError(
            f"{path} has format version {found}, and this release reads up to {version}: "
            "upgrade uav-ela"
        )
    return document
