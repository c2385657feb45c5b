"""A score as named figures, for the window's table and the command line alike."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from soa_gui.core.arrays import Floats
from soa_gui.core.radial.figures import Score


class Figure(NamedTuple):
    """`key` is its name in JSON, `group` the heading above it, `layout` its format."""

    key: str
    group: str
    title: str
    layout: str
    tip: str
    value: Callable[[Score], float | None]

    def text(self, score: Score) -> str:
        value = self.value(score)
        if value is None:
            return "–"
        return f"{value:,.0f}" if value >= 1e6 else self.layout.format(value)


def _ratio_figures(key: str, line: str, ratios: Callable[[Score], Floats]) -> list[Figure]:
    meaning = (
        f"The energy of {line}, over that of the exact spiral of the same size\n"
        "(for full spokes, the antipodal ring set). 1 is as uniform as that; lower is better."
    )
    group = f"{key.capitalize()} energy ratio"

    def figure(name: str, layout: str, tip: str, reduce: Callable[[Floats], float]) -> Figure:
        def value(score: Score) -> float:
            return float(reduce(ratios(score)))

        return Figure(f"{key}_ratio_{name.lower()}", group, name, layout, meaning + tip, value)

    return [
        figure("Mean", "{:.5f}", "", np.mean),
        figure("Worst", "{:.5f}", "\nThis is the highest of them.", np.max),
        figure("SD", "{:.5f}", "\nThis is their standard deviation.", np.std),
    ]


def _jump_figure(name: str, reduce: Callable[[Floats], float]) -> Figure:
    def value(score: Score) -> float | None:
        return float(reduce(score.jumps)) if score.jumps.size else None

    tip = f"The {name.lower()} angle between consecutive spokes. Large jumps cause eddy currents."
    return Figure(f"jump_{name.lower()}_deg", "Jump", name, "{:.1f}°", tip, value)


FIGURES = (
    Figure(
        "phi_pr",
        "Cost",
        "Φ_PR",
        "{:,.7g}",
        "Eq. A1: the summed energy of all trains and all echoes, for unit charges on the unit\n"
        "sphere. It has no unit; lower is better.",
        lambda score: score.cost,
    ),
    *_ratio_figures("train", "the spokes of one train", lambda score: score.train_ratios),
    *_ratio_figures("echo", "one echo's spokes across all trains", lambda score: score.echo_ratios),
    _jump_figure("Mean", np.mean),
    _jump_figure("Largest", np.max),
)
