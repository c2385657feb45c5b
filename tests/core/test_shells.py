import numpy as np
import pytest

from soa_gui.core.errors import InputError
from soa_gui.core.shells import Clustering, cluster_shells, shell_ranges


@pytest.mark.parametrize(
    ("bvals", "shells"),
    [
        ([0, 5, 10, 20, 30, 50, 100, 800], [0, 1, 2, 3, 4, 5, 6, 7]),  # IVIM
        ([5, 995, 1010, 10, 1985, 2015], [0, 1, 1, 0, 2, 2]),  # b = 0 reported as 5
        ([0, 50, 400, 800], [0, 1, 2, 3]),
        ([0.001, 0.004, 1000], [0, 0, 1]),
        ([2950, 3000, 3650, 3735], [1, 1, 2, 3]),
        ([0, 0], [0, 0]),
        ([20], [1]),
        ([], []),
    ],
)
def test_automatic_clustering(bvals, shells):
    assert cluster_shells(np.array(bvals, dtype=float)).tolist() == shells


@pytest.mark.parametrize("seed", range(10))
def test_scanner_jitter_neither_splits_nor_joins_shells(seed):
    rng = np.random.default_rng(seed)
    planned = rng.permutation(np.repeat(np.arange(5), [6, 6, 15, 15, 60]))
    bvals = np.array([0, 300, 700, 1000, 3000])[planned] + rng.choice(range(-15, 20, 5), 102)
    assert np.array_equal(cluster_shells(np.abs(bvals.astype(float))), planned)


def test_both_limits_are_adjustable():
    bvals = np.array([0, 5, 990, 1010, 1100.0])
    assert cluster_shells(bvals, Clustering(b0_threshold=0)).tolist() == [0, 1, 2, 2, 3]
    assert cluster_shells(bvals, Clustering(tolerance=10)).tolist() == [0, 0, 1, 2, 3]
    assert cluster_shells(bvals, Clustering(tolerance=90)).tolist() == [0, 0, 1, 1, 1]


def test_a_low_b_without_a_direction_is_not_a_shell():
    shell = cluster_shells(np.array([5, 20, 50.0]), directionless=np.array([True, False, False]))
    assert shell.tolist() == [0, 1, 2]


def test_ranges_leave_out_b0():
    ranges = shell_ranges(np.array([2000, 0, 990, 1020.0]), np.array([3, 0, 1, 1]))
    assert ranges == [(2, 1005, 990, 1020), (1, 2000, 2000, 2000)]


@pytest.mark.parametrize("value", [-1, float("nan"), float("inf")])
def test_impossible_limits_are_refused(value):
    with pytest.raises(InputError, match="tolerance"):
        Clustering(tolerance=value)
