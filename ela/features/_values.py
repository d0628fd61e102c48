"""The names of the 46 features, and what stands in for one that has no value."""

import math
from dataclasses import dataclass

DEFINITIONS = 1  # part of every cache key: raise it when a feature's value changes

DISP_PERCENTS = (2, 5, 10, 25)

SETS = {
    "ela_distr": ["skewness", "kurtosis", "number_of_peaks"],
    "ela_meta": [
        "lin_simple.adj_r2",
        "lin_simple.intercept",
        "lin_simple.coef.min",
        "lin_simple.coef.max",
        "lin_simple.coef.max_by_min",
        "lin_w_interact.adj_r2",
        "quad_simple.adj_r2",
        "quad_simple.cond",
        "quad_w_interact.adj_r2",
    ],
    "disp": [
        f"{comparison}_{statistic}_{percent:02d}"
        for comparison in ("ratio", "diff")
        for statistic in ("mean", "median")
        for percent in DISP_PERCENTS
    ],
    "nbc": [
        "nn_nb.sd_ratio",
        "nn_nb.mean_ratio",
        "nn_nb.cor",
        "dist_ratio.coeff_var",
        "nb_fitness.cor",
    ],
    "pca": [
        f"{measure}.{matrix}_{columns}"
        for measure in ("expl_var", "expl_var_PC1")
        for columns in ("x", "init")
        for matrix in ("cov", "cor")
    ],
    "ic": ["h_max", "eps_s", "eps_max", "eps_ratio", "m0"],
}

NAMES = tuple(f"{prefix}.{name}" for prefix, names in SETS.items() for name in names)

# A number, or the reason why there is none.
Value = float | str
Values = dict[str, Value]


@dataclass(frozen=True)
class Features:
    """One sample's features: NaN in `values` exactly where `undefined` gives a reason."""

    values: dict[str, float]
    undefined: dict[str, str]

    @classmethod
    def of(cls, found: Values) -> "Features":
        values, undefined = dict.fromkeys(NAMES, math.nan), {}
        for name in NAMES:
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
