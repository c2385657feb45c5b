"""`soa evaluate`: score a table, explore partitions, or recompute the paper's tables."""

import argparse
import re
from pathlib import Path
from threading import Event
from typing import Any, get_args

from soa_gui.cli import evaluate_output, table_options
from soa_gui.cli.progress import run_with_bar
from soa_gui.core.errors import InputError
from soa_gui.core.evaluation.assessment import assess
from soa_gui.core.evaluation.candidates import Question, rising_values
from soa_gui.core.evaluation.experiment import Experiment, ShellUnit
from soa_gui.core.evaluation.measures import with_shell_bvalues
from soa_gui.core.evaluation.paper import recompute_tables
from soa_gui.core.evaluation.partitions import Limits
from soa_gui.core.evaluation.schemes import Scheme, reference_scheme
from soa_gui.core.evaluation.sentences import NO_RECOMMENDATION
from soa_gui.core.jobs import Effort, finish
from soa_gui.core.request import Refinement, parse_numbers
from soa_gui.core.table import GradientTable
from soa_gui.formats.reading import read_table
from soa_gui.formats.safe_write import check_writable

_TIMINGS = {"diffusion_time", "pulse_duration"}
_EXPERIMENT = {"diffusivity", "n_max", *_TIMINGS}
_REPORT = {"json", "csv"}
_SHELLS = {"total", "bvalues", "qvalues", "b0"}
_LIMITS = {"step", "least", "most", "rising"}
_DESIGNING = {"candidates", "refine", "effort", "seed"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s FILE --diffusivity D --diffusion-time MS [options]\n"
        "       %(prog)s (--explore | --recommend) --total N (--bvalues B,B | --qvalues Q,Q)\n"
        "                    --diffusivity D,D --diffusion-time MS [options]\n"
        "       %(prog)s --scheme NAME --total N (--bvalues B,B | --qvalues Q,Q) -o FILE\n"
        "       %(prog)s --paper-tables"
    )
    # Before Python 3.14, argparse takes -2e-3 for an option and blames the wrong thing.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_mutually_exclusive_group().add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="the table or project to score")
    add("--explore", action="store_true", help="design and score candidate partitions")
    add("--recommend", action="store_true", help="name the candidate with the lowest A-optimal sum")
    add("--scheme", choices=get_args(Scheme), help="write a reference scheme of section 4.2")
    add("--paper-tables", action="store_true", help="recompute Tables 1 and 2 beside the paper's")

    add = parser.add_argument_group("tissue, timings and basis").add_argument
    add("--diffusivity", metavar="D,D", help="one or more, in mm²/s, such as 2.1e-3,2.1e-5")
    add("--diffusion-time", type=float, metavar="MS", help="Δ")
    add("--pulse-duration", type=float, metavar="MS", help="δ (default: 0)")
    add("--n-max", type=int, metavar="N", help="the basis's even order (default: 4)")
    add("--qvalues", metavar="Q,Q", help="shells in 1/mm; with FILE, in place of its own")
    add("--without-b0", action="store_true", help="leave FILE's b = 0 volumes out")
    add("--sweep", action="store_true", help="also vary Δ and D, and report the minima")

    add = parser.add_argument_group(
        "partitions of a total over --bvalues or --qvalues"
    ).add_argument
    add("--total", type=int, metavar="N", help="the directions to split")
    add("--b0", type=int, metavar="N", help="b = 0 volumes on top of the total (default: 0)")
    add("--shell-count", metavar="N[-M]", help="how many shells to use (default: any number)")
    add("--step", type=int, metavar="N", help="each count is a multiple of this (default: 1)")
    add("--least", type=int, metavar="N", help="the least on a used shell (default: 1)")
    add("--most", type=int, metavar="N", help="the most on one shell")
    add("--rising", action="store_true", help="innermost shells only, counts never falling")
    add("--candidates", type=int, metavar="N", help="how many to design in full (default: 20)")
    add("--refine", choices=get_args(Refinement), help="of each candidate (default: none)")
    add("--effort", choices=get_args(Effort), help="for each candidate (default: quick)")
    add("--seed", type=int, metavar="N", help="(default: 0)")

    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print JSON")
    add("--csv", type=Path, metavar="FILE", help="also write the table (with --sweep, the curves)")
    add("-o", "--output", type=Path, metavar="FILE", help="where --scheme writes its table")
    table_options.add_import_options(parser)
    table_options.add_output_options(parser)
    parser.set_defaults(unset=vars(parser.parse_args([])))


def run(arguments: argparse.Namespace) -> None:
    if arguments.csv is not None:
        check_writable(arguments.csv)
    if arguments.file is not None:
        _score_file(arguments)
    elif arguments.explore or arguments.recommend:
        _explore(arguments)
    elif arguments.scheme is not None:
        _write_scheme(arguments)
    elif arguments.paper_tables:
        _paper_tables(arguments)
    else:
        raise InputError("Give a FILE, or --explore, --recommend, --scheme or --paper-tables.")


def _score_file(arguments: argparse.Namespace) -> None:
    own = {"file", "qvalues", "without_b0", "sweep"} | _names(table_options.add_import_options)
    _check_options(
        arguments, "a FILE", own | _EXPERIMENT | _REPORT, "diffusivity", "diffusion_time"
    )
    experiment, csv = _experiment(arguments), arguments.csv
    reading = read_table(arguments.file, table_options.import_options(arguments))
    if csv is not None and csv.exists() and csv.samefile(arguments.file):
        raise InputError(f"--csv would overwrite {csv}, the table being scored.")
    table: GradientTable = reading.table
    if arguments.qvalues is not None:
        bvalues = experiment.bvalues(parse_numbers(arguments.qvalues, "q-value"), "q")
        table = with_shell_bvalues(table, bvalues)
    options = {"with_b0": not arguments.without_b0, "with_sweeps": arguments.sweep}
    job = assess(table, experiment, Event(), **options)
    assessment = run_with_bar(job) if arguments.sweep else finish(job)
    evaluate_output.report_assessment(table, assessment, csv, as_json=arguments.json)
    table_options.report_repairs(reading)


def _explore(arguments: argparse.Namespace) -> None:
    mode = "recommend" if arguments.recommend else "explore"
    allowed = {mode, "shell_count"} | _EXPERIMENT | _REPORT | _SHELLS | _LIMITS | _DESIGNING
    _check_options(arguments, f"--{mode}", allowed, "total", "diffusivity", "diffusion_time")
    experiment, (values, unit) = _experiment(arguments), _shells(arguments)
    chosen = _given(arguments, _LIMITS) | _shell_range(arguments.shell_count)
    limits = Limits(arguments.total, len(values), **chosen)
    designing = _given(arguments, _DESIGNING)
    question = Question(values, unit, limits, b0_count=arguments.b0 or 0, **designing)
    question.check(experiment)

    from soa_gui.core.evaluation.explorer import explore  # loads numba

    found = run_with_bar(explore(question, experiment, Event()))
    if arguments.recommend and found.recommended is None:
        raise InputError(NO_RECOMMENDATION)
    evaluate_output.report_exploration(
        found, arguments.csv, as_json=arguments.json, best_only=arguments.recommend
    )


def _write_scheme(arguments: argparse.Namespace) -> None:
    own = {"scheme", "output"} | _names(table_options.add_output_options)
    needed = ["total", "output", *["diffusion_time"] * (arguments.qvalues is not None)]
    _check_options(arguments, "--scheme", own | _SHELLS | _TIMINGS, *needed)
    table_options.check_output_options(arguments.output, arguments)
    bvalues = _experiment(arguments).bvalues(*_shells(arguments))
    job = reference_scheme(arguments.scheme, arguments.total, bvalues, arguments.b0 or 0, Event())
    table_options.write_output(finish(job), arguments.output, arguments)


def _paper_tables(arguments: argparse.Namespace) -> None:
    _check_options(arguments, "--paper-tables", {"paper_tables", "effort", "seed"} | _REPORT)
    tables = run_with_bar(recompute_tables(Event(), **_given(arguments, {"effort", "seed"})))
    evaluate_output.report_paper_tables(tables, arguments.csv, as_json=arguments.json)


def _check_options(
    arguments: argparse.Namespace, mode: str, allowed: set[str], *needed: str
) -> None:
    """An option that would do nothing is refused: the user believes that it does something."""

    def option(name: str) -> str:
        return "--" + name.removesuffix("_format").replace("_", "-")

    for name, unset in arguments.unset.items():
        if name not in allowed and getattr(arguments, name) != unset:
            raise InputError(f"{option(name)} does not apply with {mode}.")
    if missing := [option(name) for name in needed if getattr(arguments, name) is None]:
        raise InputError(f"With {mode}, give {' and '.join(missing)} too.")


def _names(add_options: Any) -> set[str]:
    parser = argparse.ArgumentParser()
    add_options(parser)
    return set(vars(parser.parse_args([])))


def _given(arguments: argparse.Namespace, names: set[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _experiment(arguments: argparse.Namespace) -> Experiment:
    settings = _given(arguments, _TIMINGS | {"n_max"})
    if arguments.diffusivity is not None:
        settings["diffusivities"] = parse_numbers(arguments.diffusivity, "diffusivity")
    return Experiment(**settings)


def _shells(arguments: argparse.Namespace) -> tuple[tuple[float, ...], ShellUnit]:
    if (arguments.bvalues is None) == (arguments.qvalues is None):
        raise InputError("Give the shells as either --bvalues or --qvalues.")
    unit: ShellUnit = "q" if arguments.bvalues is None else "b"
    return rising_values(parse_numbers(getattr(arguments, f"{unit}values"), f"{unit}-value")), unit


def _shell_range(text: str | None) -> dict[str, Any]:
    if text is None:
        return {}
    match = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text)
    if match is None:
        raise InputError(f"--shell-count takes a number or a range such as 3-5, not '{text}'.")
    return {"fewest_shells": int(match[1]), "most_shells": int(match[2] or match[1])}
