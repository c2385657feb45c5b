"""What the Learn workspace expects of each of its pages."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSlider, QVBoxLayout, QWidget

from soa_gui.gui.widgets.labels import label

FRAME_MS = 40


class Demonstration(QWidget):
    """A row of controls above the pictures. The window's Run calls `play`."""

    def __init__(self) -> None:
        super().__init__()
        self.controls = QHBoxLayout()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(8, 6, 8, 6)
        self.body.addLayout(self.controls)

    def play(self) -> None:
        raise NotImplementedError

    def add_control(self, name: str, widget: QWidget, stretch: int = 0) -> None:
        """Put a widget in the row, after its name; & marks the key that reaches it."""
        caption = QLabel(name)
        caption.setBuddy(widget)
        widget.setAccessibleName(name.replace("&", ""))
        self.controls.addWidget(caption)
        self.controls.addWidget(widget, stretch)
        self.controls.addSpacing(6)


class PlayButton(QPushButton):
    """Play and Pause in one. It ticks while playing, and pauses when it goes out of sight."""

    ticked = Signal()

    def __init__(self) -> None:
        super().__init__("&Play")
        self.setCheckable(True)
        self.setProperty("role", "primary")
        self.timer = QTimer(self, interval=FRAME_MS)
        self.timer.timeout.connect(self.ticked)
        self.toggled.connect(self._follow)

    def hideEvent(self, event: QHideEvent) -> None:
        self.setChecked(False)
        super().hideEvent(event)

    def _follow(self, playing: bool) -> None:
        self.setMinimumWidth(self.width())
        self.setText("&Pause" if playing else "&Play")
        if playing:
            self.timer.start()
        else:
            self.timer.stop()


class Animation(Demonstration):
    """A demonstration that is a function of one number, which plays or is dragged from 0 to 1."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.button = PlayButton()
        self.position = QSlider(Qt.Orientation.Horizontal)
        self.position.setToolTip("Drag to move through it by hand")
        self.position.setRange(0, round(1000 * seconds / FRAME_MS))
        self.position.setAccessibleName("Position in the animation")
        self.caption = label()
        self.pictures = QHBoxLayout()
        self.controls.addWidget(self.button)
        self.controls.addWidget(self.position, 1)
        self.body.addLayout(self.pictures, 1)
        self.body.addWidget(self.caption)
        self.button.toggled.connect(self._rewind_if_over)
        self.button.ticked.connect(self._advance)
        self.position.sliderPressed.connect(lambda: self.button.setChecked(False))
        self.position.valueChanged.connect(lambda: self.draw())

    @property
    def fraction(self) -> float:
        return float(self.position.value() / self.position.maximum())

    def play(self) -> None:
        self.position.setValue(0)
        self.button.setChecked(True)

    def draw(self) -> None:
        raise NotImplementedError

    def _rewind_if_over(self, playing: bool) -> None:
        if playing and self.fraction == 1:
            self.position.setValue(0)

    def _advance(self) -> None:
        self.position.setValue(self.position.value() + 1)
        if self.fraction == 1:
            self.button.setChecked(False)
