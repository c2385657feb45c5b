"""The condition number against diffusion time (Fig. 6) and against diffusivity."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event
from typing import Literal

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.evaluation.experiment import Experiment
from soa_gui.core.evaluation.measures import Measures, Sampling
from soa_gui.core.jobs import Job, Progress

Variable = Literal["time", "diffusivity"]

_SAMPLES = 160
_NARROWING_STEPS = 14
# A dip counts once the curve climbs this much on both sides: singular values cross in many kinks.
_LEAST_DEPTH = 1.01
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Minimum:
    position: float
    condition_number: float


@dataclass(frozen=True, eq=False)
class Sweep:
    """Measures along Δ in ms at one diffusivity, or along D in mm²/s (`diffusivity` is None)."""

    variable: Variable
    diffusivity: float | None
    positions: Floats
    measures: tuple[Measures, ...]
    minima: tuple[Minimum, ...]

    @property
    def condition_numbers(self) -> Floats:
        return np.array([measures.condition_number for measures in self.measures])


def time_sweep(
    sampling: Sampling, experiment: Experiment, diffusivity: float, stop: Event
) -> Job[Sweep]:
    """Vary Δ with the q-values held, as Fig. 6 does. With b held, D·b fixes the matrix instead."""
    q = experiment.q_of(sampling.b)
    now = experiment.diffusion_time

    def measure(time: float) -> Measures:
        return sampling.measure(q, experiment.u(diffusivity * time / now), experiment.n_max)

    shortest = max(experiment.pulse_duration, min(0.5, now / 4))
    sweep = yield from _sweep("time", measure, shortest, max(200.0, 4 * now), stop)
    return replace(sweep, diffusivity=diffusivity)


def diffusivity_sweep(sampling: Sampling, experiment: Experiment, stop: Event) -> Job[Sweep]:
    q = experiment.q_of(sampling.b)

    def measure(diffusivity: float) -> Measures:
        return sampling.measure(q, experiment.u(diffusivity), experiment.n_max)

    lowest = min(1e-5, min(experiment.diffusivities) / 2)
    highest = max(5e-3, max(experiment.diffusivities) * 2)
    return (yield from _sweep("diffusivity", measure, lowest, highest, stop))


def _sweep(
    variable: Variable, measure: Callable[[float], Measures], low: float, high: float, stop: Event
) -> Job[Sweep]:
    stage = "Varying the diffusion time" if variable == "time" else "Varying the diffusivity"
    positions = np.geomspace(low, high, _SAMPLES)
    measures: list[Measures] = []
    for position in positions.tolist():
        if stop.is_set():
            break
        measures.append(measure(position))
        if len(measures) % 16 == 0:
            yield Progress(stage, len(measures) / _SAMPLES)
    curve = [each.condition_number for each in measures]
    minima = tuple(
        _narrowed(measure, *positions[index - 1 : index + 2].tolist())
        for index in _dips(curve)
        if not stop.is_set()
    )
    return Sweep(variable, None, positions[: len(measures)], tuple(measures), minima)


def _dips(curve: list[float]) -> list[int]:
    """The samples from which the curve climbs clearly, both ways, before it falls lower."""

    def climbs(level: float, onward: list[float]) -> bool:
        for value in onward:
            if value < level:
                return False
            if value > level * _LEAST_DEPTH:
                return math.isfinite(value)
        return False

    return [
        index
        for index, level in enumerate(curve)
        if climbs(level, curve[:index][::-1]) and climbs(level, curve[index + 1 :])
    ]


def _narrowed(
    measure: Callable[[float], Measures], low: float, best: float, high: float
) -> Minimum:
    """Golden-section search of a bracket. Minima are often kinks, which would fool a parabola."""
    least = measure(best).condition_number
    for _ in range(_NARROWING_STEPS):
        far = high if high - best > best - low else low
        trial = best + (1 - _GOLDEN) * (far - best)
        if (value := measure(trial).condition_number) < least:
            best, trial, least = trial, best, value
        low, high = (low, trial) if trial > best else (trial, high)
    return Minimum(best, least)
