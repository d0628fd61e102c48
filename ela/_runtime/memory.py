"""The memory limit."""

import contextlib
from pathlib import Path

import psutil

DEFAULT_LIMIT_GB = 8


def memory_limit(gigabytes: float | None) -> float:
    """In bytes: what the user allows, else the default or this machine's memory if that is less."""
    if gigabytes is not None:
        if not gigabytes > 0:
            raise ValueError(f"the memory limit must be a positive number of GB, got {gigabytes}")
        return gigabytes * 1e9
    limit = min(DEFAULT_LIMIT_GB * 1e9, psutil.virtual_memory().total)
    with contextlib.suppress(OSError, ValueError):  # a container may allow less than its host has
        limit = min(limit, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return limit


def check_memory(need: float, gigabytes: float | None, *, work: str, remedy: str) -> None:
    limit = memory_limit(gigabytes)
    if need > limit:
        ways = ", or ".join(filter(None, [remedy, "raise the limit (--max-memory, max_memory=)"]))
        raise ValueError(
            f"{work} would need about {need / 1e9:,.1f} GB, and the limit is "
            f"{limit / 1e9:,.1f} GB: {ways}"
        )
