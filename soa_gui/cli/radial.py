"""`soa radial`: order the views of a 3D radial scan."""

import argparse
import json
import sys
from pathlib import Path
from threading import Event
from typing import get_args

from soa_gui.cli.progress import run_with_bar
from soa_gui.core.errors import InputError
from soa_gui.core.jobs import Effort
from soa_gui.core.radial.figures import Score, score_orders
from soa_gui.core.radial.ordering import order_views
from soa_gui.core.radial.request import ALGORITHM_NAMES, EchoOrder, RadialRequest, Spokes
from soa_gui.core.radial.summary import FIGURES
from soa_gui.formats.radial import writers
from soa_gui.formats.radial.point_list import read_point_list
from soa_gui.formats.safe_write import check_writable, write_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--trains", type=int, required=True, metavar="N", help="the number of echo trains")
    add("--echoes", type=int, required=True, metavar="N", help="the spokes in each train")
    add(
        "-o",
        "--output",
        type=Path,
        action="append",
        required=True,
        metavar="FILE",
        help=".csv table, .cfl for BART, .npy for mri-nufft or .soa project; may be repeated",
    )
    add("--format", choices=writers.SUFFIXES, help="the format, whatever the file's name")
    add(
        "--spokes",
        choices=get_args(Spokes),
        default="centre-out",
        help="a full spoke crosses the centre, so it equals its opposite (default: centre-out)",
    )
    add("--points", type=Path, metavar="FILE", help="order your own spokes: x y z on each line")
    add(
        "--algorithm",
        choices=ALGORITHM_NAMES,
        default="fast",
        help="a search or a baseline (default: fast)",
    )
    add("--effort", choices=get_args(Effort), default="normal", help="default: normal")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add(
        "--echo-order",
        choices=get_args(EchoOrder),
        default="smooth",
        help="number the echoes for small jumps between spokes, or not (default: smooth)",
    )
    add(
        "--matrix",
        type=int,
        default=writers.Readout.matrix,
        metavar="N",
        help="a trajectory's image width in voxels (default: %(default)s)",
    )
    add(
        "--samples",
        type=int,
        metavar="N",
        help="a trajectory's samples per spoke (default: Nyquist)",
    )
    add("--compare", action="store_true", help="print the baselines' figures too")
    add("--json", action="store_true", help="print the figures as JSON")
    add("-q", "--quiet", action="store_true", help="show no progress bar")


def run(arguments: argparse.Namespace) -> None:
    request = _request(arguments)
    readout = writers.Readout(arguments.matrix, arguments.samples)
    outputs = {path: arguments.format or writers.format_of(path) for path in arguments.output}
    for path, name in outputs.items():
        writers.trajectory_size(request, name, readout)
        for each in writers.paths_of(path, name):
            check_writable(each)
            if arguments.points and each.exists() and each.samefile(arguments.points):
                raise InputError(f"Cannot write {each}: it is the point list being read.")

    order = run_with_bar(order_views(request, Event()), quiet=arguments.quiet)
    files: dict[Path, bytes] = {}
    for path, name in outputs.items():
        files |= writers.export_files(order, path, name, readout)
    write_files(files)

    scoring = score_orders(order, Event(), baselines=arguments.compare)
    scores = run_with_bar(scoring, quiet=arguments.quiet)
    if arguments.json:
        print(json.dumps(_report(scores, list(files)), indent=2))
    else:
        print(f"{request.trains:,} trains × {request.echoes:,} echoes, {request.spokes} spokes")
        print(_table(scores))
        print(f"Wrote {', '.join(map(str, files))}")


def _request(arguments: argparse.Namespace) -> RadialRequest:
    names = ("trains", "echoes", "spokes", "algorithm", "effort", "seed", "echo_order")
    settings = {name: getattr(arguments, name) for name in names}
    request = RadialRequest(**settings)  # before a long list is read in vain
    if arguments.points is None:
        return request
    points, notes = read_point_list(arguments.points)
    request = RadialRequest(**settings, points=points)
    for note in notes:
        print(f"soa: {points.name}: {note}", file=sys.stderr)
    return request


def _report(scores: list[Score], files: list[Path]) -> dict[str, object]:
    def figures(score: Score) -> dict[str, object]:
        values = {figure.key: figure.value(score) for figure in FIGURES}
        return {"algorithm": score.order.request.algorithm, **values}

    request = scores[0].order.request
    names = ("trains", "echoes", "spokes", "effort", "seed", "echo_order")
    return {
        **{name: getattr(request, name) for name in names},
        **figures(scores[0]),
        "baselines": [figures(score) for score in scores[1:]],
        "files": [str(path) for path in files],
    }


def _table(scores: list[Score]) -> str:
    rows = [["", *(ALGORITHM_NAMES[score.order.request.algorithm] for score in scores)]]
    for figure in FIGURES:
        title = figure.title.lower() if figure.title.istitle() else figure.title
        rows.append([f"{figure.group}, {title}", *map(figure.text, scores)])
    return "\n".join(row[0].ljust(26) + "".join(c.rjust(17) for c in row[1:]) for row in rows)
