"""Keeps the trace on show in step with the chosen lead and filter. Filtering runs on a worker."""

from PySide6.QtCore import QObject, Signal

from tachoscope.gui.document import Document
from tachoscope.gui.worker import Worker
from tachoscope.model.trace import Trace, filtered_lead
from tachoscope.recording import Lead


class Traces(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._worker = Worker(self)
        self._wanted: tuple[Lead | None, bool] = (None, False)
        self._filtered: Trace | None = None
        self.raw: Trace | None = None
        document.opened.connect(self._follow_view)
        document.view_changed.connect(self._follow_view)

    @property
    def shown(self) -> Trace | None:
        """The raw trace stands in until the filtered one is ready."""
        return self._filtered if self._wanted[1] and self._filtered else self.raw

    @property
    def is_filtering(self) -> bool:
        return self._wanted[1] and self._filtered is None

    def _follow_view(self) -> None:
        lead, filtered = wanted = self._document.lead, self._document.view.filtered
        if wanted == self._wanted:
            return
        if lead is not self._wanted[0]:
            self.raw, self._filtered = Trace(lead) if lead else None, None
        self._wanted = wanted
        self._worker.cancel()
        if lead and filtered and self._filtered is None:
            self._worker.start(
                "Filtering", lambda progress: Trace(filtered_lead(lead, progress)).prepared(), self._take_filtered
            )
        elif raw := self.raw:
            self._worker.start("Outlining", lambda _: raw.prepared(), lambda _: None)
        self.changed.emit()

    def _take_filtered(self, trace: Trace) -> None:
        self._filtered = trace
        self.changed.emit()
