"""The five problems in dimension 15 on which the authors' optimisers were run for reference."""

import numpy as np

from suites import Problem, uav

SHIFT = 3 * np.sin(np.arange(1, 16))
FORMULAS = {
    "ellipsoid": lambda z: (10 ** (6 * np.arange(15) / 14) * z**2).sum(axis=1),
    "rastrigin": lambda z: 150 + (z**2 - 10 * np.cos(2 * np.pi * z)).sum(axis=1),
    "schwefel12": lambda z: (z.cumsum(axis=1) ** 2).sum(axis=1),
    "rosenbrock": lambda z: (100 * (z[:, 1:] + 1 - (z[:, :-1] + 1) ** 2) ** 2 + z[:, :-1] ** 2).sum(
        axis=1
    ),
}
THREATS = [
    (400, 500, 80),
    (600, 200, 70),
    (500, 350, 80),
    (350, 200, 70),
    (700, 550, 70),
    (650, 750, 80),
]

FLAT = uav.Scenario(
    terrain=np.zeros((900, 900)),
    threats=[(x, y, 100, radius) for x, y, radius in THREATS],
    start=(200, 100, 150),
    goal=(800, 800, 150),
    name="uav-flat",
)
PROBLEMS = {
    name: Problem.from_function(
        lambda X, formula=formula: formula(X - SHIFT), [-5] * 15, 5, name=name, vectorized=True
    )
    for name, formula in FORMULAS.items()
} | {"uav-flat": FLAT.problem(5)}
