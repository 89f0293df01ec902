"""The line at the foot of the window: the state of the review, passing remarks, and progress."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.widgets import ElidedLabel, icon_button, label, restyle, row, tooltip
from tachoscope.gui.worker import Worker
from tachoscope.hrv.value import Unavailable
from tachoscope.recording import Label
from tachoscope.wording import counted, format_clock, format_time

REMARK_MS = 6000


class StatusBar(QStatusBar):
    def __init__(self, document: Document, *workers: Worker) -> None:
        super().__init__()
        self._document, self._workers = document, workers
        self.setSizeGripEnabled(False)
        self.summary, self.selection, self.remark = label(), label(role="muted"), ElidedLabel()
        self._remark_timer = QTimer(self, singleShot=True, interval=REMARK_MS)
        self._remark_timer.timeout.connect(self._show_warnings)
        self._task, self._bar = label(), QProgressBar(textVisible=False)
        self._bar.setFixedWidth(160)
        self.cancel_button = icon_button("close-circle-outline", "Cancel", self._cancel, with_text=True)
        self.progress = QWidget()
        self.progress.setLayout(row(self._task, self._bar, self.cancel_button))
        self.setMinimumHeight(self.progress.sizeHint().height() + 5)  # or the panels would jump when it shows
        self.summary.setContentsMargins(8, 0, 12, 0)
        self.selection.setContentsMargins(12, 0, 8, 0)
        self.addWidget(self.summary)
        self.addWidget(self.remark, 1)
        self.addPermanentWidget(self.selection)
        self.addPermanentWidget(self.progress)
        self.progress.hide()

        for signal in (document.results_changed, document.history_changed):
            signal.connect(self._show_summary)
        document.opened.connect(self._remark_timer.stop)
        document.selection_changed.connect(self._show_selection)
        document.told.connect(self._tell)
        for worker in workers:
            worker.started.connect(self._on_started)
            worker.progressed.connect(self._on_progressed)
            worker.stopped.connect(lambda: self.progress.setVisible(any(each.is_busy for each in workers)))

    def _cancel(self) -> None:
        for worker in self._workers:
            worker.cancel()

    def _show_summary(self) -> None:
        document, parts = self._document, []
        if document.is_open and not document.is_provisional:
            beats, corrected_pct = document.state.beats, document.analysis.values["corrected_pct"]
            counts = [int(np.count_nonzero(beats.labels == each.value)) for each in Label]
            parts = [counted(len(beats), "beat"), f"{counts[Label.S] + counts[Label.V]:,} ectopic"]
            if not isinstance(corrected_pct, Unavailable):
                replaces = document.state.settings.correction in ("linear", "spline")
                parts.append(f"{corrected_pct:.1f} % {'corrected' if replaces else 'left out'}")
            if document.review.has_unsaved_changes or document.review.path:
                parts.append("unsaved edits" if document.review.has_unsaved_changes else "saved")
            self.summary.setToolTip(tooltip(*(f"{counts[each]:,} {each.name}, {each.meaning}" for each in Label)))
        self.summary.setText(" · ".join(parts))
        if not self._remark_timer.isActive():
            self._show_warnings()

    def _show_selection(self) -> None:
        selected, span = self._document.selected, self._document.selection.span
        text = f"{counted(len(selected), 'beat')} selected" if len(selected) else ""
        if span:
            text = f"{format_time(span.start_s)}–{format_time(span.end_s)} selected, {counted(len(selected), 'beat')}"
        elif len(selected) == 1:
            beats, index = self._document.state.beats, selected[0]
            text = f"Beat {index + 1:,} at {format_time(beats.times_s[index], 3)}: {Label(beats.labels[index]).name}"
            if (clock_s := self._document.shown_clock_s) is not None:
                text += f", {format_clock(clock_s + beats.times_s[index])} by the clock"
        self.selection.setText(text)

    def _show_warnings(self) -> None:
        restyle(self.remark, "role", "warning")
        is_ready = self._document.is_open and not self._document.is_provisional
        self.remark.setText(" ".join(self._document.analysis.warnings) if is_ready else "")

    def _tell(self, remark: str) -> None:
        restyle(self.remark, "role", "change")
        self.remark.setText(remark)
        self._remark_timer.start()

    def _on_started(self, title: str) -> None:
        self._task.setText(f"{title}…")
        self._bar.setRange(0, 0)
        self.progress.show()

    def _on_progressed(self, share_done: float) -> None:
        self._bar.setRange(0, 100)
        self._bar.setValue(round(100 * share_done))
