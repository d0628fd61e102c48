"""A fitted feature space."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ela._runtime.files import json_bytes, read_document, stamp
from ela._space.pruning import prune, tamed
from ela._table import feature_columns, row_names
from suites.common.checks import known, whole_number
from suites.common.warning import warn
from suites.common.writing import PathLike, write_files

FORMAT = ("feature space", 1)
MIN_PROBLEMS = 3
CONDITIONS = {"dim": "dimension", "space": "space", "samples_per_dim": "sample size per dimension"}


@dataclass(frozen=True, eq=False, repr=False)
class FeatureSpace:
    """Pruned, standardised features, fitted on one table and applied to any later one.

    Make one with `fit` or `load`.

    Attributes
    ----------
    kept : list of str
    dropped : dict
        The reason for each feature that was pruned.
    coordinates : DataFrame
        The fitted problems' standardised features, indexed by name.
    suites : Series
        The fitted problems' suites.
    loadings : DataFrame
        The weight of each kept feature in the first two principal components.
    explained_variance : ndarray
        The share of the variance along each of the two.
    settings : dict
        The options of `fit`, and the dimension, space and design of its table.

    Examples
    --------
    >>> import ela, suites
    >>> space = FeatureSpace.fit(ela.feature_table(suites.load("abs", dim=2)))
    >>> space.project(ela.feature_table([suites.get("bbob", 3, dim=2)])).shape
    (1, 2)
    """

    dropped: dict[str, str]
    suites: pd.Series
    settings: dict[str, Any]
    _values: pd.DataFrame  # every feature of the fitted problems, tamed if that was asked for
    _axes: pd.DataFrame  # for each kept feature: mean, scale, PC1, PC2

    @classmethod
    def fit(
        cls, table: pd.DataFrame, *, corr_threshold: float = 0.95, tame_tails: bool = False
    ) -> "FeatureSpace":
        """Prune and standardise the features of a table.

        Parameters
        ----------
        table : DataFrame
            From `feature_table`, or any table with a numeric column for each feature.
        corr_threshold : float
            Of two features with a higher absolute correlation, one is dropped.
        tame_tails : bool
            First take the log of the two ratios and the asinh of skewness and kurtosis, as the
            novelty test does. The paper does not.
        """
        values = _values_of(table, feature_columns(table), tame_tails)
        settings = {"corr_threshold": corr_threshold, "tame_tails": tame_tails}
        settings |= _conditions_of(table)
        usable = values.notna().any(axis=1).to_numpy()
        if usable.sum() < MIN_PROBLEMS:
            raise ValueError(
                f"a feature space needs {MIN_PROBLEMS} problems with features, got {usable.sum()}"
            )
        if not usable.all():
            names = ", ".join(map(str, values.index[~usable]))
            warn(f"left out for having no features: {names}")
        suites = pd.Series(np.asarray(table.get("suite", "user")), values.index, name="suite")
        values, suites = values[usable], suites[usable]

        dropped = prune(values, corr_threshold)
        kept = values.drop(columns=list(dropped))
        if kept.empty:
            raise ValueError("no feature is both finite for every problem and different for some")
        axes = pd.DataFrame({"mean": kept.mean(), "scale": kept.std(ddof=0)})
        axes[["PC1", "PC2"]] = _principal_axes(((kept - axes["mean"]) / axes["scale"]).to_numpy())
        return cls(dropped, suites, settings, values, axes)

    @property
    def kept(self) -> list[str]:
        return list(self._axes.index)

    @property
    def loadings(self) -> pd.DataFrame:
        return self._axes[["PC1", "PC2"]].copy()

    @cached_property
    def coordinates(self) -> pd.DataFrame:
        return self._standardised(self._values)

    @property
    def explained_variance(self) -> np.ndarray:
        return (self.project().var(ddof=0) / len(self.kept)).to_numpy()

    def correlations(self) -> pd.DataFrame:
        """Pearson's r between all features, dropped ones too, over the fitted problems."""
        return self._values.corr()

    def transform(self, table: pd.DataFrame) -> pd.DataFrame:
        """The standardised, kept features of each row, indexed by name. NaN stays NaN.

        A table of another dimension, space or sample size is refused.
        """
        present = feature_columns(table)
        self._check_conditions(_conditions_of(table))
        if missing := [name for name in self.kept if name not in present]:
            raise ValueError(f"the table lacks features of this space: {', '.join(missing)}")
        return self._standardised(_values_of(table, self.kept, self.settings["tame_tails"]))

    def project(self, table: pd.DataFrame | None = None) -> pd.DataFrame:
        """The first two principal components of a table, by default of the fitted one.

        An undefined feature counts as average.
        """
        z = self.coordinates if table is None else self.transform(table)
        # Summed column by column, so that a row's digits do not depend on the other rows.
        scores = sum(np.outer(z[k].fillna(0), self._axes.loc[k, ["PC1", "PC2"]]) for k in z)
        return pd.DataFrame(scores, z.index, ["PC1", "PC2"]).where(z.notna().any(axis=1), axis=0)

    def nearest(self, problem: str | pd.Series, *, count: int = 3) -> pd.DataFrame:
        """The `coordinates` of the fitted problems nearest to one, nearest first.

        `problem` is a fitted problem's name, or a row of `transform`.
        """
        z = self.coordinates
        if isinstance(problem, str):
            own = z.loc[known(problem, z.index, "problem")]
            z = z.drop(index=problem)
        else:
            own = problem
        order = ((z - own) ** 2).sum(axis=1).to_numpy().argsort(kind="stable")
        return z.iloc[order[: whole_number(count, "the number of neighbours", least=1)]]

    def save(self, path: PathLike) -> None:
        """Write a versioned JSON file."""
        write_files(Path(path).parent, {Path(path).name: self.to_json().encode()})

    @classmethod
    def load(cls, path: PathLike) -> "FeatureSpace":
        saved = read_document(Path(path), *FORMAT)
        try:
            names = pd.Index(saved["problems"], name="problem")
            values = pd.DataFrame(saved["values"], names, dtype=float)
            axes = pd.DataFrame(saved["axes"], saved["kept"], dtype=float)
            suites = pd.Series(saved["suites"], names, name="suite")
            space = cls(dict(saved["dropped"]), suites, dict(saved["settings"]), values, axes)
            if space.project().isna().any(axis=None) or "tame_tails" not in space.settings:
                raise ValueError("numbers are missing")
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path} is a damaged feature space: {error!r}") from None
        return space

    def __repr__(self) -> str:
        return (
            f"<FeatureSpace of {len(self.suites)} problems: {len(self.kept)} features kept, "
            f"{len(self.dropped)} dropped>"
        )

    def _repr_html_(self) -> str:
        status = pd.Series(dict.fromkeys(self.kept, "kept") | self.dropped, name="status")
        with pd.option_context("display.max_colwidth", None):
            table = status.to_frame().to_html(justify="left")
        return f"<details><summary>{repr(self)[1:-1]}</summary>{table}</details>"

    def to_json(self) -> str:
        """The text that `save` writes."""
        return json_bytes(
            stamp(*FORMAT)
            | {
                "settings": self.settings,
                "kept": self.kept,
                "dropped": self.dropped,
                "axes": self._axes.to_dict("list"),
                "problems": self.suites.index.tolist(),
                "suites": self.suites.tolist(),
                "values": self._values.to_dict("list"),
            }
        ).decode()

    def _standardised(self, values: pd.DataFrame) -> pd.DataFrame:
        z = (values[self.kept] - self._axes["mean"]) / self._axes["scale"]
        return z.where(np.isfinite(z))

    def _check_conditions(self, given: dict[str, Any]) -> None:
        own = self.settings
        for key, label in CONDITIONS.items():
            if key in own and key in given and given[key] != own[key]:
                theirs, ours = (str(side[key]).removesuffix(".0") for side in (given, own))
                raise ValueError(
                    f"the table has {label} {theirs}, but this space was fitted with {ours}"
                )
        if unknown := [label for key, label in CONDITIONS.items() if key in own.keys() - given]:
            message = f"the table does not record its {' or '.join(unknown)}; it must be the same"
            warn(message)
        if "sampler" in own and given.get("sampler", own["sampler"]) != own["sampler"]:
            message = f"features shift with the sampler: {given['sampler']}, not {own['sampler']}"
            warn(message)


def _values_of(table: pd.DataFrame, columns: list[str], tame: bool) -> pd.DataFrame:
    numbers = table[columns].to_numpy(float, na_value=np.nan, copy=True)
    values = pd.DataFrame(numbers, row_names(table), list(map(str, columns)))
    return tamed(values) if tame else values


def _conditions_of(table: pd.DataFrame) -> dict[str, Any]:
    """How a table was measured, as far as it tells."""
    conditions = dict(table.attrs.get("design", {}))
    for column in ("dim", "space"):
        found = table[column].unique().tolist() if column in table else []
        if len(found) > 1:
            raise ValueError(
                f"the table mixes {CONDITIONS[column]}s {found[0]} and {found[1]}; select one, as "
                f"in table[table[{column!r}] == {found[0]!r}]"
            )
        if found:
            conditions[column] = found[0]
    return conditions


def _principal_axes(z: np.ndarray) -> np.ndarray:
    """The first two, each with its largest entry positive, so that a picture never flips."""
    axes = np.zeros((z.shape[1], 2))
    for k, axis in enumerate(np.linalg.svd(z, full_matrices=False)[2][:2]):
        axes[:, k] = axis * np.sign(axis[np.abs(axis).round(10).argmax()])
    return axes
