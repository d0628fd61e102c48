"""pflacco's classical feature sets.

There is no ``__all__``: scripts that import ``*`` also rely on the modules that come along.
"""

# ruff: noqa: F401

import math
import time
from datetime import timedelta
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

from ela.pflacco._call import left_out as _left_out
from ela.pflacco._cells import (
    calculate_cm_angle,
    calculate_cm_conv,
    calculate_cm_grad,
    calculate_limo,
)
from ela.pflacco._classical import (
    calculate_dispersion,
    calculate_ela_distribution,
    calculate_ela_level,
    calculate_ela_meta,
    calculate_information_content,
    calculate_nbc,
    calculate_pca,
)

calculate_ela_conv = _left_out("calculate_ela_conv")
calculate_ela_curvate = _left_out("calculate_ela_curvate")
calculate_ela_local = _left_out("calculate_ela_local")
