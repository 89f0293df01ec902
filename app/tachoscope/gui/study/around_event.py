"""Asks which event divides each recording into a stretch before and a stretch after."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox, QWidget

from tachoscope.gui.dialogs.dialog import Question
from tachoscope.gui.widgets import Choice, paragraph
from tachoscope.study.around_event import AroundEvent

_HELP = (
    "Each file gets two rows in place of those it has. Its events come from a table beside it, such as "
    "NAME-events.csv, or else from its own markers."
)


class AroundEventDialog(Question):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Rows Before and After an Event")
        usual = AroundEvent("")
        self.text = QLineEdit(placeholderText="Such as: stand")
        self.which = Choice("If several match", [(False, "The first"), (True, "The last")])
        self.before, self.after = QLineEdit(usual.before), QLineEdit(usual.after)
        self.length, self.gap_before, self.gap_after = (
            QSpinBox(suffix=" s", minimum=least_s, maximum=86_400) for least_s in (10, 0, 0)
        )
        self.length.setValue(round(usual.length_s))
        self.gap_before.setValue(round(usual.gap_before_s))
        self.gap_after.setValue(round(usual.gap_after_s))
        form = QFormLayout(self)
        form.addRow(paragraph(_HELP, "muted"))
        form.addRow("The &event's text holds", self.text)
        form.addRow("If &several match", self.which)
        form.addRow("Condition &before", self.before)
        form.addRow("Condition &after", self.after)
        form.addRow("&Length of each", self.length)
        form.addRow("Leave &out before the event", self.gap_before)
        form.addRow("Leave o&ut after it", self.gap_after)
        form.addRow(self.buttons)
        for field in (self.text, self.before, self.after):
            field.textChanged.connect(self._check)
        self._check()

    @property
    def plan(self) -> AroundEvent:
        return AroundEvent(
            self.text.text().strip(),
            self.which.currentData(),
            self.length.value(),
            self.before.text().strip(),
            self.after.text().strip(),
            self.gap_before.value(),
            self.gap_after.value(),
        )

    def _check(self) -> None:
        plan = self.plan
        self.accept_button.setEnabled(bool(plan.text and plan.before and plan.after) and plan.before != plan.after)
