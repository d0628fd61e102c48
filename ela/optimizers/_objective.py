"""The problem as a method sees it. The contract is kept here, once for all methods."""

import numpy as np

from ela._arrays import Array
from suites import Problem

WORST = 1e150  # what a method sees of NaN and infinity: it can still subtract and add them


class BudgetSpent(Exception):
    """Ends a method's endless loop."""


class Objective:
    """Counts evaluations, stops at the budget, and remembers the best point."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self.lower, self.upper, self.dim = problem.lower, problem.upper, problem.dim
        self.width = self.upper - self.lower
        self.budget, self.used = budget, 0
        self.best, self.best_x = np.inf, self.lower + self.width / 2
        self.values = np.empty(budget)
        self._problem = problem

    @property
    def progress(self) -> float:
        return self.used / self.budget

    def uniform(self, rng: np.random.Generator, count: int) -> Array:
        return self.clip(self.lower + rng.random((count, self.dim)) * self.width)

    def clip(self, X: Array) -> Array:
        return np.fmin(np.fmax(X, self.lower), self.upper)

    def __call__(self, X: Array) -> Array:
        """The values of a generation, in one call. One that does not fit is cut short."""
        X = self.clip(X[: self.budget - self.used])  # repairs can be off by a rounding error
        values = self.values[self.used : self.used + len(X)]
        values[:] = self._problem(X)
        seen = np.fmin(values, np.inf)
        best = seen.argmin()
        self._count(len(X), seen[best], X[best])
        return np.maximum(np.minimum(seen, WORST), -WORST)

    def at(self, x: Array) -> float:
        """The value of one point that is known to lie in the box."""
        value = self.values[self.used] = self._problem(x)
        self._count(1, value, x)
        return max(value, -WORST) if value < WORST else WORST

    def _count(self, evaluations: int, value: float, x: Array) -> None:
        if value < self.best or self.used == 0:
            self.best, self.best_x = float(np.fmin(value, np.inf)), x.copy()
        self.used += evaluations
        if self.used == self.budget:
            raise BudgetSpent
