"""What a feature is: its plain words, and its value or the reason why it has none."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

DEFINITIONS = 2  # part of every cache key: raise it when a feature's value changes

# A number, or the reason why there is none.
Value = float | str
Values = dict[str, Value]


@dataclass(frozen=True)
class Feature:
    """A feature in plain words. `high` and `low` read on with " than on any benchmark"."""

    meaning: str
    high: str
    low: str


@dataclass(frozen=True)
class Features:
    """One sample's features: NaN in `values` exactly where `undefined` gives a reason."""

    values: dict[str, float]
    undefined: dict[str, str]

    @classmethod
    def of(cls, found: Values, names: Iterable[str]) -> "Features":
        values, undefined = dict.fromkeys(names, math.nan), {}
        for name in values:
            value = found[name]
            if isinstance(value, str):
                undefined[name] = value
            elif math.isfinite(value):
                values[name] = float(value)
            else:
                undefined[name] = f"its formula gives {value} on this sample"
        return cls(values, undefined)


def describe_undefined(undefined: dict[str, str]) -> list[str]:
    """A line per reason, naming the features that it applies to."""
    names: dict[str, list[str]] = {}
    for name, reason in undefined.items():
        names.setdefault(reason, []).append(name)
    return [f"{', '.join(group)} undefined: {reason}" for reason, group in names.items()]
