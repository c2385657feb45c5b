"""A partition's typical score, free of one piece of luck in its design.

The search treats shells of equal size alike, so which of their sets of directions lands on which
b-value is chance. For small shells that moves the measures by tens of per cent.
"""

from dataclasses import replace
from statistics import median_low
from threading import Event

import numpy as np

from soa_gui.core.evaluation.experiment import Experiment
from soa_gui.core.evaluation.measures import Measures, Sampling, Score
from soa_gui.core.table import GradientTable

# Odd, so that the median rank and the median measures agree on whether the matrix is singular.
_DEALS = 101


def typical_score(table: GradientTable, experiment: Experiment, stop: Event) -> Score:
    """Each measure's median over ways of dealing equal-sized shells out to their b-values."""
    sampling = Sampling.of_table(table, experiment.n_max)
    levels, level = np.unique(sampling.b, return_inverse=True)
    sizes = np.array([np.count_nonzero(table.weighted & (table.bvals == b)) for b in levels])
    by_size = np.argsort(sizes, kind="stable")
    rng = np.random.default_rng(0)
    scored: dict[bytes, Score] = {}
    scores = []
    for _ in range(_DEALS):
        dealt = np.empty_like(levels)
        dealt[by_size] = levels[np.lexsort((rng.random(len(sizes)), sizes))]
        if (key := dealt.tobytes()) not in scored:
            scored[key] = replace(sampling, b=dealt[level]).score(experiment)
        scores.append(scored[key])
        if stop.is_set():
            break
    medians = (
        Measures(
            median_low(each.condition_number for each in deals),
            median_low(each.a_optimal for each in deals),
            median_low(each.rank for each in deals),
            experiment.coefficients,
        )
        for deals in zip(*(score.measures for score in scores), strict=True)
    )
    return Score(experiment.diffusivities, tuple(medians))
