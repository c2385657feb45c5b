"""A pyqtgraph plot in the theme's colours. Importing this loads pyqtgraph."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from soa_gui.gui.theme import theme

pg.setConfigOptions(antialias=True)


def pen(colour: str, width: float = 1.5, *, dashed: bool = False) -> Any:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(colour, width=width * theme().scale, style=style)


class _Axis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """Large values in full where they lie close: to six digits, they would all read alike."""
        if not self.logMode and values and spacing >= 1 and abs(values[0]) > 1000 * spacing:
            return [f"{value * scale:,.0f}" for value in values]
        return list(super().tickStrings(values, scale, spacing))


class Plot(pg.PlotWidget):
    """Axes, labels and legend follow the theme; redraw curves on `theme().changed` yourself."""

    def __init__(self, x_label: str = "", y_label: str = "", tip: str = "") -> None:
        super().__init__(axisItems={"left": _Axis("left")}, enableMenu=False)
        self._axis_labels = {"bottom": x_label, "left": y_label}
        self.setToolTip(tip)
        self.setAccessibleName(y_label)
        self.setAntialiasing(True)
        self.setMouseEnabled(x=False, y=False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 6, 10, 2)
        self._restyle()
        theme().changed.connect(self._restyle)

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._axis_labels = {"bottom": x_label, "left": y_label}
        self._restyle()

    def add_legend(self, offset: tuple[int, int] = (-4, 1), columns: int = 1) -> Any:
        """Call this before adding named curves."""
        legend = self.addLegend(offset=offset, colCount=columns, verticalSpacing=-6)
        self._restyle()
        return legend

    def _restyle(self) -> None:
        colours, font = theme().colours, QApplication.font()
        size = f"{font.pointSizeF():.0f}pt"
        self.setBackground(colours.base)
        for side, text in self._axis_labels.items():
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setTickFont(font)
            axis.setStyle(maxTickLevel=1)
            axis.setLabel(text, color=colours.muted, **{"font-size": size})
        if (legend := self.plotItem.legend) is not None:
            legend.setLabelTextColor(colours.text)
            legend.setLabelTextSize(size)
            for _, item in legend.items:
                item.setText(item.text, color=colours.text, size=size)
