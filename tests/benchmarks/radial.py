"""Radial view orders against their targets and beside the baselines.

    python tests/benchmarks/radial.py [--seeds N] [--paper] [--largest]

Each run is a process of its own, so that its peak memory is its own. Times leave out start-up and
compiling. Exported tables are scored by ../shared/tools/score.py where that is present.
Exits with status 1 if a target is missed.
"""

import argparse
import importlib.util
import multiprocessing
import resource
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from threading import Event

import numpy as np

from soa_gui.core.jobs import finish
from soa_gui.core.radial.figures import score_orders
from soa_gui.core.radial.ordering import BASELINES, order_views
from soa_gui.core.radial.request import RadialRequest
from soa_gui.formats.radial.writers import csv_text

SCORER = Path(__file__).parents[3] / "shared" / "tools" / "score.py"


@dataclass
class Run:
    """Ratios are (mean, worst, SD), within trains and then across them."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    cost: float
    ratios: np.ndarray
    jump: float


def measure(request):
    stop = Event()  # load the kernels, by running up to the first figures
    finish(order_views(request, stop), lambda progress: progress.values and stop.set())
    start, cpu_start = time.perf_counter(), time.process_time()
    order = finish(order_views(request, Event()))
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    (score,) = finish(score_orders(order, Event(), baselines=False))
    ratios = np.array(
        [(r.mean(), r.max(), r.std()) for r in (score.train_ratios, score.echo_ratios)]
    )
    run = Run(seconds, cpu_seconds, megabytes, score.cost, ratios, score.jumps.mean())
    if SCORER.exists() and not request.antipodal and request.total <= 128_000:
        rescore(order, run)
    return run


def rescore(order, run):
    """Put the independent scorer's figures in place of ours, wherever it has them."""
    spec = importlib.util.spec_from_file_location("score", SCORER)
    spec.loader.exec_module(scorer := importlib.util.module_from_spec(spec))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "views.csv").write_text(csv_text(order))
        figures = scorer.score(path)
    assert abs(figures["phi_pr"] / run.cost - 1) < 1e-6, "the two scorers disagree"
    run.cost = figures["phi_pr"]
    for ratios, name in zip(run.ratios, ("trains", "echoes"), strict=True):
        if name in figures:
            ratios[:2] = figures[name]["mean_ratio"], figures[name]["worst_ratio"]


def report(*size, **options):
    request = RadialRequest(*size, **options)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        run = pool.apply(measure, (request,))
    name = f"{request.trains}×{request.echoes} {' '.join(map(str, options.values()))}"
    ratios = "   ".join("/".join(f"{value:.5f}" for value in line) for line in run.ratios)
    usage = f"{run.seconds:6.1f} s ({run.cpu_seconds:5.1f} s CPU) {run.megabytes:4.0f} MB"
    print(f"{name:26}{run.cost:15.3f}   {ratios} {run.jump:6.1f}° {usage}", flush=True)
    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--paper", action="store_true", help="run the paper's searches too")
    parser.add_argument("--largest", action="store_true", help="run 500,000 spokes too")
    arguments = parser.parse_args()
    print(f"Scored by {'score.py' if SCORER.exists() else 'the product itself'}")
    print(f"{'Φ_PR':>41}   {'trains: mean/worst/SD':26}{'echoes: mean/worst/SD':26} jump")

    small = [report(10, 8, seed=seed) for seed in range(arguments.seeds)]
    for algorithm in ("paper-4a", "paper-4b") if arguments.paper else ():
        report(10, 8, algorithm=algorithm)
    medium = [report(128, 100, seed=seed) for seed in range(arguments.seeds)]
    report(128, 100, effort="quick")
    report(128, 100, spokes="full")
    baselines = [report(128, 100, algorithm=method) for method in BASELINES]
    large, golden = report(1280, 100), report(1280, 100, algorithm="golden-means")
    if arguments.largest:
        report(5000, 100)

    targets = {
        "10×8: Φ_PR ≤ 466.3 within 5 s": all(r.cost <= 466.3 and r.seconds <= 5 for r in small),
        "128×100: worst ratios ≤ 1.004 and 1.0025": all(
            (r.ratios[:, 1] <= (1.004, 1.0025)).all() for r in medium
        ),
        "128×100: lower and less variable than every baseline": all(
            (r.ratios < other.ratios).all() for r in medium for other in baselines
        ),
        "128×100: within 30 s and 500 MB": all(
            r.seconds <= 30 and r.megabytes <= 500 for r in medium
        ),
        "1280×100: beats golden means both ways": (large.ratios < golden.ratios)[:, :2].all(),
        "1280×100: under 1 kB for each further spoke": (
            1e6 * (large.megabytes - medium[0].megabytes) < 1000 * (128_000 - 12_800)
        ),
    }
    for target, met in targets.items():
        print("met   " if met else "MISSED", target)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
