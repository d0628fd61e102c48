"""Which features to keep (Škvorc, Eftimov & Korošec 2020)."""

import numpy as np
import pandas as pd

RATIOS = ("ela_meta.lin_simple.coef.max_by_min", "ela_meta.quad_simple.cond")
MOMENTS = ("ela_distr.skewness", "ela_distr.kurtosis")


def tamed(values: pd.DataFrame) -> pd.DataFrame:
    """Pull in the heavy tails, lest one extreme problem set a feature's scale."""
    transforms = dict.fromkeys(RATIOS, np.log) | dict.fromkeys(MOMENTS, np.arcsinh)
    return values.assign(**{k: f(values[k]) for k, f in transforms.items() if k in values})


def check_threshold(threshold: float) -> None:
    if not 0 < threshold <= 1:
        raise ValueError(f"the correlation threshold must lie in (0, 1], got {threshold}")


def prune(values: pd.DataFrame, threshold: float) -> dict[str, str]:
    """The features to drop, each with its reason."""
    check_threshold(threshold)
    dropped = {name: why for name in values if (why := _useless(name, values[name]))}
    names = [name for name in values if name not in dropped]
    # Rounded, so that between exact twins the order of the columns decides and not the last digit.
    r = values[names].corr().abs().to_numpy().round(10) - np.eye(len(names))
    while len(names) > 1 and r.max() > threshold:
        first, second = np.unravel_index(r.argmax(), r.shape)
        means = r.mean(axis=1).round(10)
        out, stays = (first, second) if means[first] > means[second] else (second, first)
        dropped[names[out]] = f"correlated with {names[stays]} (|r| = {r.max():.3f})"
        r = np.delete(np.delete(r, out, axis=0), out, axis=1)
        del names[out]
    return {name: dropped[name] for name in values if name in dropped}


def _useless(name: str, column: pd.Series) -> str | None:
    if name.startswith("pca.") and name.endswith("_x"):
        return "depends on the sample alone, not on the function"
    missing = column.index[~np.isfinite(column.to_numpy())]
    if len(missing):
        more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        return f"not finite for {missing[0]}{more}"
    if column.max() - column.min() <= 1e-12 * column.abs().max():
        return "constant"
    return None
