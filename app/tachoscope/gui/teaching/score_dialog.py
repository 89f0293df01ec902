"""How the student did."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from tachoscope.gui.dialogs.dialog import Sheet
from tachoscope.gui.document import Document
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import label
from tachoscope.hrv.catalogue import INDICES
from tachoscope.study.practice import score
from tachoscope.wording import counted, format_time


class ScoreDialog(Sheet):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Your Score")
        result = score(document.committed)
        mistakes = result.mistakes
        yours, true = map(INDICES["rmssd_ms"].format, (result.rmssd_ms, result.true_rmssd_ms))
        self.headline = label(
            f"You found {result.found_count:,} of {counted(result.abnormal_count, 'abnormal beat')}.", "title", 1.3
        )
        self.details = label(
            f"{counted(len(mistakes), 'mistake')}. Your RMSSD is {yours} ms; the true one is {true} ms."
        )
        self.table = Table(
            "Mistakes",
            {"Time": "00:00:00", "Mistake (a double click goes there)": ""},
            lambda at: (format_time(mistakes[at][0]), mistakes[at][1]),
        )
        self.table.empty_text = "Every beat is right."
        self.table.show_rows(len(mistakes))
        self.table.activated.connect(lambda cell: document.go_to(mistakes[cell.row()][0]))
        column = QVBoxLayout(self)
        for widget in (self.headline, self.details, self.table, self.buttons):
            column.addWidget(widget)
        self.resize(520, 380)
        document.opened.connect(self.reject)
