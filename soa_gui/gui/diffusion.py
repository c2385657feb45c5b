"""The diffusion workspace: design panel, views, figures and the tabs below."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from soa_gui.gui.document import Document
from soa_gui.gui.widgets.lazy_tabs import LazyTabs
from soa_gui.gui.workspace import Workspace


class DiffusionWorkspace(Workspace):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.views, self.side, self.bottom = LazyTabs(), LazyTabs(), LazyTabs()
        upper = QSplitter(Qt.Orientation.Horizontal)
        upper.addWidget(self.views)
        upper.addWidget(self.side)
        upper.setSizes([620, 360])
        right = QSplitter(Qt.Orientation.Vertical)
        right.addWidget(upper)
        right.addWidget(self.bottom)
        right.setSizes([430, 200])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(290, 0, 0, 0)
        layout.addWidget(right)

    def current_view(self) -> QWidget:
        return self.views.current_content()
