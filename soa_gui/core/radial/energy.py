"""Eq. A1: the energy of every train and every echo, in memory linear in the spokes."""

from threading import Event

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.jit import kernel
from soa_gui.core.jobs import Job, Progress, finish, on_all_cores, portion

_PAIRS_PER_TASK = 4_000_000
_TASKS_PER_STEP = 8
# Keeps the energy of coincident spokes huge but finite.
_SOFTENING = 1e-30


def line_energies(lines: Floats, antipodal: bool) -> Floats:
    """Each line's summed pair energy, for unit vectors of shape (lines, length, 3)."""
    energies = finish(line_energies_job(lines, antipodal, Event()))
    assert energies is not None
    return energies


def grid_energies(
    directions: Floats, antipodal: bool, stop: Event
) -> Job[tuple[Floats, Floats] | None]:
    """The energy of each train and of each echo, which add up to Φ_PR; None if stopped."""
    trains, echoes, _ = directions.shape
    share = echoes / (trains + echoes)
    within = yield from portion(line_energies_job(directions, antipodal, stop), 0, share)
    by_echo = directions.swapaxes(0, 1)
    across = yield from portion(line_energies_job(by_echo, antipodal, stop), share, 1)
    return None if within is None or across is None else (within, across)


def line_energies_job(lines: Floats, antipodal: bool, stop: Event) -> Job[Floats | None]:
    """`line_energies` for lines so long that it takes a while; None if stopped."""
    count, length, _ = lines.shape
    coordinates = np.ascontiguousarray(lines.swapaxes(1, 2))
    shares = np.zeros(count * length)
    size = max(1, _PAIRS_PER_TASK // length)

    def add_up(start: int) -> None:
        _energy_with_earlier(coordinates, antipodal, start, min(start + size, len(shares)), shares)

    starts = range(0, len(shares), size)
    for first in range(0, len(starts), _TASKS_PER_STEP):
        if stop.is_set():
            return None
        if first:
            yield Progress("Energies", first / len(starts))
        on_all_cores(add_up, starts[first : first + _TASKS_PER_STEP])
    return np.asarray(shares.reshape(count, length).sum(axis=1))


@kernel
def _energy_with_earlier(
    lines: Floats, antipodal: bool, start: int, end: int, shares: Floats
) -> None:
    length = lines.shape[2]
    for spoke in range(start, end):
        line, place = spoke // length, spoke % length
        x, y, z = lines[line, 0, place], lines[line, 1, place], lines[line, 2, place]
        total = 0.0
        for side in range(2 if antipodal else 1):
            sign = 1.0 - 2.0 * side
            for k in range(place):
                dx = lines[line, 0, k] - sign * x
                dy = lines[line, 1, k] - sign * y
                dz = lines[line, 2, k] - sign * z
                total += 1.0 / np.sqrt(max(dx * dx + dy * dy + dz * dz, _SOFTENING))
        shares[spoke] = total
