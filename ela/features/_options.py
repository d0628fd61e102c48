"""What an engine is told."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from importlib.metadata import version
from typing import Literal, get_args

from ela.features._sets import chosen_sets, names_of
from ela.features._values import DEFINITIONS
from suites.common.checks import one_of

EngineName = Literal["fast", "pflacco"]
Peaks = Literal["pflacco", "flacco"]
Sets = str | Iterable[str] | None


@dataclass(frozen=True)
class Settings:
    """Every choice that changes a sample's features, and no other."""

    engine: EngineName = "fast"
    sets: Sets = None  # becomes a tuple of names
    peaks: Peaks = "pflacco"
    big_regression: bool = True
    ic_start: int = 0

    def __post_init__(self) -> None:
        one_of(self.engine, "the engine", get_args(EngineName))
        one_of(self.peaks, "the rule for peaks", get_args(Peaks))
        object.__setattr__(self, "sets", chosen_sets(self.sets))

    @property
    def names(self) -> tuple[str, ...]:
        """The features that these settings give, in order."""
        return names_of(self.sets)

    def key(self) -> dict[str, object]:
        """JSON data for a cache key: it differs whenever the features may."""
        choices = {field.name: getattr(self, field.name) for field in fields(Settings)}
        library = version("pflacco") if self.engine == "pflacco" else None
        return choices | {"definitions": DEFINITIONS, "pflacco": library}


@dataclass(frozen=True)
class Options(Settings):
    """The settings, and how the work is to be done."""

    single_use: bool = False  # only one y will come, so nothing is worth preparing
    threads: int = 1
    max_memory: float | None = None
