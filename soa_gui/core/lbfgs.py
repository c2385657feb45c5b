"""L-BFGS as a generator of iterates.

SciPy's cannot be paused for a snapshot, and importing it would add half a second to every run.
"""

from collections.abc import Callable, Iterator

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.jit import kernel

Objective = Callable[[Floats], tuple[float, Floats]]

_MEMORY = 8
_SUFFICIENT_DECREASE = 1e-4
_BACKTRACKS = 20
_PATIENCE = 3


def descend(
    objective: Objective, start: Floats, *, longest_step: float, tolerance: float
) -> Iterator[tuple[Floats, float]]:
    """Yield ever lower (position, value), from the start until steps gain under `tolerance`."""
    position = start
    value, gradient = objective(position)
    yield position, value
    steps, changes = np.zeros((2, _MEMORY, len(start)))
    inverse_curvature = np.zeros(_MEMORY)
    stored = small_gains = 0
    while small_gains < _PATIENCE:
        step, slope = _step(gradient, steps, changes, inverse_curvature, stored, longest_step)
        for _ in range(_BACKTRACKS):
            moved = position + step
            new_value, new_gradient = objective(moved)
            if new_value < value + _SUFFICIENT_DECREASE * slope:
                break
            step, slope = step * 0.3, slope * 0.3
        else:
            return
        stored = _remember(step, new_gradient - gradient, steps, changes, inverse_curvature, stored)
        small_gains = small_gains + 1 if value - new_value < tolerance else 0
        position, value, gradient = moved, new_value, new_gradient
        yield position, value


@kernel
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _add(target: Floats, factor: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += factor * source[i]


@kernel
def _remember(
    step: Floats, change: Floats, steps: Floats, changes: Floats, inverse: Floats, stored: int
) -> int:
    curvature = _dot(step, change)
    if curvature <= 0:
        return stored
    slot = stored % len(steps)
    for i in range(len(step)):
        steps[slot, i] = step[i]
        changes[slot, i] = change[i]
    inverse[slot] = 1 / curvature
    return stored + 1


@kernel
def _step(
    gradient: Floats, steps: Floats, changes: Floats, inverse: Floats, stored: int, longest: float
) -> tuple[Floats, float]:
    """The two-loop recursion: the next step, and the decrease that the gradient predicts for it."""
    memory = len(steps)
    step = np.zeros(len(gradient))
    _add(step, -1.0, gradient)
    shares = np.zeros(memory)
    oldest = max(0, stored - memory)
    for age in range(stored - 1, oldest - 1, -1):
        slot = age % memory
        shares[slot] = inverse[slot] * _dot(steps[slot], step)
        _add(step, -shares[slot], changes[slot])
    if stored:
        slot = (stored - 1) % memory
        scale = 1 / (inverse[slot] * _dot(changes[slot], changes[slot]))
        for i in range(len(step)):
            step[i] *= scale
    for age in range(oldest, stored):
        slot = age % memory
        _add(step, shares[slot] - inverse[slot] * _dot(changes[slot], step), steps[slot])
    largest = 1e-300
    for i in range(len(step)):
        largest = max(largest, abs(step[i]))
    if largest > longest or not stored:
        for i in range(len(step)):
            step[i] *= longest / largest
    return step, _dot(step, gradient)
