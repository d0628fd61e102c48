import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from ela.features._shared import lanes, scan
from ela.features._shared.lanes import (
    add_product,
    add_up,
    each,
    first_of,
    less,
    load,
    only,
    root,
    size_of,
    store,
)
from ela.features._shared.selection import kth_and_next


def test_lanes_do_in_a_kernel_what_their_python_says():
    def everything(values, out):
        a, b = load(values, 1), load(values, 9)
        chosen = less(b, a)
        store(out, 2, only(chosen, root(add_product(a * b + each(9.0), a - b, a))))
        return chosen, size_of(chosen), first_of(chosen), add_up(a)

    values = np.random.default_rng(3).integers(4, size=17).astype(float)
    plain, compiled = np.zeros(11), np.zeros(11)
    assert lanes.kernel(everything)(values, compiled) == everything(values, plain)
    assert plain.any()
    np.testing.assert_array_equal(compiled, plain)


@pytest.mark.parametrize("k", [1, 2, 50, 99, 100])
@pytest.mark.parametrize("levels", [1, 3, 10**9])
def test_selection_agrees_with_sorting(levels, k):
    squares = (np.random.default_rng(k).integers(levels, size=100) / levels) ** 40
    expected = np.sort(squares)[k - 1 : k + 1].tolist()
    assert list(kth_and_next(squares, k))[: len(expected)] == expected


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("n", "dim"), [(2, 1), (5, 9), (8, 2), (33, 17), (1031, 3)])
def test_a_scan_meets_each_pair_once_whatever_is_left_over_of_panels_and_tiles(n, dim, threads):
    points = np.random.default_rng(n).integers(6, size=(n, dim)).astype(float)
    listed, squares = min(4, n - 1), pdist(points, "sqeuclidean")
    found = scan.scan_pairs(points, 3.0, 6.0, listed=listed, threads=threads)
    inside = (squares > 3) & (squares < 6)
    kinds = [squares == 0, squares < 3, squares == 3, inside, squares == 6]
    counts = [found.zeros, found.below, found.at_low, found.inside, found.at_high]
    assert counts == [kind.sum() for kind in kinds]
    assert found.total == pytest.approx(np.sqrt(squares).sum(), rel=1e-13)
    itself_first = squareform(squares) - np.eye(n)
    expected = np.argsort(itself_first, axis=1, kind="stable")[:, 1 : listed + 1]
    np.testing.assert_array_equal(found.neighbours, expected)
