"""The strip above the workspace that holds a lesson's page."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from soa_gui.core.teaching.lessons import Lesson, lessons
from soa_gui.gui.widgets.controls import button
from soa_gui.gui.widgets.labels import label


class LessonBar(QDockWidget):
    """Back and Next run on through all the lessons. `turned` names the set-up a page needs."""

    turned = Signal(str)

    def __init__(self) -> None:
        super().__init__("Lesson")
        self._pages = [(lesson, page) for lesson in lessons() for page in lesson.pages]
        self._at = 0
        self._put_away: list[QWidget] = []
        self.heading, self.text = label(role="heading"), label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.back = button("Back", "The page before (Alt+Left)")
        self.next = button("Next", "The next page (Alt+Right)")
        self.done = button("Close", "Leave the lesson, and bring all the panes back")
        self.back.setShortcut("Alt+Left")
        self.next.setShortcut("Alt+Right")
        self.next.setProperty("role", "primary")
        words = QVBoxLayout()
        words.setSpacing(1)
        words.addWidget(self.heading)
        words.addWidget(self.text, 1, Qt.AlignmentFlag.AlignTop)
        self._strip = QWidget()
        self._strip.setAutoFillBackground(True)
        self._strip.setBackgroundRole(QPalette.ColorRole.Base)
        row = QHBoxLayout(self._strip)
        row.setContentsMargins(10, 4, 8, 4)
        row.addLayout(words, 1)
        for each in (self.back, self.next, self.done):
            row.addWidget(each)
        self.setWidget(self._strip)
        self.setTitleBarWidget(QWidget())
        self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.back.clicked.connect(lambda: self._turn_to(self._at - 1))
        self.next.clicked.connect(lambda: self._turn_to(self._at + 1))
        self.done.clicked.connect(self.hide)
        self.done.clicked.connect(lambda: self.give_room_to(None))

    def open(self, lesson: Lesson) -> None:
        self.show()
        self._turn_to(self._pages.index((lesson, lesson.pages[0])))
        (self.next if self.next.isEnabled() else self.done).setFocus()

    def give_room_to(self, pane: QWidget | None) -> None:
        """Hide what lies above or below a pane, until the next page or the lesson's end."""
        for other in self._put_away:
            other.show()
        self._put_away = []
        while pane is not None:
            parent = pane.parentWidget()
            if isinstance(parent, QSplitter) and parent.orientation() == Qt.Orientation.Vertical:
                panes = map(parent.widget, range(parent.count()))
                self._put_away += [other for other in panes if other and other is not pane]
            pane = parent
        for other in self._put_away:
            other.hide()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        # A dock does not ask a wrapping label how high it must be.
        resized = event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest)
        if resized and (strip := self.widget()) is not None:
            strip.setFixedHeight(max(0, strip.heightForWidth(self.width())))
        return handled

    def _turn_to(self, index: int) -> None:
        self._at = index
        lesson, page = self._pages[index]
        place = f" · {lesson.pages.index(page) + 1} of {len(lesson.pages)}"
        self.heading.setText(lesson.name + (place if len(lesson.pages) > 1 else ""))
        self.text.setText(page.text)
        self.back.setEnabled(index > 0)
        self.next.setEnabled(index < len(self._pages) - 1)
        self.turned.emit(page.show)
