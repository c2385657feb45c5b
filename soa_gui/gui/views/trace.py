"""A job's figures against time, drawn as they stream in."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from soa_gui.core.jobs import Progress
from soa_gui.gui.theme import theme
from soa_gui.gui.widgets.labels import label
from soa_gui.gui.widgets.plot import Plot, pen
from soa_gui.gui.worker import JobRunner

_REDRAW_MS = 120
_MOST_POINTS = 400


@dataclass(frozen=True)
class Chart:
    """One plot of a trace. `curves` maps keys of `Progress.values` to their names in the legend."""

    y_label: str
    curves: dict[str, str]
    tip: str = ""
    log: bool = False
    factor: float = 1.0


class Trace(QWidget):
    """Charts side by side, each shown once the job has sent one of its values."""

    def __init__(self, runner: JobRunner, charts: Sequence[Chart], hint: str = "") -> None:
        super().__init__()
        self.samples: dict[str, list[tuple[float, float]]] = {}
        self.plots: dict[str, Plot] = {}
        self._legends: dict[str, Any] = {}
        self._charts = charts
        self._start: float | None = None
        self._hint = label(hint or "Run to watch the search here.", "muted")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        self._layout.addWidget(self._hint)
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._timer.timeout.connect(self._redraw)
        runner.started.connect(self.clear)
        runner.progressed.connect(self.add)
        theme().changed.connect(self._redraw)

    def clear(self) -> None:
        self.samples, self._start = {}, None
        self._redraw()

    def add(self, progress: Progress) -> None:
        if not progress.values:
            return
        now = time.monotonic()
        self._start = self._start or now
        for key, value in progress.values.items():
            if math.isfinite(value):
                self.samples.setdefault(key, []).append((now - self._start, value))
        if not self._timer.isActive():
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._redraw()

    def _redraw(self) -> None:
        if not self.isVisible():
            return
        live = [chart for chart in self._charts if self.samples.keys() & chart.curves]
        self._hint.setVisible(not live)
        for chart in self._charts:
            if chart in live:
                self._draw(chart)
            if chart.y_label in self.plots:
                self.plots[chart.y_label].setVisible(chart in live)

    def _draw(self, chart: Chart) -> None:
        plot = self.plots.get(chart.y_label) or self._add_plot(chart)
        series = theme().colours.series
        heights = []
        for index, (key, curve) in enumerate(zip(chart.curves, plot.listDataItems(), strict=True)):
            samples = self.samples.get(key, [])
            kept = samples[:-1][:: 1 + len(samples) // _MOST_POINTS] + samples[-1:]
            points = np.array(kept).reshape(-1, 2)
            if chart.log:
                points = points[points[:, 1] > 0]
            colour = series[index % len(series)]
            curve.setData(points[:, 0], points[:, 1] * chart.factor, pen=pen(colour))
            heights += (points[:, 1] * chart.factor).tolist()
        if heights:
            ends = [min(heights), max(heights)]
            low, high = np.log10(ends) if chart.log else ends
            span = (high - low) or 0.01 * abs(high) or 1.0
            span = max(span, 0.1) if chart.log else span
            headroom = 0.25 if len(chart.curves) > 1 else 0.05
            plot.setYRange(low - 0.05 * span, low + (1 + headroom) * span, padding=0)
        if (legend := self._legends.get(chart.y_label)) is not None:
            names = zip(cycle(series), chart.curves.values())
            text = " ".join(f'<span style="color:{c}">━&nbsp;{name}</span>' for c, name in names)
            legend.setText(text, size=f"{0.9 * self.font().pointSizeF():.0f}pt")
            legend.resize(legend.minimumSize())

    def _add_plot(self, chart: Chart) -> Plot:
        plot = self.plots[chart.y_label] = Plot("Time (s)", chart.y_label, chart.tip)
        plot.setLogMode(y=chart.log)
        if len(chart.curves) > 1:
            # One line of text: a legend box would cover half of so small a plot.
            legend = self._legends[chart.y_label] = pg.LabelItem(justify="right")
            legend.setParentItem(plot.plotItem)
            legend.anchor((1, 0), (1, 0), offset=(-6, 0))
        for name in chart.curves.values():
            plot.plot(name=name)
        self._layout.addWidget(plot, 1)
        return plot
