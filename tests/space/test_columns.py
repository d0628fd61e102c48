import warnings

import numpy as np
import pandas as pd
import pytest

import ela

FEATURES = ["ela_distr.skewness", "ic.h_max", "ic.eps_s", "ela_meta.quad_simple.cond"]
NO_FEATURES = ["fid", "iid", "rep", "Function", "instance_id", "seed", "design_id", "Unnamed: 0"]
NO_FEATURES += ["ic.costs_runtime", "ela_meta.costs_fun_evals", "costs_runtime"]


def table_of(columns):
    return pd.DataFrame(np.random.default_rng(0).random((len(columns), 32)).T, columns=columns)


def quiet_fit(table, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return ela.FeatureSpace.fit(table, **options)


def test_labels_and_timings_move_no_problem():
    table = table_of(FEATURES + NO_FEATURES).assign(**{"function.name": "sphere"})
    assert quiet_fit(table).coordinates.equals(quiet_fit(table[FEATURES]).coordinates)


def test_an_unknown_column_that_is_used_is_named():
    table = table_of([*FEATURES, "ela_conv.conv_prob", "ERT", "my.feature"])
    with pytest.warns(ela.ElaWarning, match="count as features: ERT, my.feature; remove"):
        fitted = ela.FeatureSpace.fit(table)
    assert "ERT, my.feature" in fitted.doubts[0]
    assert fitted.kept == list(table)


def test_single_features_are_picked_by_any_spelling():
    table = table_of([*FEATURES, "ERT", "fid"])
    assert quiet_fit(table, features=["ERT", "ic.h.max"]).kept == ["ERT", "ic.h_max"]
    assert quiet_fit(table, features="ic.eps_s").kept == ["ic.eps_s"]
    with pytest.raises(ValueError, match=r"no feature 'ic\.h_min'; did you mean ic\.h_max"):
        quiet_fit(table, features=["ic.h_min"])
    with pytest.raises(ValueError, match=r"lacks nbc\.nn_nb\.cor, of the set nbc"):
        quiet_fit(table, features=["nbc.nn_nb.cor"])


def test_a_space_takes_tables_in_either_spelling():
    ours = table_of(FEATURES)
    theirs = ours.rename(columns=lambda name: name.replace("_", "."))
    from_ours, from_theirs = (quiet_fit(table, tame_tails=True) for table in (ours, theirs))
    assert from_theirs.kept == list(theirs)
    np.testing.assert_array_equal(from_theirs.transform(ours), from_ours.coordinates)
    np.testing.assert_array_equal(from_ours.transform(theirs), from_ours.coordinates)
    with pytest.raises(ValueError, match=r"ic\.h_max and ic\.h\.max are the same feature"):
        quiet_fit(ours.assign(**{"ic.h.max": 1.0}))


def test_pflaccos_none_is_missing_and_text_is_an_error():
    table = table_of(FEATURES)
    assert quiet_fit(table.assign(**{"limo.cor": None})).dropped == {
        "limo.cor": "not finite for 0 and 31 more"
    }
    with pytest.raises(ValueError, match=r"ic\.m0 holds something other than numbers"):
        quiet_fit(table.assign(**{"ic.m0": "0,5"}))
