"""Random rotations that do not depend on the LAPACK in use."""

import numpy as np

from suites._problem import Array


def orthonormalize(matrix: Array) -> Array:
    """Orthonormalise the columns from left to right (modified Gram–Schmidt)."""
    q = np.array(matrix, order="C")
    # cumsum adds in COCO's order. BBOB f19 and f23 magnify the rounding of any other.
    for j in range(len(q)):
        column, later = q[:, j : j + 1], q[:, j + 1 :]
        column /= np.sqrt(np.cumsum(column * column)[-1])
        later -= column * np.cumsum(column * later, axis=0)[-1]
    return q
