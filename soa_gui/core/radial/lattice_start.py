"""A starting grid whose trains and echoes are all nearly uniform already.

Map the sphere, area for area, onto a square of height and azimuth that wraps round. Take one good
lattice with a point per train and another with a point per echo, and aim spoke (t, e) at the sum of
their points. Every train is then a shifted copy of one lattice, and every echo of the other. Each
aim finally takes a nearby spoke of the real point set.

Annealing from a random grid freezes well above this: every spoke has to suit two lines at once.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from soa_gui.core.arrays import Floats, Ints
from soa_gui.core.geometry import upper_half
from soa_gui.core.radial.energy import line_energies
from soa_gui.core.radial.spokes import from_heights

_SHORTLIST = 24
_PAIRED = 8
_SHIFTS = 8
_LONGEST_SCORED = 1000
_MOST_STRIDES = 2000


def lattice_grids(
    points: Floats, trains: int, echoes: int, antipodal: bool, rng: np.random.Generator
) -> Iterator[Ints]:
    """Grids of places in `points`, each nearer to the aims than the one before."""
    train_stride, echo_stride = _best_strides(trains, echoes, antipodal)
    aims = _lattice(trains, train_stride)[:, None] + _lattice(echoes, echo_stride)
    # Half a step in height keeps the aims off the poles; the turn makes seeds differ.
    aims += (0.5 / math.lcm(trains, echoes), rng.random())
    # Parts aims that coincide, as some do when the two sizes share a factor.
    aims += rng.normal(0, 1e-3 / (trains * echoes), aims.shape)
    spokes = upper_half(points) if antipodal else points
    for chosen in _matches(_on_sphere(aims.reshape(-1, 2), antipodal), spokes):
        yield chosen.reshape(trains, echoes)


def _lattice(count: int, stride: int) -> Floats:
    steps = np.arange(count)
    return np.column_stack([steps, steps * stride % count]) / count


def _on_sphere(square: Floats, antipodal: bool) -> Floats:
    height = square[..., 0] % 1
    return from_heights(height if antipodal else 2 * height - 1, 2 * np.pi * square[..., 1])


def _best_strides(trains: int, echoes: int, antipodal: bool) -> tuple[int, int]:
    """The pair of lattices that is best in itself and whose sums cover the sphere evenly."""

    def expected_energy(pair: tuple[tuple[int, float], tuple[int, float]]) -> float:
        (train_stride, echo_energy), (echo_stride, train_energy) = pair
        gap = _mean_gap_squared(trains, train_stride, echoes, echo_stride)
        # Moving an aim by d to reach a real spoke costs about this stiffness times d².
        stiffness: float = 0.05 * (trains**1.5 + echoes**1.5) * (2**1.5 if antipodal else 1)
        return echoes * echo_energy + trains * train_energy + trains * echoes * stiffness * gap

    pairs = product(_good_strides(trains, antipodal), _good_strides(echoes, antipodal))
    (train_stride, _), (echo_stride, _) = min(pairs, key=expected_energy)
    return train_stride, echo_stride


def _good_strides(count: int, antipodal: bool) -> list[tuple[int, float]]:
    """The best strides for a lattice of this size, each with its mean energy over shifts."""
    middle = round(0.382 * count)  # near the golden section, where good strides crowd
    strides = range(max(1, middle - _MOST_STRIDES), min(count // 2, middle + _MOST_STRIDES) + 1)
    shortlist = sorted(strides, key=lambda stride: _roughness(count, stride))[:_SHORTLIST] or [0]
    if count > _LONGEST_SCORED:
        scored = [(stride, 0.0) for stride in shortlist]
    else:
        shifts = np.outer(np.arange(_SHIFTS) + 0.5, (1 / (_SHIFTS * count), 0))[:, None]
        copies = (_on_sphere(_lattice(count, stride) + shifts, antipodal) for stride in shortlist)
        energies = [float(line_energies(lines, antipodal).mean()) for lines in copies]
        scored = sorted(zip(shortlist, energies, strict=True), key=lambda entry: entry[1])
    best = scored[:_PAIRED]
    return best + [(count - stride, energy) for stride, energy in best]  # and their mirror images


def _roughness(count: int, stride: int) -> int:
    """Small when stride/count has small partial quotients, as the golden section has.

    Such a lattice stays even however it is stretched, and the map onto the sphere stretches it
    differently at each latitude.
    """
    total = 0
    while stride:
        total += (count // stride) ** 2
        count, stride = stride, count % stride
    return total + (count - 1) ** 2


def _mean_gap_squared(trains: int, train_stride: int, echoes: int, echo_stride: int) -> float:
    """The mean squared distance from a direction to the nearest sum of the two lattices."""
    total = trains * echoes
    # Euclid's algorithm on the generators, in units of 1/total, leaves a basis of all the sums.
    first, second = (echoes, echoes * train_stride), (trains, trains * echo_stride)
    while second[0]:
        times = first[0] // second[0]
        first, second = second, (first[0] - times * second[0], first[1] - times * second[1])
    basis = (first, (0, math.gcd(second[1], total)))
    gaps = []
    for radius in (0.5, 0.75, 0.9, 1.0):  # of circles of latitude
        u, v = (complex(2 * z / radius, 2 * math.pi * turn * radius) / total for z, turn in basis)
        while abs(v := v - round((v / u).real) * u) < abs(u):
            u, v = v, u
        gaps.append((abs(u) ** 2 + abs(v) ** 2) / 12)
    return sum(gaps) / len(gaps)


def _matches(aims: Floats, spokes: Floats) -> Iterator[Ints]:
    """For each aim a nearby spoke of its own, by halving both sets alike, over and over.

    This takes O(N log² N), and follows the density of a set that is not uniform.
    """
    count = len(aims)
    aim_order, spoke_order = np.arange(count), np.arange(count)
    starts = np.zeros(1, dtype=np.int64)
    while len(starts) < count:
        sizes = np.diff(starts, append=count)
        cell = np.repeat(np.arange(len(starts)), sizes)
        inside = spokes[spoke_order]
        widths = np.maximum.reduceat(inside, starts) - np.minimum.reduceat(inside, starts)
        axis = widths.argmax(axis=1)[cell]
        aim_order = aim_order[np.argsort(4.0 * cell + aims[aim_order, axis])]
        spoke_order = spoke_order[np.argsort(4.0 * cell + spokes[spoke_order, axis])]
        starts = np.sort(np.concatenate([starts, (starts + sizes // 2)[sizes > 1]]))
        chosen = np.empty(count, dtype=np.int64)
        chosen[aim_order] = spoke_order
        yield chosen
