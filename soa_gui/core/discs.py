"""Directions as soft discs under pressure: the model behind the angle refinement.

Each shell is a group of discs that may not overlap each other, and so is the pooled set. A group's
size is its discs' diameter over the best known minimum distance for that many points. Sizes are
free variables that a pressure pushes up, so nobody has to guess target angles: as the pressure
falls to zero, the sizes become the minimum angles that the points can really hold.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from soa_gui.core.arrays import Bools, Floats, Ints
from soa_gui.core.disc_kernels import Groups, Neighbours, enthalpy_and_gradient, shake
from soa_gui.core.geometry import unit
from soa_gui.core.lbfgs import descend

_PAIRS_PER_MEMBER = 24
_FLOOR_STIFFNESS = 400.0


def chord(degrees: float) -> float:
    return 2 * math.sin(math.radians(degrees) / 2)


class Discs:
    """One arrangement of discs, with its own random stream. The last group is the pooled set."""

    def __init__(
        self,
        points: Floats,
        members: Sequence[Ints],
        angles: Sequence[float],
        free: Bools,
        rng: np.random.Generator,
    ) -> None:
        self.points = np.array(points, order="C")
        self.sizes = np.full(len(members), 0.9)
        self.rng = rng
        self._velocity = np.zeros_like(self.points)
        self._counts = np.array([len(group) for group in members])
        self._groups = Groups(
            np.concatenate(members),
            np.concatenate([[0], np.cumsum(self._counts)]),
            np.array([chord(angle) for angle in angles]),
            np.array(free),
        )
        self._near = Neighbours(
            np.zeros((_PAIRS_PER_MEMBER * self._counts.sum(), 2), dtype=np.uint16),
            np.zeros(len(members) + 1, dtype=np.int64),
        )

    def shake(self, pressure: Floats, temperature: float, steps: int) -> float:
        """Let the discs jostle under a pressure per group. Returns the mean enthalpy."""
        state = self.points, self._velocity, self.sizes, self._groups, self._near
        return shake(*state, pressure * self._counts, temperature, steps, self.rng)

    def settle(self, pressure: Floats, floors: Floats) -> Iterator[float]:
        """Come to rest, pressing harder on sizes below their floors. Yields after each step."""
        n, spacing = len(self.points), self._groups.chord[-1]
        force, scale = pressure * self._counts, 1 / np.sqrt(self._counts)
        listed = np.zeros(3 * n + len(force))

        def objective(flat: Floats) -> tuple[float, Floats]:
            state = flat, scale, self._groups, self._near, listed
            return enthalpy_and_gradient(*state, force, floors, _FLOOR_STIFFNESS)

        start = np.concatenate([self.points.ravel() / spacing, self.sizes / scale])
        tolerance = 1e-7 * float(force.sum()) * math.sqrt(pressure.max())
        flat = start
        try:
            for flat, value in descend(objective, start, longest_step=0.1, tolerance=tolerance):  # noqa: B007
                yield value
        finally:
            self.points = unit(flat[: 3 * n].reshape(n, 3))
            self.sizes = flat[3 * n :] * scale
