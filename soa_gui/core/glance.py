"""The few figures that are quick enough to follow a point as it is dragged."""

from dataclasses import dataclass

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.grid import Cost, Grid, cost
from soa_gui.core.neighbours import neighbours
from soa_gui.core.quality import COINCIDENT
from soa_gui.core.request import MAX_DIRECTIONS, MAX_SHELLS
from soa_gui.core.table import GradientTable


@dataclass(frozen=True, eq=False)
class Glance:
    """Minimum angles in degrees (None without a pair), and Eq. 2 where the table has a grid."""

    shell_angle: float | None
    pooled_angle: float | None
    cost: Cost | None

    @property
    def coincident(self) -> bool:
        return self.pooled_angle is not None and self.pooled_angle < COINCIDENT

    @property
    def phi(self) -> float | None:
        """None too if two directions coincide: their row's infinite energy would pass for ideal."""
        return None if self.cost is None or self.coincident else self.cost.phi


def glance(table: GradientTable) -> Glance:
    points, shell = table.directions(), table.shell[table.weighted]
    order = np.argsort(shell, kind="stable")
    shells = np.split(points[order], np.flatnonzero(np.diff(shell[order])) + 1)
    angles = [pair[2] for pair in map(closest_pair, shells) if pair is not None]
    pooled = closest_pair(points)
    grid = Grid.of_table(table) if has_grid(table) else None
    return Glance(
        min(angles, default=None),
        None if pooled is None else pooled[2],
        None if grid is None else cost(grid),
    )


def closest_pair(points: Floats) -> tuple[int, int, float] | None:
    """The two nearest directions and the angle between them in degrees."""
    nearest, angles = neighbours(points)
    if len(angles) == 0:
        return None
    first = int(angles.argmin())
    return first, int(nearest[first]), float(angles[first])


def fits_a_grid(table: GradientTable) -> bool:
    """The table is no larger than a design can be."""
    shell = table.shell[table.weighted]
    return 0 < len(shell) <= MAX_DIRECTIONS and len(np.unique(shell)) <= MAX_SHELLS


def has_grid(table: GradientTable) -> bool:
    """Every point has a cell of its own."""
    if table.row is None or not fits_a_grid(table):
        return False
    cells = np.column_stack([table.shell, table.row])[table.weighted]
    return bool(cells.all()) and len(np.unique(cells, axis=0)) == len(cells)


def worst_lines(grid: Grid, terms: Cost) -> tuple[int, int | None]:
    """The paper's j* and q*: the least uniform shell, and the least clustered row of two or more."""
    clusters = np.flatnonzero(np.bincount(grid.row) > 1)
    row = int(clusters[terms.row_excess[clusters].argmin()]) if len(clusters) else None
    return int(terms.shell_excess.argmax()), row
