"""JSON files that state their kind and format version."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def plain(value: Any) -> Any:
    """The same data in the types of strict JSON, where null stands for NaN."""
    if isinstance(value, float):  # most values are, so this comes first
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if value is pd.NA else value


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
