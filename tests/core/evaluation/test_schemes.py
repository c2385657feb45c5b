from threading import Event

import numpy as np
import pytest

from soa_gui.core.errors import InputError
from soa_gui.core.evaluation.measures import score_table
from soa_gui.core.evaluation.paper import PAPER_EXPERIMENT, PAPER_Q_VALUES
from soa_gui.core.evaluation.schemes import dsi_scheme, reference_scheme
from soa_gui.core.jobs import finish

BVALUES = PAPER_EXPERIMENT.bvalues(PAPER_Q_VALUES, "q")


def lattice_points(table, radius_squared):
    points = table.bvecs * np.sqrt(table.bvals / table.bvals.max() * radius_squared)[:, None]
    np.testing.assert_allclose(points, points.round(), atol=1e-9)
    return {tuple(point) for point in points.round().astype(int).tolist()}


def test_the_papers_dsi_scheme_has_76_lattice_points_and_5_repeats():
    table = finish(reference_scheme("dsi", 81, BVALUES, 0, Event()))
    assert (len(table), table.b0_count, len(lattice_points(table, 9))) == (81, 6, 76)
    assert PAPER_EXPERIMENT.q_of(table.bvals.max()) == pytest.approx(227.0)
    score = score_table(table, PAPER_EXPERIMENT)
    assert score.fast.singular
    assert score.slow.a_optimal == pytest.approx(7e9, rel=0.3)


def test_a_larger_dsi_scheme_is_the_upper_half_of_dsi_studios(shared):
    theirs = np.loadtxt(shared / "data/tables/dsistudio/dsi515_b_table.txt")
    points = (theirs[:, 1:] * np.sqrt(theirs[:, :1] / theirs[:, 0].max() * 25)).round().astype(int)
    upper = {tuple(point) for point in points.tolist() if point[2] >= 0}
    assert lattice_points(dsi_scheme(len(upper), 4000), 25) == upper


@pytest.mark.parametrize("total", [6, 7, 8, 27, 28, 90, 5000])
def test_a_dsi_scheme_always_has_the_total(total):
    assert len(dsi_scheme(total, 4000)) == total


def test_the_radial_scheme_repeats_nine_directions_and_is_singular():
    table = finish(reference_scheme("radial", 81, BVALUES, 0, Event()))
    assert all(np.array_equal(table.directions(n), table.directions(1)) for n in range(2, 10))
    # The basis holds 1, q² and q⁴ times polynomials, of which nine directions see 1, 6 and 9.
    assert [each.rank for each in score_table(table, PAPER_EXPERIMENT).measures] == [16, 16]


@pytest.mark.parametrize("scheme", ["radial", "dsi"])
def test_too_small_a_total_is_refused(scheme):
    with pytest.raises(InputError, match="needs a total of"):
        finish(reference_scheme(scheme, 5, BVALUES, 0, Event()))
