"""The edits in order: the audit trail."""

from PySide6.QtCore import QModelIndex

from tachoscope.gui.document import Document
from tachoscope.gui.views.table import Table
from tachoscope.model.edit import Edit
from tachoscope.model.edit_text import describe_changes
from tachoscope.recording import Origin

_COLUMNS = {"Step": "0000", "When": "0000-00-00 00:00:00", "By": "Tachoscope", "Edit": "", "What changed": ""}


class HistoryPanel(Table):
    """A double click on a step goes to the place it changed."""

    def __init__(self, document: Document) -> None:
        super().__init__("Edit history", _COLUMNS, self._cells)
        self._document = document
        self._edits: list[Edit] = []
        self.empty_text = "Nothing has been edited yet."
        self.activated.connect(self._visit)
        document.history_changed.connect(self._refresh)

    def _cells(self, row: int) -> tuple[str, ...]:
        edit = self._edits[row]
        maker = "Hand" if edit.origin == Origin.MANUAL else "Tachoscope"
        name = f"{edit.name} (undone)" if row >= self.greyed_from else edit.name
        return f"{row + 1}", edit.made_at[:19].replace("T", " "), maker, name, describe_changes(edit)

    def _refresh(self) -> None:
        done = self._document.review.done
        self._edits = [*done, *reversed(self._document.review.undone)]
        self.show_rows(len(self._edits), greyed_from=len(done))
        self.scrollTo(self.model().index(len(done) - 1, 0))

    def _visit(self, index: QModelIndex) -> None:
        edit = self._edits[index.row()]
        spans = (*edit.exclusions_added, *edit.exclusions_removed)
        places_s = [*edit.beats_added.times_s[:1], *edit.beats_removed.times_s[:1], *(span.start_s for span in spans)]
        if places_s:
            self._document.go_to(float(places_s[0]))
