"""Layout pieces of a settings panel."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QToolButton, QVBoxLayout, QWidget


def form_layout(parent: QWidget | None = None) -> QFormLayout:
    form = QFormLayout(parent)
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(5)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return form


def scrolling(content: QWidget) -> QScrollArea:
    """Lets a panel scroll rather than be clipped on a small screen."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


class Section(QWidget):
    """A titled form that folds away. Add rows to `form`."""

    def __init__(self, title: str, *, unfolded: bool = False) -> None:
        super().__init__()
        self._title = title
        self.header = QToolButton()
        self.header.setProperty("role", "fold")
        self.header.setCheckable(True)
        self.header.setAccessibleName(title)
        self.body = QWidget()
        self.form = form_layout(self.body)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.header)
        layout.addWidget(self.body)
        self.header.toggled.connect(self.set_unfolded)
        self.set_unfolded(unfolded)

    def set_unfolded(self, unfolded: bool) -> None:
        self.header.setChecked(unfolded)
        self.header.setText(f"{'▾' if unfolded else '▸'} {self._title}")
        self.body.setVisible(unfolded)
