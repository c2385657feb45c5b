"""Everything the evaluation says about one table."""

from dataclasses import dataclass, replace
from threading import Event

from soa_gui.core.evaluation.experiment import Experiment
from soa_gui.core.evaluation.measures import Sampling, Score, table_cautions
from soa_gui.core.evaluation.sweeps import Sweep, diffusivity_sweep, time_sweep
from soa_gui.core.jobs import Job, Progress, portion
from soa_gui.core.table import GradientTable


@dataclass(frozen=True, eq=False)
class Assessment:
    """A table's score, and its sweeps: one along Δ for each diffusivity, then one along D."""

    experiment: Experiment
    measurements: int
    score: Score
    cautions: tuple[str, ...]
    sweeps: tuple[Sweep, ...] = ()


def assess(
    table: GradientTable,
    experiment: Experiment,
    stop: Event,
    *,
    with_b0: bool = True,
    with_sweeps: bool = True,
) -> Job[Assessment]:
    """The first Progress has the Assessment without its sweeps as its preview."""
    sampling = Sampling.of_table(table, experiment.n_max, with_b0=with_b0)
    score = sampling.score(experiment)
    cautions = tuple(table_cautions(table, experiment, score, with_b0=with_b0))
    scored = Assessment(experiment, sampling.measurements, score, cautions)
    yield Progress("Scoring", 0.0, preview=scored)
    if not with_sweeps:
        return scored
    jobs = [time_sweep(sampling, experiment, each, stop) for each in experiment.diffusivities]
    jobs.append(diffusivity_sweep(sampling, experiment, stop))
    sweeps = []
    for index, job in enumerate(jobs):
        sweeps.append((yield from portion(job, index / len(jobs), (index + 1) / len(jobs))))
    return replace(scored, sweeps=tuple(sweeps))
