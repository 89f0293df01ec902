"""Asks which PhysioNet record to open."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QPushButton, QWidget

from tachoscope.formats.physionet import list_records
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.dialog import Button, Question
from tachoscope.gui.widgets import label, paragraph, row
from tachoscope.gui.worker import Worker

_DATABASES = {
    "mitdb": "MIT-BIH Arrhythmia",
    "nsrdb": "MIT-BIH Normal Sinus Rhythm",
    "svdb": "MIT-BIH Supraventricular Arrhythmia",
    "fantasia": "Fantasia: young and elderly people at rest",
    "nsr2db": "Normal Sinus Rhythm RR Intervals",
    "chf2db": "Congestive Heart Failure RR Intervals",
    "prcp": "Physiologic Response to Changes in Posture",
}
_NOTE = "The record is downloaded once and kept on this computer. This is Tachoscope's only use of the network."


class PhysioNetDialog(Question):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Open from PhysioNet", Button.Open)
        self._worker = Worker(self)
        self.database, self.record = QComboBox(editable=True), QComboBox(editable=True)
        self.database.addItems(list(_DATABASES))
        self.record.setAccessibleName("Record")
        self.list_button = QPushButton("List Records", autoDefault=False)
        self._about, self.status = label(role="muted"), paragraph(_NOTE, "muted")
        self.status.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        record_row = row()
        record_row.addWidget(self.record, 1)
        record_row.addWidget(self.list_button)
        form = QFormLayout(self)
        form.addRow("&Database", self.database)
        form.addRow("", self._about)
        form.addRow("Record", record_row)
        form.addRow(self.status)
        form.addRow(self.buttons)
        self.setMinimumWidth(480)

        self.finished.connect(self._worker.shut_down)
        self.list_button.clicked.connect(self._list)
        self.database.currentTextChanged.connect(self._on_database_changed)
        self.record.currentTextChanged.connect(self._check)
        self._on_database_changed()
        self.record.setFocus()

    @property
    def chosen(self) -> tuple[str, str]:
        return self.database.currentText().strip(), self.record.currentText().strip()

    def _on_database_changed(self) -> None:
        self._worker.cancel()
        self.record.clear()
        self.status.setText(_NOTE)
        self._about.setText(_DATABASES.get(self.chosen[0], "Any open database's short name, as in its address."))
        self._check()

    def _check(self) -> None:
        self.list_button.setEnabled(bool(self.chosen[0]))
        self.accept_button.setEnabled(all(self.chosen))

    def _list(self) -> None:
        database = self.chosen[0]
        self.status.setText("Asking PhysioNet…")
        self._worker.start("Listing", lambda _: list_records(database), self._show_records, self._show_problem)

    def _show_records(self, records: list[str]) -> None:
        self.record.clear()
        self.record.addItems(records)
        self.status.setText(_NOTE)

    def _show_problem(self, error: Exception) -> None:
        self.status.setText(messages.cause_of(error))
