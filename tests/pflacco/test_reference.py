"""data/ holds two samples and what pflacco 1.2.2 gave for them, so these tests run without it."""

import json
from pathlib import Path

import numpy as np
import pytest

from ela.pflacco import classical_ela_features, misc_features

DATA = Path(__file__).parent / "data"
CALLS = [json.loads(line) for line in (DATA / "expected.jsonl").read_text().splitlines()]


@pytest.mark.filterwarnings("ignore:.*allow at most")
@pytest.mark.parametrize("call", CALLS, ids=lambda call: call["function"])
def test_the_values_and_their_order_are_pflaccos(call):
    sample = np.load(DATA / "samples.npz")[call["case"]]
    module = misc_features if "fitness" in call["function"] else classical_ela_features
    found = getattr(module, call["function"])(sample[:, :-1], sample[:, -1], **call["keywords"])
    expected = call["expected"]
    assert [name for name in found if name in expected] == list(expected)
    assert list(found)[-1] == next(iter(expected)).partition(".")[0] + ".costs_runtime"
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-12)
