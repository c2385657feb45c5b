"""How good a view order is, beside the baselines (Fig. 8). numba loads on first use."""

from dataclasses import dataclass
from functools import cached_property
from threading import Event

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.jobs import Job, Progress, portion
from soa_gui.core.radial.jumps import jump_angles
from soa_gui.core.radial.ordering import BASELINES, baseline_of
from soa_gui.core.radial.result import ViewOrder
from soa_gui.core.radial.spokes import uniform_spokes


@dataclass(frozen=True, eq=False)
class Score:
    """An order's figures.

    cost: Φ_PR, Eq. A1.
    train_ratios, echo_ratios: each line's energy over that of the built-in set of its size; 1 for
        a line of one spoke.
    """

    order: ViewOrder
    cost: float
    train_ratios: Floats
    echo_ratios: Floats

    @cached_property
    def jumps(self) -> Floats:
        """Degrees between consecutive spokes; empty for a single spoke."""
        return jump_angles(self.order.directions)


def score_orders(order: ViewOrder, stop: Event, *, baselines: bool = True) -> Job[list[Score]]:
    """The order's score and then each other baseline's; if stopped, those that are done."""
    from soa_gui.core.radial.energy import grid_energies, line_energies_job

    request = order.request
    others = [method for method in BASELINES if baselines and method != request.algorithm]
    yardsticks = []
    for length in (request.echoes, request.trains):
        line = uniform_spokes(length, request.antipodal)[None]
        energy = yield from portion(line_energies_job(line, request.antipodal, stop), 0, 0)
        if energy is None:
            return []
        yardsticks.append(energy[0])
    scores: list[Score] = []
    for number, method in enumerate([None, *others]):
        start, end = number / (len(others) + 1), (number + 1) / (len(others) + 1)
        yield Progress("Energies", start)
        scored = order if method is None else baseline_of(order, method)
        job = grid_energies(scored.directions, request.antipodal, stop)
        energies = yield from portion(job, start, end)
        if energies is None:
            break
        within, across = (
            part / yardstick if yardstick else np.ones(len(part))
            for part, yardstick in zip(energies, yardsticks, strict=True)
        )
        scores.append(Score(scored, float(sum(part.sum() for part in energies)), within, across))
    return scores
