"""`pca`: how few principal components explain X, and X together with y."""

import numpy as np

from ela._arrays import Array
from ela.features._shared.axes import Axes
from ela.features._values import Values

ENOUGH = 0.9 - 1e-12  # of the variance; on a grid a share can be exactly 0.9


def principal_components(axes: Axes, width: Array, y: Array) -> Values:
    with_y = (y - y.mean()) @ axes.standardised / (y.std() * len(y))
    correlation = np.block([[axes.correlation, with_y[:, None]], [with_y, 1]])
    deviation = np.append(axes.deviation * width, y.std())

    found: Values = {}
    for columns, size in (("x", len(width)), ("init", len(width) + 1)):
        cor, scale = correlation[:size, :size], deviation[:size] / deviation[:size].max()
        for kind, matrix in (("cov", cor * np.outer(scale, scale)), ("cor", cor)):
            count, first = (f"pca.{k}.{kind}_{columns}" for k in ("expl_var", "expl_var_PC1"))
            if kind == "cor" and not axes.varies.all():
                found[count] = found[first] = "a constant variable has no correlations"
                continue
            shares = np.linalg.eigvalsh(matrix)[::-1] / np.trace(matrix)
            found[count] = float(np.argmax(shares.cumsum() >= ENOUGH) + 1) / size
            found[first] = shares[0]
    return found
