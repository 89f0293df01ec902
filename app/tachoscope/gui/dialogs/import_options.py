"""Asks how to read a file, and shows the trace and heart rate that each choice gives."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QLineEdit, QVBoxLayout, QWidget

from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.dialog import Button, Question
from tachoscope.gui.plot.chart_view import BLANK, ChartView
from tachoscope.gui.widgets import Choice, label, paragraph, row
from tachoscope.gui.worker import Worker
from tachoscope.hrv.value import Unavailable
from tachoscope.model.import_preview import ImportPreview, preview_import
from tachoscope.recording import Alternatives
from tachoscope.report.charts.import_preview import preview_chart
from tachoscope.report.source_text import KIND_NAMES, describe_source

_AUTOMATIC = (None, "Automatic")
_TIME_UNITS = {"ms": "Milliseconds", "s": "Seconds", "1/1024": "1/1024 s"}
_VOLTAGE_UNITS = {"uV": "Microvolts", "mV": "Millivolts", "V": "Volts"}
_USUAL_BPM = (30, 220)
_TYPING_PAUSE_MS = 300


class ImportDialog(Question):
    def __init__(
        self, parent: QWidget, path: Path, options: ReadOptions, heart_speed: float, doubt: AmbiguousInput | None
    ) -> None:
        super().__init__(parent, f"Import {path.name}", Button.Open)
        self._path, self._heart_speed = path, heart_speed
        self.options = next(iter(doubt.choices.values()), options) if doubt else options
        self._alternatives = Alternatives()
        self._worker = Worker(self)
        self.choices = {
            field: Choice(name, on_choice=partial(self._choose, field))
            for field, name in (
                ("kind", "The file holds"),
                ("channel", "Channel or column"),
                ("annotator", "Beats from"),
                ("unit", "Unit"),
            )
        }
        self.rate = QLineEdit("" if self.options.rate_hz is None else f"{self.options.rate_hz:g}", placeholderText="Hz")
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self._try)
        self.rate.textEdited.connect(self._take_rate)
        self.preview = ChartView("Preview")
        self.heart_rate, self.remarks = label(role="title", scale=1.3), paragraph(role="muted")
        self.finished.connect(self._worker.shut_down)
        self._lay_out(doubt.problem if doubt else "Choose how to read the file. The preview follows.")
        self._offer(doubt.alternatives if doubt else None)
        if doubt and not doubt.choices and self.rate.isVisibleTo(self):
            self.rate.setFocus()
        self._try()

    def _lay_out(self, question: str) -> None:
        self._form = QFormLayout()
        for choice in self.choices.values():
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(16)
            self._form.addRow(choice.accessibleName(), choice)
        self._form.addRow("Sampling rate (Hz)", self.rate)
        self.preview.setMinimumSize(460, 220)
        shown = QVBoxLayout()
        shown.addWidget(self.preview, 1)
        shown.addWidget(self.heart_rate)
        shown.addWidget(self.remarks)
        both = row(spacing=14)
        both.addLayout(self._form)
        both.addLayout(shown, 1)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        column.addWidget(paragraph(question))
        column.addLayout(both, 1)
        column.addWidget(self.buttons)
        self.resize(880, 460)

    def _offer(self, more: Alternatives | None, found_kind: str | None = None) -> None:
        """What one reading offered stays on offer, so that the user can always go back."""
        known, more, options = self._alternatives, more or Alternatives(), self.options
        known = self._alternatives = Alternatives(
            tuple(dict.fromkeys(known.channels + more.channels)),
            tuple(dict.fromkeys(known.annotators + more.annotators)),
            tuple(dict.fromkeys(known.kinds + more.kinds)),
            known.takes_unit or more.takes_unit,
            known.takes_rate or more.takes_rate,
        )
        kind = options.kind or found_kind
        units = _VOLTAGE_UNITS if kind == "ecg" else _TIME_UNITS if kind else _TIME_UNITS | _VOLTAGE_UNITS
        offers: dict[str, dict[str, str]] = {
            "kind": {each: KIND_NAMES[each] for each in known.kinds},
            "channel": {name: name for name in known.channels},
            "annotator": {name: f".{name}" for name in known.annotators},
            "unit": units if known.takes_unit or options.unit else {},
        }
        for field, choice in self.choices.items():
            chosen = getattr(options, field)
            items = ({chosen: KIND_NAMES.get(chosen, chosen)} if chosen else {}) | offers[field]
            choice.set_items([_AUTOMATIC, *(offers[field] | items).items()])
            choice.show_value(chosen)
            self._form.setRowVisible(choice, bool(items))
        self._form.setRowVisible(self.rate, known.takes_rate or options.rate_hz is not None)

    def _choose(self, field: str, value: str | None) -> None:
        self.options = replace(self.options, **{field: value})  # type: ignore[arg-type]
        if field == "kind":
            self.rate.setText(self.rate.text() if value == "ecg" else "")
            self.options = replace(self.options, unit=None, rate_hz=self.options.rate_hz if value == "ecg" else None)
        self._try()

    def _take_rate(self, text: str) -> None:
        try:
            rate_hz = float(text.replace(",", "."))
        except ValueError:
            rate_hz = 0
        self.options = replace(self.options, rate_hz=rate_hz if 0 < rate_hz < math.inf else None)
        self._await_preview()
        self._typing.start()

    def _await_preview(self) -> None:
        self._worker.cancel()
        self.accept_button.setEnabled(False)
        self.preview.set_stale(True)

    def _try(self) -> None:
        self._await_preview()
        self._worker.start(
            "Reading", partial(preview_import, self._path, self.options, self._heart_speed), self._show, self._refuse
        )

    def _show(self, preview: ImportPreview) -> None:
        recording, rate_bpm = preview.recording, preview.heart_rate_bpm
        self._offer(recording.alternatives, recording.kind)
        self.preview.show_chart(preview_chart(preview))
        self.preview.set_stale(False)
        verdict = "No heartbeats found here"
        if rate_bpm:
            is_usual = _USUAL_BPM[0] <= rate_bpm / self._heart_speed <= _USUAL_BPM[1]
            verdict = f"Heart rate {rate_bpm:.0f} bpm" + ("" if is_usual else ", which is unusual")
        self.heart_rate.setText(verdict)
        facts = " · ".join(text for name, text in describe_source(recording).items() if name != "Gaps")
        self.remarks.setText("\n".join([facts, *recording.assumptions, *recording.warnings]))
        self.accept_button.setEnabled(True)

    def _refuse(self, error: Exception) -> None:
        reason = messages.cause_of(error)
        self._offer(error.alternatives if isinstance(error, AmbiguousInput) else None)
        self.preview.show_chart(replace(BLANK, missing=Unavailable(reason)))
        self.preview.set_stale(False)
        self.heart_rate.setText("")
        self.remarks.setText("")
