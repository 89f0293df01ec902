"""The open study and its rows' results, which follow every change of the study and every edit of its reviews."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from tachoscope.gui.document import Document
from tachoscope.gui.worker import Worker
from tachoscope.model.review import Review
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import Progress
from tachoscope.report.study_record import StudyResults
from tachoscope.study.row_results import RowResult, analyse_file
from tachoscope.study.runner import run_rows
from tachoscope.study.study import Row, Study

_PAUSE_MS = 300


class _OpenReview(NamedTuple):
    file: Path
    state: Snapshot


def _work_of(row: Row) -> Row:
    """Only what its result depends on, so that renaming a subject computes nothing again."""
    return Row(row.file, stage=row.stage, from_s=row.from_s, to_s=row.to_s, onset_s=row.onset_s)


def file_of(review: Review) -> Path | None:
    """As a row would name it: the review file, or else its recording."""
    if review.path:
        return review.path.resolve()
    return review.source.path if review.source else None


class StudySession(QObject):
    changed = Signal()
    told = Signal(str)
    """A passing remark for the status bar."""
    _row_done = Signal(int, object, object)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.study = Study()
        self._saved: Study | None = self.study
        self.path: Path | None = None
        self.is_paused = False
        self.worker = Worker(self)
        self._past: list[Study] = []
        self._future: list[Study] = []
        self._results: dict[Row, RowResult] = {}
        self._live: _OpenReview | None = None
        self._generation = 0
        self._starter = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._starter.timeout.connect(self._run)
        self._row_done.connect(self._take, Qt.ConnectionType.QueuedConnection)
        document.history_changed.connect(self._follow_review)

    @property
    def has_unsaved_changes(self) -> bool:
        return self.study != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    @property
    def waiting(self) -> list[Row]:
        return [row for row in dict.fromkeys(map(_work_of, self.study.rows)) if row not in self._results]

    @property
    def is_running(self) -> bool:
        return bool(self.waiting) and not self.is_paused

    @property
    def finished(self) -> list[RowResult]:
        return [result for row in self.study.rows if (result := self.result_of(row))]

    def result_of(self, row: Row) -> RowResult | None:
        return self._results.get(_work_of(row))

    def results(self) -> StudyResults:
        return StudyResults(
            self.study, {row: result for row in self.study.rows if (result := self.result_of(row))}, self.path
        )

    def load(self, study: Study, path: Path | None) -> None:
        self._reset(study, path, saved=study)

    def load_recovered(self, study: Study, path: Path | None) -> None:
        self._reset(study, path, saved=None)

    def mark_saved(self, path: Path) -> None:
        self._saved, self.path = self.study, path
        self.changed.emit()

    def change(self, study: Study) -> None:
        if study != self.study:
            self._past.append(self.study)
            self._future.clear()
            self._show(study)

    def set_rows(self, rows: Iterable[Row]) -> None:
        self.change(replace(self.study, rows=tuple(rows)))

    def undo(self) -> None:
        self._future.append(self.study)
        self._show(self._past.pop())

    def redo(self) -> None:
        self._past.append(self.study)
        self._show(self._future.pop())

    def cancel(self) -> None:
        self.is_paused = True
        self._starter.stop()
        self.worker.cancel()
        self.changed.emit()

    def resume(self) -> None:
        """With nothing left to do, it reads every file again."""
        self.is_paused = False
        self._outdate(() if self.waiting else self._results)
        self._run()

    def _reset(self, study: Study, path: Path | None, saved: Study | None) -> None:
        self._past, self._future, self._results, self.is_paused = [], [], {}, False
        self._saved, self.path = saved, path
        self._show(study)

    def _show(self, study: Study) -> None:
        if replace(study, rows=()) != replace(self.study, rows=()):
            self._outdate(self._results)
        self.study = study
        self._follow_review()
        self._starter.start()
        self.changed.emit()

    def _outdate(self, rows: Iterable[Row]) -> None:
        self._generation += 1
        self.worker.cancel()
        for row in list(rows):
            del self._results[row]

    def _follow_review(self) -> None:
        """While a row's file is open, the row shows the review as it stands; once saved, it points to that."""
        review, before = self._document.covered_review, self._live
        file = file_of(review)
        live = _OpenReview(file, review.committed) if file and (review.path or review.done or review.undone) else None
        if before and live and before.file == live.file and before.state is live.state:
            return
        self._live = live
        touched = {each.file for each in (before, live) if each} & {row.file for row in self.study.rows}
        if touched:
            self._outdate(row for row in self._results if row.file in touched)
            self._starter.start()
            self.changed.emit()
        if before and live and before.state.recording is live.state.recording and before.file != live.file:
            self.set_rows(replace(row, file=live.file) if row.file == before.file else row for row in self.study.rows)

    def _run(self) -> None:
        if self.is_paused or self.worker.is_busy or not (rows := self.waiting):
            return
        study, live, generation = replace(self.study, rows=()), self._live, self._generation

        def work(progress: Progress) -> None:
            if live and (open_rows := [row for row in rows if row.file == live.file]):
                for row, result in zip(open_rows, analyse_file(study, open_rows, progress, live.state), strict=True):
                    self._row_done.emit(generation, row, result)
            rows_on_disk = [row for row in rows if not live or row.file != live.file]
            for row, result in run_rows(study, rows_on_disk, None, progress):
                self._row_done.emit(generation, row, result)

        self.worker.start("Analysing", work, lambda _: self._starter.start())
        self.changed.emit()

    def _take(self, generation: int, row: Row, result: RowResult) -> None:
        if generation == self._generation:
            self._results[row] = result
            self.changed.emit()
