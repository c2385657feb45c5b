"""Annealing for large grids: swaps between neighbouring spokes, priced from coordinates.

Memory is linear in the spokes, and a trial costs O(trains + echoes). Each round splits the trains
into groups, and the echoes too. Blocks that share no group share no line, so they are annealed at
the same time, with a result that does not depend on which core takes which.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from soa_gui.core.arrays import Floats, Floats32, Ints
from soa_gui.core.jit import kernel
from soa_gui.core.jobs import on_all_cores

_NEIGHBOURS = 8
_GROUPS = 2
_SWEEPS_PER_ROUND = 2
_MOST_FAR_TRIALS = 32
_SHORT_LINE = 24
_PAIRS_PER_CALL = 30_000_000  # some 20 ms, so that a stop is soon heard
_POINTS_PER_QUERY = 20_000
_SOFTENING = np.float32(1e-14)


class _State(NamedTuple):
    """The grid, each spoke's place in it, and the coordinates along either kind of line."""

    grid: Ints
    train_of: Ints
    echo_of: Ints
    by_train: Floats32
    by_echo: Floats32
    near: NDArray[np.int32]


class NeighbourSearch:
    """A grid being annealed, and how far its cost has moved from the start."""

    def __init__(
        self,
        points: Floats,
        near: NDArray[np.int32],
        grid: Ints,
        antipodal: bool,
        rng: np.random.Generator,
    ) -> None:
        self.grid = grid.copy()
        self.change = 0.0
        self._antipodal = antipodal
        self._rng = rng
        placed = points[grid].astype(np.float32)
        train_of, echo_of = np.divmod(np.argsort(grid, axis=None), grid.shape[1])
        by_train, by_echo = (placed.transpose(axes).copy() for axes in ((0, 2, 1), (1, 2, 0)))
        self._state = _State(self.grid, train_of, echo_of, by_train, by_echo, near)

    def round(self, temperature: float) -> Iterator[float]:
        """Try the swaps within one random set of blocks; yields the fraction done."""
        trains, echoes = self.grid.shape
        train_group, echo_group = (self._rng.permutation(n) % _GROUPS for n in (trains, echoes))
        block_of = train_group[self._state.train_of] * _GROUPS + echo_group[self._state.echo_of]
        block_of = block_of.astype(np.int8)
        calls = 1 + pairs_per_round(trains, echoes) // (_GROUPS**2 * _PAIRS_PER_CALL)
        visits = [
            np.array_split(np.tile(np.flatnonzero(block_of == block), _SWEEPS_PER_ROUND), calls)
            for block in range(_GROUPS**2)
        ]
        far = _far_trials(trains, echoes)

        def anneal(task: tuple[Ints, int]) -> float:
            return _anneal(self._state, block_of, *task, far, self._antipodal, temperature)

        for done, (shift, call) in enumerate(np.ndindex(_GROUPS, calls), 1):
            blocks = (group * _GROUPS + (group + shift) % _GROUPS for group in range(_GROUPS))
            tasks = [(visits[block][call], int(self._rng.integers(2**31))) for block in blocks]
            self.change += sum(on_all_cores(anneal, tasks))
            yield done / (_GROUPS * calls)


def pairs_per_round(trains: int, echoes: int) -> int:
    """The work of a round, in pairs of spokes priced; a visit's overhead counts as 100."""
    near = _NEIGHBOURS * (trains + echoes + 100) // _GROUPS**2
    far = _far_trials(trains, echoes) * (min(trains, echoes) + 100)
    return trains * echoes * _SWEEPS_PER_ROUND * (near + far)


def find_neighbours(points: Floats, antipodal: bool) -> Iterator[NDArray[np.int32]]:
    """Each spoke's nearest others, for one batch of spokes after another."""
    from scipy.spatial import KDTree

    tree = KDTree(np.concatenate([points, -points]) if antipodal else points, balanced_tree=False)
    for start in range(0, len(points), _POINTS_PER_QUERY):
        _, found = tree.query(points[start : start + _POINTS_PER_QUERY], _NEIGHBOURS + 1)
        yield (found[:, 1:] % len(points)).astype(np.int32)


def _far_trials(trains: int, echoes: int) -> int:
    """Trials per visit with any spoke of the longer line.

    Such a swap leaves the long line as it is, so it is cheap to price, and it makes the long moves
    that the short lines of a thin grid need.
    """
    short, long = sorted((trains, echoes))
    return min(long // short, _MOST_FAR_TRIALS) if short <= _SHORT_LINE else 0


@kernel
def _anneal(
    state: _State,
    block_of: NDArray[np.int8],
    spokes: Ints,
    seed: int,
    far: int,
    antipodal: bool,
    temperature: float,
) -> float:
    """Visit spokes of one block and return the change in cost."""
    np.random.seed(seed)  # noqa: NPY002  (numba keeps this generator per thread)
    grid, train_of, echo_of, by_train, by_echo, near = state
    trains, echoes = grid.shape

    # A closure is inlined. A call would count references to arrays that both cores share.
    def rise_in(lines: Floats32, line: int, place: int, x: float, y: float, z: float) -> float:
        """What a line gains in energy when (x, y, z) replaces one of its spokes."""
        u, v, w = lines[line, 0, place], lines[line, 1, place], lines[line, 2, place]
        # The centre is as far from the old spoke as from the new, so the loop need not skip it.
        lines[line, 0, place] = lines[line, 1, place] = lines[line, 2, place] = 0
        total = np.float32(0)
        for side in range(2 if antipodal else 1):
            sign = np.float32(1 - 2 * side)
            for k in range(lines.shape[2]):
                a, b, c = (
                    sign * lines[line, 0, k],
                    sign * lines[line, 1, k],
                    sign * lines[line, 2, k],
                )
                old = np.sqrt((a - u) ** 2 + (b - v) ** 2 + (c - w) ** 2 + _SOFTENING)
                new = np.sqrt((a - x) ** 2 + (b - y) ** 2 + (c - z) ** 2 + _SOFTENING)
                total += (old - new) / (old * new)
        lines[line, 0, place], lines[line, 1, place], lines[line, 2, place] = u, v, w
        return total  # type: ignore[return-value]

    change = 0.0
    for p in spokes:
        for trial in range(near.shape[1] + far):
            t1, e1 = train_of[p], echo_of[p]
            if trial < near.shape[1]:
                q = np.int64(near[p, trial])
                if q < p:  # most pairs are listed from both ends
                    continue
            elif trains > echoes:
                q = grid[np.random.randint(trains), e1]  # noqa: NPY002
            else:
                q = grid[t1, np.random.randint(echoes)]  # noqa: NPY002
            if q == p or block_of[q] != block_of[p]:
                continue
            t2, e2 = train_of[q], echo_of[q]
            px, py, pz = by_train[t1, 0, e1], by_train[t1, 1, e1], by_train[t1, 2, e1]
            qx, qy, qz = by_train[t2, 0, e2], by_train[t2, 1, e2], by_train[t2, 2, e2]
            rise = 0.0
            if t1 != t2:
                rise += rise_in(by_train, t1, e1, qx, qy, qz) + rise_in(
                    by_train, t2, e2, px, py, pz
                )
            if e1 != e2:
                rise += rise_in(by_echo, e1, t1, qx, qy, qz) + rise_in(by_echo, e2, t2, px, py, pz)
            if rise > 0 and rise > temperature * np.random.exponential():  # noqa: NPY002
                continue
            change += rise
            grid[t1, e1], grid[t2, e2] = q, p
            train_of[p], echo_of[p], train_of[q], echo_of[q] = t2, e2, t1, e1
            for axis in range(3):
                first, second = by_train[t1, axis, e1], by_train[t2, axis, e2]
                by_train[t1, axis, e1] = by_echo[e1, axis, t1] = second
                by_train[t2, axis, e2] = by_echo[e2, axis, t2] = first
    return change
