"""What IOHprofiler writes beside its .dat files: a .json, or in older versions an .info."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

SUFFIXES = (".json", ".info")
PATTERNS = [f"IOHprofiler*{suffix}" for suffix in SUFFIXES]
MAX_BYTES = 10**8


@dataclass(frozen=True)
class Run:
    instance: int | None
    evaluations: int  # 0 if not recorded
    best_y: float | None  # raw_y at the best point


@dataclass(frozen=True)
class Record:
    """What is known of one .dat file."""

    data: Path
    maximized: bool
    runs: list[Run]


def data_file(path: Path) -> Path:
    """The one .dat that a log's folder or description stands for; any other path as it is."""
    if path.is_dir():
        descriptions = _descriptions(path)
        if not descriptions:
            raise ValueError(f"{path}: neither a sample file nor the folder of an IOHprofiler log")
    elif any(map(path.match, PATTERNS)) or (path.suffix.lower() in SUFFIXES and _records(path)):
        descriptions = [path]
    else:
        return path

    files = []
    for description in descriptions:
        if not (records := _records(description)):
            raise ValueError(
                f"{description}: truncated, or no description of an IOHprofiler log; name the "
                ".dat file itself"
            )
        files += [record.data for record in records]
    if len(files) > 1:
        raise ValueError(f"{path}: holds {len(files)} logs; name one, such as {files[0]}")
    return files[0]


def record_of(data: Path) -> Record | None:
    """The record of a .dat file, if its description is still in the folder above it."""
    data = data.resolve()
    records = (each for file in _descriptions(data.parent.parent) for each in _records(file))
    return next((record for record in records if record.data.resolve() == data), None)


def _descriptions(folder: Path) -> list[Path]:
    return sorted(file for pattern in PATTERNS for file in folder.glob(pattern))


def _records(path: Path) -> list[Record]:
    """Empty if the file is no description."""
    if path.stat().st_size > MAX_BYTES:
        return []
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    try:
        return (_from_info if path.suffix.lower() == ".info" else _from_json)(text, path.parent)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return []


def _from_json(text: str, folder: Path) -> list[Record]:
    try:
        described = json.loads(text)
    except ValueError:
        described = json.loads(_mended(text))
    records = []
    for scenario in described["scenarios"]:
        runs = [
            Run(run.get("instance"), run.get("evals", 0), run.get("best", {}).get("y"))
            for run in scenario.get("runs", [])
        ]
        data = folder / scenario["path"].replace("\\", "/")
        records.append(Record(data, bool(described.get("maximization")), runs))
    return records


def _mended(text: str) -> str:
    """ioh escapes nothing: drop the user's free text, and respell paths, inf and nan."""
    direction = re.search(r'"maximization": \w+,', text)
    scenarios = text[text.rindex('"scenarios":') :].replace("\\", "/")
    scenarios = re.sub(r"(?<=[ \[])-?(inf|nan)\b", "null", scenarios)
    return "{" + (direction[0] if direction else "") + scenarios


def _from_info(text: str, folder: Path) -> list[Record]:
    """A line of settings, then a line such as `data/f1.dat, 2:17|4.5`: instance:evaluation|y."""
    maximized = bool(re.search(r'maximization = "T', text))
    runs: dict[str, list[Run]] = {}
    for name, listed in re.findall(r"^([^\n=]+\.dat),(.*)$", text, re.MULTILINE):
        entries = re.findall(r"(\d+):\d+\|([^,;\s]+)", listed)
        runs.setdefault(name, []).extend(Run(int(i), 0, float(y)) for i, y in entries)
    return [Record(folder / name.replace("\\", "/"), maximized, runs[name]) for name in runs]
