"""Lambert's azimuthal equal-area map of the half sphere z ≥ 0 onto the unit disc."""

from collections.abc import Iterator

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.geometry import unit
from soa_gui.core.voronoi import Cells

# In radians: an arc this short is as good as straight on the map.
_STEP = 0.06
_ON_THE_RIM = 1e-9


def to_disc(directions: Floats) -> Floats:
    return np.asarray(directions[:, :2] / np.sqrt(1 + directions[:, 2:]))


def from_disc(place: Floats) -> Floats:
    """The direction at a place; one outside the disc counts as on its rim."""
    place = place / max(1.0, float(np.linalg.norm(place)))
    squared = min(1.0, float(place @ place))
    return np.append(place * np.sqrt(2 - squared), 1 - squared)


def cell_outlines(cells: Cells, signs: Floats) -> Iterator[tuple[int, Floats]]:
    """For each point whose cell reaches z > 0 once its axes are multiplied by `signs`, the point
    and that part's outline on the disc."""
    for point in np.unique(cells.cell, return_index=True)[1].tolist():
        corners = cells.outline(point) * signs
        if len(corners) == 0:  # a lone point owns everything
            yield point, _rim(0.0, 2 * np.pi)
        elif np.abs(corners[:, 2]).max() <= _ON_THE_RIM:  # a half sphere: the upper or the lower
            if cells.sites[cells.cell[point], 2] * signs[2] > 0:
                yield point, _rim(0.0, 2 * np.pi)
        elif corners[:, 2].max() > _ON_THE_RIM:
            yield point, _upper_part(corners, cells.sites[cells.cell[point]] * signs)


def _upper_part(corners: Floats, site: Floats) -> Floats:
    following = np.roll(corners, -1, axis=0)
    if np.cross(corners, following).sum(axis=0) @ site < 0:
        corners, following = following[::-1], corners[::-1]
    longest = np.arccos(np.clip((corners * following).sum(axis=1).min(), -1, 1))
    share = np.linspace(0, 1, 1 + int(longest * (1 + longest) / _STEP), endpoint=False)[:, None]
    path = unit(corners[:, None] * (1 - share) + following[:, None] * share).reshape(-1, 3)
    above = path[:, 2] > _ON_THE_RIM
    if above.all():
        return to_disc(path)
    # A cell is convex, so its border rises once and sets once. It runs anticlockwise, and so does
    # the stretch of the rim that closes it.
    path = np.roll(path, -int((above & ~np.roll(above, 1)).argmax()), axis=0)
    count = int(above.sum())
    sets, rises = _crossing(path[count - 1], path[count]), _crossing(path[0], path[-1])
    turn = (rises - sets + _ON_THE_RIM) % (2 * np.pi)
    return np.vstack([to_disc(path[:count]), _rim(sets, sets + turn)])


def _crossing(above: Floats, below: Floats) -> float:
    """The azimuth at which the arc between two points meets the equator."""
    x, y, _ = above[2] * below - below[2] * above
    return float(np.arctan2(y, x))


def _rim(start: float, end: float) -> Floats:
    turn = np.linspace(start, end, 2 + int((end - start) / _STEP))
    return np.column_stack([np.cos(turn), np.sin(turn)])
