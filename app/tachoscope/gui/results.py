"""The costly results of the open review. They are computed on a worker, and only while a visible panel wants them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from tachoscope.gui.document import Document
from tachoscope.gui.faults import log_fault
from tachoscope.gui.worker import Worker
from tachoscope.model.analysis import Analysis
from tachoscope.model.methods import Method


@dataclass(frozen=True)
class Outcome:
    analysis: Analysis
    """What it was computed from."""
    result: Any = None
    fault: str | None = None


class Results(QObject):
    changed = Signal()
    """A result arrived, or all of them went stale."""
    dropped = Signal()
    """Another review was opened. Whoever keeps an outcome keeps its whole ECG in memory."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._outcomes: dict[Method, Outcome] = {}
        self._wanted: dict[object, tuple[Method, ...]] = {}
        self._running: Method | None = None
        self.worker = Worker(self)
        # Work starts once the edit has been painted, so as not to compete with it.
        self._starter = QTimer(self, singleShot=True, interval=0)
        self._starter.timeout.connect(self._start_next)
        document.opened.connect(self._drop)
        document.results_changed.connect(self._on_review_changed)

    @property
    def is_settled(self) -> bool:
        return not self._missing()

    def want(self, asker: object, methods: Iterable[Method]) -> None:
        """Replaces what this asker wanted before."""
        self._wanted[asker] = tuple(methods)
        if self._running and self._running not in self._missing():
            self._stop()
        self._starter.start()

    def latest(self, method: Method) -> Outcome | None:
        """It may be stale."""
        return self._outcomes.get(method)

    def is_current(self, method: Method) -> bool:
        outcome = self._outcomes.get(method)
        return outcome is not None and outcome.analysis.state is self._document.state

    def _missing(self) -> list[Method]:
        return [method for methods in self._wanted.values() for method in methods if not self.is_current(method)]

    def _stop(self) -> None:
        self._running = None
        self.worker.cancel()

    def _drop(self) -> None:
        if self._outcomes:
            self._outcomes.clear()
            self.dropped.emit()

    def _on_review_changed(self) -> None:
        self._stop()
        self._starter.start()
        self.changed.emit()

    def _start_next(self) -> None:
        if self._running is None and (missing := self._missing()):
            method = self._running = missing[0]
            analysis = self._document.analysis
            self.worker.start(
                "Computing",
                partial(method, analysis),
                lambda result: self._take(method, Outcome(analysis, result)),
                lambda error: self._take(method, Outcome(analysis, fault=_fault_text(error))),
            )

    def _take(self, method: Method, outcome: Outcome) -> None:
        self._outcomes[method] = outcome
        self._running = None
        self._start_next()
        self.changed.emit()


def _fault_text(error: Exception) -> str:
    log_fault(error)
    return f"This analysis failed ({type(error).__name__}: {error}). Your review is unharmed; please report it."
