"""The main window: a frame for the workspaces, with the places where features plug in."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QTabBar

from soa_gui.gui.diffusion import DiffusionWorkspace
from soa_gui.gui.document import Document
from soa_gui.gui.menus import Menus
from soa_gui.gui.widgets.job_progress import JobProgress
from soa_gui.gui.worker import stop_all_workers
from soa_gui.gui.workspace import Workspace

DIFFUSION = "Diffusion"
_MESSAGE_MS = 8000


class MainWindow(QMainWindow):
    workspaceChanged = Signal()
    tableFileRequested = Signal(Path)
    compareRequested = Signal(object, str)  # a table to set beside the current one, and its name

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("SOA Designer")
        self.resize(1280, 720)
        self.document = Document(self)
        self.menus = Menus(self.menuBar())
        self.diffusion = DiffusionWorkspace(self.document)
        self.views, self.side = self.diffusion.views, self.diffusion.side
        self.bottom = self.diffusion.bottom
        self._builders: dict[str, Callable[[], Workspace]] = {}
        self._workspaces: dict[str, Workspace] = {}
        self._stack = QStackedWidget()
        self._switch = QTabBar()
        self.setCentralWidget(self._stack)
        self.addToolBar("Main").addWidget(self._switch)
        self.add_workspace(DIFFUSION, lambda: self.diffusion)
        self.show_workspace(DIFFUSION)
        self._switch.currentChanged.connect(
            lambda index: self.show_workspace(self._switch.tabText(index))
        )
        self.menus.add("Design", "&Run", lambda: self.workspace.run(), "Ctrl+R", 100)
        self.menus.add("Design", "&Stop", lambda: self.workspace.runner.stop(), "Esc", 110)
        self.menus.add(
            "File", "&Export…", lambda: self.workspace.exportRequested.emit(), "Ctrl+E", 300
        )

    @property
    def workspace(self) -> Workspace:
        """The workspace in front."""
        current = self._stack.currentWidget()
        assert isinstance(current, Workspace)
        return current

    def add_workspace(self, title: str, build: Callable[[], Workspace]) -> None:
        self._builders[title] = build
        self._switch.addTab(title)

    def show_workspace(self, title: str) -> Workspace:
        if title not in self._workspaces:
            workspace = self._workspaces[title] = self._builders[title]()
            self._stack.addWidget(workspace)
            workspace.runner.failed.connect(self.show_error)
            self.statusBar().addPermanentWidget(JobProgress(workspace.runner, with_stop=False))
        self._stack.setCurrentWidget(self._workspaces[title])
        self._switch.setCurrentIndex(list(self._builders).index(title))
        self.workspaceChanged.emit()
        return self._workspaces[title]

    def open_path(self, path: Path) -> None:
        """Open a project, or hand any other file to the table readers."""
        self.tableFileRequested.emit(path)

    def remember_file(self, path: Path) -> None:
        """Put a file at the top of Open recent."""

    def notify(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MS)

    def show_error(self, message: str) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "SOA Designer", message, parent=self)
        box.open()

    def closeEvent(self, event: QCloseEvent) -> None:
        stop_all_workers()
        super().closeEvent(event)
