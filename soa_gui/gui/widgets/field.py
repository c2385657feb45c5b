"""A line of text that is checked as it is typed, with any mistake explained under it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from soa_gui.core.errors import InputError
from soa_gui.gui.widgets.labels import Message, set_role


class Field(QWidget):
    """`parse` turns the text into a value or raises InputError. `edited` follows every change."""

    edited = Signal()

    def __init__(self, parse: Callable[[str], Any], text: str = "", tip: str = "") -> None:
        super().__init__()
        self._parse = parse
        self.line = QLineEdit(text)
        self.message = Message()
        self.setToolTip(tip)
        self.setFocusProxy(self.line)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.line)
        layout.addWidget(self.message)
        self.line.textEdited.connect(self._on_edit)

    @property
    def error(self) -> str:
        return self.message.text()

    def value(self) -> Any:
        """The parsed text. A mistake is shown, and raised."""
        try:
            value = self._parse(self.line.text())
        except InputError as error:
            self.set_error(str(error))
            raise
        self.set_error("")
        return value

    def set_text(self, text: str) -> None:
        self.line.setText(text)
        self.line.setCursorPosition(0)
        self.set_error("")

    def set_error(self, message: str) -> None:
        self.message.say(message)
        set_role(self.line, "invalid" if message else "")

    def _on_edit(self) -> None:
        with suppress(InputError):
            self.value()
        self.edited.emit()
