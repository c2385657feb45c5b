"""The `soa-gui` command."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from soa_gui.gui.features import build_window
from soa_gui.gui.theme import theme


def create_application() -> QApplication:
    """The QApplication, set up as the window needs it."""
    if isinstance(existing := QApplication.instance(), QApplication):
        return existing
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    application = QApplication(["soa-gui"])
    application.setStyle("Fusion")
    theme().apply()
    return application


def main(argv: Sequence[str] | None = None) -> int:
    application = create_application()
    window = build_window()
    window.show()
    for word in sys.argv[1:] if argv is None else argv:
        window.open_path(Path(word))
    return application.exec()
