"""Nelder–Mead (1965) with restarts. SciPy's variant is that of MATLAB's fminsearch."""

from numpy.random import Generator
from scipy.optimize import Bounds, minimize

from ela.optimizers._objective import Objective


def nelder_mead(f: Objective, rng: Generator) -> None:
    options = {"xatol": 1e-8, "fatol": 1e-8, "maxfev": 1000 * f.dim, "maxiter": 1000 * f.dim}
    box = Bounds(f.lower, f.upper)
    while True:
        minimize(f.at, f.uniform(rng, 1)[0], method="Nelder-Mead", bounds=box, options=options)
