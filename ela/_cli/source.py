"""What one word of a command line stands for, once it has been opened."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import suites

if TYPE_CHECKING:
    from ela.samples import Sample


@dataclass(frozen=True)
class Source:
    word: str
    # Its problems and samples. Whatever has no dimension of its own comes in each given one.
    items: Callable[[Sequence[int]], Sequence["suites.Problem | Sample"]]
    dims: frozenset[int] = frozenset()  # of those that have their own
    flags: frozenset[str] = frozenset()  # those that act on it


def suite_label(name: str) -> str:
    """A user's name for a suite, kept apart from the built-in ones."""
    return f"{name} (yours)" if name in suites.NAMES else name
