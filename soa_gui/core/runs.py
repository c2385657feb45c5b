"""Splitting a design into runs, each as uniform as it can be by itself."""

from threading import Event

import numpy as np

from soa_gui.core.arrays import Floats, Ints
from soa_gui.core.catalogue import best_energy
from soa_gui.core.swap_kernels import Terms
from soa_gui.core.swaps import Board

_TEMPERATURES = (0.0, *np.geomspace(3.0, 0.3, 30), 0.0)
_TRIALS_PER_STEP = 5e5


def split_runs(
    points: Floats, shell: Ints, runs: int, rng: np.random.Generator, stop: Event
) -> Ints:
    """Each point's run, from 0. Runs, and each shell's part in them, differ by one at most.

    Runs are to a design what shells are to a point set, so the same anneal finds them. It swaps
    within shells only, and weighs S so that it sees each run's pooled and mean shell excess.
    """
    n, shells = len(points), int(shell.max()) + 1
    run = np.empty(n, dtype=np.uint16)
    run[np.argsort(shell, kind="stable")] = np.arange(n) % runs
    if runs == 1 or stop.is_set():
        return run.astype(np.int64)
    board = Board(points, tuple(np.bincount(shell).tolist()))
    trials = board.row_trials(shell.astype(np.uint16), 6, rng)
    pooled_best = best_energy(-(-n // runs))
    floor = np.array([(best_energy(size) - size / 2) / 2 for size in np.bincount(run).tolist()])
    for s in range(shells):
        members = np.flatnonzero(shell == s)
        extra = pooled_best / best_energy(-(-len(members) // runs)) / shells
        board.matrix[np.ix_(members, members)] *= 1 + extra
        for r, size in enumerate(np.bincount(run[members]).tolist()):
            floor[r] += extra * (best_energy(size) - size / 2) / 2 if size else 0.0
    trials = trials._replace(mutual=board.matrix[trials.first, trials.second])
    board.shells = Terms(np.full(runs, 2 / pooled_best, dtype=np.float32), floor)
    sweeps = max(2, round(_TRIALS_PER_STEP / max(200, len(trials.first)) / (1 + n / 500)))
    best_run, best = run.copy(), np.inf
    for relative in _TEMPERATURES:
        if stop.is_set():
            break
        temperature = relative and relative * max(best, 0.0) / n
        best = board.sweep_shells(run, trials, temperature, sweeps, rng, (best_run, best))[1]
    return best_run.astype(np.int64)
