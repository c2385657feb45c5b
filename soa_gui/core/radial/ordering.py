"""From a request to a view order."""

from dataclasses import replace
from threading import Event
from typing import get_args

import numpy as np

from soa_gui.core.arrays import Floats, Ints
from soa_gui.core.jobs import Job, Progress, portion
from soa_gui.core.radial import baselines
from soa_gui.core.radial.jumps import smooth_echo_order
from soa_gui.core.radial.request import Baseline, RadialRequest
from soa_gui.core.radial.result import ViewOrder
from soa_gui.core.radial.spokes import golden_means, uniform_spokes

BASELINES: tuple[Baseline, ...] = get_args(Baseline)

_BASELINE_GRIDS = {
    "bit-reversal": baselines.bit_reversal_grid,
    "golden-means": baselines.consecutive_grid,
    "interleaved": baselines.interleaved_grid,
}


def order_views(request: RadialRequest, stop: Event) -> Job[ViewOrder]:
    """Make a view order. Previews are Drafts, and values are cost, best and temperature."""
    yield Progress("Point set", 0.0)
    points = _spokes(request)
    if request.algorithm in BASELINES:
        return _baseline(request, points)
    share = 0.0 if min(request.trains, request.echoes) == 1 else 0.99
    grid = yield from portion(_search(points, request, stop), 0, share)
    # Shuffled trains leave an interrupted scan even.
    rng = np.random.default_rng([request.seed, 1])
    grid = rng.permutation(grid)
    if request.echo_order == "shuffled":
        grid = rng.permutation(grid, axis=1)
    elif request.echoes == 1:  # the only jumps are those from train to train
        grid = grid[(yield from portion(smooth_echo_order(points[grid.T], stop), share, 1))]
    else:
        grid = grid[:, (yield from portion(smooth_echo_order(points[grid], stop), share, 1))]
    return ViewOrder(request, points[grid], grid, stopped=stop.is_set())


def baseline_of(order: ViewOrder, method: Baseline) -> ViewOrder:
    """A baseline for the same grid, on the same spokes unless it makes its own."""
    own = None if method == "golden-means" else order.request.points
    request = replace(order.request, algorithm=method, points=own)
    shared = "golden-means" not in (method, order.request.algorithm)
    return _baseline(request, order.point_set if shared else _spokes(request))


def _spokes(request: RadialRequest) -> Floats:
    if request.points is not None:
        return request.points.directions
    build = golden_means if request.algorithm == "golden-means" else uniform_spokes
    return build(request.total, request.antipodal)


def _baseline(request: RadialRequest, points: Floats) -> ViewOrder:
    grid = _BASELINE_GRIDS[request.algorithm](request.trains, request.echoes)
    return ViewOrder(request, points[grid], grid)


def _search(points: Floats, request: RadialRequest, stop: Event) -> Job[Ints]:
    if min(request.trains, request.echoes) == 1:  # every order costs the same
        return baselines.consecutive_grid(request.trains, request.echoes)
    if request.algorithm == "fast":
        from soa_gui.core.radial.fast_search import fast_search

        return (yield from fast_search(points, request, stop))
    from soa_gui.core.radial.paper_search import paper_search

    return (yield from paper_search(points, request, stop))
