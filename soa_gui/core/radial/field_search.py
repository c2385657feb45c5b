"""Annealing for small grids, where any two spokes may swap.

Each spoke's energy with every train and every echo is kept up to date, so a swap is priced in O(1)
and made in O(N). Near freezing few swaps are made, which is when this beats pricing from scratch.
"""

import numpy as np

from soa_gui.core.arrays import Floats, Floats32, Ints
from soa_gui.core.jit import kernel

_NOISE_SIZE = 4096
_SOFTENING = 1e-8  # keeps float32 sums meaningful when two spokes all but coincide


class FieldSearch:
    """One annealing chain, with the best grid that it has passed through."""

    def __init__(self, points: Floats, grid: Ints, antipodal: bool, rng: np.random.Generator):
        self._coordinates = np.ascontiguousarray(points.T, dtype=np.float32)
        self._antipodal = antipodal
        self._rng = rng
        self._noise = rng.exponential(size=_NOISE_SIZE + len(points)).astype(np.float32)
        self._place = np.argsort(grid, axis=None)
        self._best_place = self._place.copy()
        self._shape = grid.shape
        self.cost = self.best_cost = np.inf

    @property
    def best_grid(self) -> Ints:
        return np.argsort(self._best_place).reshape(self._shape)

    def anneal(self, temperatures: Floats) -> None:
        """Try every pair of spokes once at each temperature."""
        self.cost, self.best_cost = _anneal(
            self._coordinates,
            self._antipodal,
            self._shape[1],
            self._place,
            self._best_place,
            self.best_cost,
            temperatures.astype(np.float32),
            self._noise,
            int(self._rng.integers(2**31)),
        )


@kernel
def _energies_with(coordinates: Floats32, antipodal: bool, p: int, out: Floats32) -> None:
    x, y, z = coordinates[0, p], coordinates[1, p], coordinates[2, p]
    out[:] = 0
    for side in range(2 if antipodal else 1):
        sign = np.float32(1 - 2 * side)
        for k in range(len(out)):
            dx = coordinates[0, k] - sign * x
            dy = coordinates[1, k] - sign * y
            dz = coordinates[2, k] - sign * z
            out[k] += np.float32(1) / np.sqrt(dx * dx + dy * dy + dz * dz + np.float32(_SOFTENING))
    out[p] = 0


@kernel
def _anneal(
    coordinates: Floats32,
    antipodal: bool,
    echoes: int,
    place: Ints,
    best_place: Ints,
    best_cost: float,
    temperatures: Floats32,
    noise: Floats32,
    seed: int,
) -> tuple[float, float]:
    np.random.seed(seed)  # noqa: NPY002  (numba keeps this generator per thread)
    count = len(place)
    trains = count // echoes
    # Lines are numbered trains first. Unsigned indices spare the loops a test for negatives.
    train, echo = np.empty(count, np.uint32), np.empty(count, np.uint32)
    field = np.zeros((trains + echoes, count), np.float32)
    with_p, with_q = np.empty(count, np.float32), np.empty(count, np.float32)
    for p in range(count):
        train[p], echo[p] = place[p] // echoes, trains + place[p] % echoes
        _energies_with(coordinates, antipodal, p, with_p)
        for k in range(count):
            field[train[p], k] += with_p[k]
            field[echo[p], k] += with_p[k]
    own = np.empty(count, np.float32)
    cost = 0.0
    for p in range(count):
        own[p] = field[train[p], p] + field[echo[p], p]
        cost += own[p] / 2

    def remember() -> None:
        for k in range(count):
            best_place[k] = train[k] * echoes + echo[k] - trains

    if cost < best_cost:
        best_cost = cost
        remember()
    for temperature in temperatures:
        for p in range(1, count):
            _energies_with(coordinates, antipodal, p, with_p)
            offset = np.uint32(np.random.randint(_NOISE_SIZE))  # noqa: NPY002
            tp, ep = train[p], echo[p]
            for q in range(p):
                tq, eq = train[q], echo[q]
                rise = field[tp, q] + field[ep, q] + field[tq, p] + field[eq, p] - own[p] - own[q]
                rise -= with_p[q] * np.float32(2 * (tp != tq) + 2 * (ep != eq))
                if rise >= temperature * noise[offset + np.uint32(q)]:
                    continue
                _energies_with(coordinates, antipodal, q, with_q)
                for gains, loses in ((tp, tq), (ep, eq)):
                    if gains != loses:
                        for k in range(count):
                            field[gains, k] += with_q[k] - with_p[k]
                        for k in range(count):
                            field[loses, k] -= with_q[k] - with_p[k]
                train[p], echo[p], train[q], echo[q] = tq, eq, tp, ep
                tp, ep = tq, eq
                for k in range(count):
                    own[k] = field[train[k], k] + field[echo[k], k]
                cost += rise
                if cost < best_cost:
                    best_cost = cost
                    remember()
    for p in range(count):
        place[p] = train[p] * echoes + echo[p] - trains
    return cost, best_cost
