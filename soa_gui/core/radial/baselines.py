"""The orders in common use, as grids of places in a point set."""

import numpy as np

from soa_gui.core.arrays import Ints


def bit_reversed(count: int) -> Ints:
    """0 … count − 1 in bit-reversed order: that of the next power of two, less what is too big."""
    order = np.zeros(1, dtype=np.int64)
    while len(order) < count:
        order = np.concatenate([2 * order, 2 * order + 1])
    return order[order < count]


def bit_reversal_grid(trains: int, echoes: int) -> Ints:
    """Appendix B's 2D bit reversal. Its rows are echoes and its columns trains."""
    shifts = np.arange(1, echoes + 1)
    blocks = bit_reversed(trains)[(np.arange(trains)[:, None] + shifts) % trains]
    return np.asarray(blocks * echoes + bit_reversed(echoes))


def interleaved_grid(trains: int, echoes: int) -> Ints:
    """Train t plays spokes t, t + trains, t + 2·trains, …"""
    return np.arange(trains * echoes).reshape(echoes, trains).T


def consecutive_grid(trains: int, echoes: int) -> Ints:
    """Each train plays the next spokes of a sequence."""
    return np.arange(trains * echoes).reshape(trains, echoes)
