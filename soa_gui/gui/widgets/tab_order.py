"""Tab order by position. Qt's own is the order of creation, which lazily built pages jumble."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTabBar, QWidget


def move_focus(window: QWidget, *, forward: bool) -> bool:
    """Give the keyboard to the next control or the one before; False if no control has it."""
    focus, controls = window.focusWidget(), list(_controls(window))
    if focus not in controls:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    controls[(controls.index(focus) + (1 if forward else -1)) % len(controls)].setFocus(reason)
    return True


def _controls(widget: QWidget) -> Iterator[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None:
        yield widget
    if isinstance(widget, QAbstractItemView | QTabBar):
        return  # their corner and scroll buttons are for the mouse
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    usable = [c for c in children if c.isVisible() and c.isEnabled() and not c.isWindow()]
    for child in _in_reading_order(usable):
        yield from _controls(child)


def _in_reading_order(siblings: list[QWidget]) -> list[QWidget]:
    """Cut into rows, or failing that into columns, and likewise within each part."""
    for start, size in ((QWidget.y, QWidget.height), (QWidget.x, QWidget.width)):
        ordered = sorted(siblings, key=start)
        for cut in range(1, len(ordered)):
            if max(start(widget) + size(widget) for widget in ordered[:cut]) <= start(ordered[cut]):
                return _in_reading_order(ordered[:cut]) + _in_reading_order(ordered[cut:])
    return sorted(siblings, key=lambda widget: (widget.y(), widget.x()))
