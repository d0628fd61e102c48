"""What an engine is told, and how much memory it will need."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass, replace

from ela._runtime.memory import check_memory, memory_limit

# name: (degree, whether all pairs of its columns are multiplied)
MODELS = {
    "lin_simple": (1, False),
    "lin_w_interact": (1, True),
    "quad_simple": (2, False),
    "quad_w_interact": (2, True),
}


@dataclass(frozen=True)
class Options:
    engine: str = "fast"
    ic_start: int = 0
    big_regression: bool = True
    single_use: bool = False  # only one y will come, so nothing is worth preparing
    threads: int = 1
    max_memory: float | None = None


def count_terms(model: str, dim: int) -> int:
    """The number of coefficients, the intercept included."""
    degree, interactions = MODELS[model]
    columns = degree * dim
    return 1 + columns + interactions * columns * (columns - 1) // 2


def estimate_memory(points: int, dim: int, options: Options) -> float:
    """Peak bytes, from the sizes of the large arrays, on the safe side."""
    interpreter, sample = 0.4e9, 8 * points * dim
    terms = count_terms("quad_w_interact", dim)
    if options.engine == "pflacco":  # copies of the distance matrix, or of the design matrix
        return options.threads * (interpreter + max(26 * points**2, 40 * points * terms))
    models = ["lin_w_interact", *["quad_w_interact"] * options.big_regression]
    fitted = [size for model in models if (size := count_terms(model, dim)) < points]
    grams = sum(8 * size * (size + 3072 + 256 * options.threads) for size in fitted)
    per_thread = 12 * sample + 3000 * points
    return interpreter + 24 * sample + options.threads * per_thread + grams


def check_fits(points: int, dim: int, options: Options) -> None:
    """Refuse work that is too large, naming each way out that would do."""
    limit = memory_limit(options.max_memory)
    need = estimate_memory(points, dim, options)
    if need <= limit:
        return
    ways = []
    fewer = _largest(points, lambda n: estimate_memory(n, dim, options) <= limit)
    if fewer > dim:
        ways.append(f"use at most {fewer:,} points ({fewer // dim:,} per dimension)")
    if estimate_memory(points, dim, replace(options, big_regression=False)) <= limit:
        ways.append("leave out the big regression (--skip-big-regression)")
    per_dim = points / dim
    safe = _largest(dim, lambda d: estimate_memory(round(per_dim * d), d, options) <= limit)
    if safe:
        ways.append(f"go down to dimension {safe}")
    work = f"{points:,} points in dimension {dim}"
    check_memory(need, options.max_memory, work=work, remedy=", or ".join(ways))


def _largest(below: int, fits: Callable[[int], bool]) -> int:
    """A size that fits and whose successor does not; 0 if none was found."""
    return bisect(range(1, below), False, key=lambda size: not fits(size))
