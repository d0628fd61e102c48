"""AGSK, adaptive gaining-sharing knowledge (Mohamed et al. 2020)."""

import numpy as np
from numpy.random import Generator

from ela.optimizers._objective import Objective
from ela.optimizers._parts.gaining_sharing import GainingSharing
from ela.optimizers._parts.population import Population, linear_size

SIZE = 100


def agsk(f: Objective, rng: Generator) -> None:
    population, sharing = Population.uniform(f, rng, SIZE), GainingSharing(elite=0.05)
    # How quickly each member turns from junior to senior
    slow, quick = rng.random(SIZE), rng.integers(1, 21, SIZE)
    population.traits = np.where(rng.random(SIZE) < 0.5, slow, quick)[:, None]
    while True:
        junior_dims = np.ceil(f.dim * (1 - f.progress) ** population.traits)
        sharing.generation(f, rng, population, junior_dims)
        population.shrink(linear_size(SIZE, 12, f.progress ** (1 - f.progress)))
