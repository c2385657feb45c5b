"""The paper's Tables 1 and 2 and Fig. 6 recomputed, and the explorer beside its baselines.

python tests/benchmarks/partitions.py

The baselines are the published figures, the square design, and screening every partition.
"""

import subprocess
import sys
import time
from dataclasses import replace
from threading import Event

from soa_gui.core.evaluation.assessment import assess
from soa_gui.core.evaluation.candidates import Question
from soa_gui.core.evaluation.explorer import explore
from soa_gui.core.evaluation.measures import score_table
from soa_gui.core.evaluation.paper import (
    PAPER_EXPERIMENT,
    PAPER_Q_VALUES,
    ratio_ranges,
    recompute_tables,
)
from soa_gui.core.evaluation.partitions import Limits
from soa_gui.core.evaluation.screening import Screen, screen_all, screening_budget, search_locally
from soa_gui.core.evaluation.sentences import minima
from soa_gui.core.jobs import finish

SEEDS = range(5)


def timed(job):
    start = time.perf_counter()
    return finish(job), time.perf_counter() - start


def as_dealt(design):
    return replace(design, score=score_table(design.table, PAPER_EXPERIMENT))


def report_ratios(title, runs):
    print(title)
    for table, speed in ((1, "fast"), (2, "slow")):
        for index, measure in enumerate(("condition number", "A-optimal")):
            lows, highs = zip(*(ratio_ranges(run, table)[index] for run in runs), strict=True)
            print(f"  {speed}, {measure}: {min(lows):.2f} to {max(highs):.2f}")


def tables_and_figure():
    runs = [finish(recompute_tables(Event(), seed=seed)) for seed in SEEDS]
    report_ratios(f"Ours over the paper's, 18 designs × {len(SEEDS)} seeds", runs)
    single = [replace(run, candidates=tuple(map(as_dealt, run.designs))) for run in runs]
    report_ratios("The same, each design as the search dealt it", single)
    for seed, run in zip(SEEDS, runs, strict=True):
        square = run.designs[17]
        place = 1 + sum(d.score.fast.a_optimal < square.score.fast.a_optimal for d in run.designs)
        figure = finish(assess(square.table, PAPER_EXPERIMENT, Event()))
        print(
            f"  seed {seed}: square design lowest combined: {run.recommended is square}; "
            f"place {place} for fast diffusion; condition {figure.score.fast.condition_number:.1f}"
            f" at 16.32 ms. {minima(figure.sweeps[0])}"
        )
    for scheme in runs[0].candidates[18:]:
        print(f"  {scheme.name}: {scheme.score.measures}")

    start = time.perf_counter()
    command = [sys.executable, "-m", "soa_gui.cli", "evaluate", "--paper-tables"]
    subprocess.run(command, check=True, capture_output=True)
    print(f"The whole `soa evaluate --paper-tables` process: {time.perf_counter() - start:.1f} s")


def recommendations():
    print("Recommendations on the paper's setting, in steps of 1")
    for rising in (True, False):
        question = Question(PAPER_Q_VALUES, "q", Limits(81, 9, rising=rising))
        found, seconds = timed(explore(question, PAPER_EXPERIMENT, Event()))
        best, square = found.recommended.score, found.designs[0].score
        print(
            f"  rising={rising}: {question.limits.count:,} allowed, {found.screened:,} screened, "
            f"{seconds:.1f} s: {found.recommended.name}; combined {best.combined:.3g} (square "
            f"{square.combined:.3g}), fast {best.fast.a_optimal:.3g} ({square.fast.a_optimal:.3g})"
        )


def local_search_against_everything():
    limits = Limits(81, 9, step=3, least=9, most_shells=4)
    screen = Screen(PAPER_EXPERIMENT.bvalues(PAPER_Q_VALUES, "q"), 0, PAPER_EXPERIMENT)
    budget = screening_budget(limits, PAPER_EXPERIMENT)
    everything, seconds = timed(screen_all(screen, limits, Event()))
    best = min(score.combined for score in everything.values())
    print(f"Screening all {limits.count:,} partitions: {seconds:.0f} s")
    for seed in SEEDS:
        scores, seconds = timed(search_locally(screen, limits, budget, seed, Event()))
        ratio = min(score.combined for score in scores.values()) / best
        print(f"  local search, seed {seed}: {ratio:.4f} of the best, {seconds:.1f} s")


if __name__ == "__main__":
    tables_and_figure()
    recommendations()
    local_search_against_everything()
