import numpy as np
import pandas as pd
import pytest

import ela


def test_selection_keeps_away_from_what_exists_and_from_itself():
    pool = pd.DataFrame({"ic.m0": [5.0, 30.0, 29.0, -8.0, np.nan, 18.0]}, index=list("abcdef"))
    picked = ela.select_diverse(pool, 3, existing=pd.DataFrame({"ic.m0": np.arange(10.0)}))
    assert list(picked.index) == ["b", "f", "d"]
    distances = np.array(list(picked.attrs["distances"].values()))
    np.testing.assert_allclose(distances * np.arange(10).std(), [21, 9, 8])
    with pytest.warns(match="no features: e"), pytest.raises(ValueError, match="from 1 to 5"):
        ela.select_diverse(pool, 6)
