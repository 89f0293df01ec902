"""Assembles the time-varying panel, and keeps its image and cursor up to date."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout

from tachoscope.gui.document import Document
from tachoscope.gui.plot.chart_view import BLANK, ChartView
from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.results.live import IndexRow, LiveView
from tachoscope.gui.views.time_varying import image
from tachoscope.gui.views.time_varying.readings import Readings
from tachoscope.gui.views.time_varying.strips import ImageStrip, Strip
from tachoscope.gui.widgets import Choice, ElidedLabel, label, row
from tachoscope.gui.worker import Worker
from tachoscope.hrv.bands import Density
from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.hrv.value import Unavailable
from tachoscope.model.methods import run_time_varying
from tachoscope.model.settings import Settings
from tachoscope.report.charts.spectra import density_chart, highest_drawn_hz, shaded_bands
from tachoscope.report.charts.spectrogram import frequencies_hz, spectra_at
from tachoscope.report.charts.time_varying import CURVE_KEYS, curve_charts
from tachoscope.wording import format_time

_NO_ESTIMATE = Unavailable("No estimate at this moment.")
_CURVE_NAMES = ("Mean RR", "RMSSD", "Band powers", "LF/HF")

_HEIGHT_SHARES = (32, 12, 12, 20, 22)


class TimeVaryingPanel(LiveView):
    def __init__(self, document: Document, results: Results) -> None:
        super().__init__(results, run_time_varying)
        self._document = document
        self._outcome: Outcome | None = None
        self._pointed_s: float | None = None
        self._renderer = Worker(self)
        window = document.tachogram_window
        self.kind = Choice(
            "Kind of image", [(False, "Autoregressive (RLS)"), (True, "Fourier spectrogram")], lambda _: self._render()
        )
        self.note, self.colour_bar = ElidedLabel(role="muted"), image.ColourBar()
        self.image = ImageStrip(window)
        self.curves = [Strip(name, window, has_time_axis=name == _CURVE_NAMES[-1]) for name in _CURVE_NAMES]
        self.spectrum = ChartView("Spectrum at the cursor")
        self.readings: dict[str, IndexRow] = {}
        self._lay_out()
        for strip in (self.image, *self.curves):
            strip.pointed.connect(self._point_at)
            strip.clicked.connect(self._go_to)
        window.changed.connect(self._render)
        self.image.box.sigResized.connect(self._render)
        document.selection_changed.connect(self._show_cursor)

    def refresh(self) -> None:
        outcome = self.results.latest(run_time_varying)
        if outcome is not self._outcome:
            self._outcome = outcome
            self._show_curves()
        for strip in (self.image, *self.curves):
            strip.follow_window()
        self._render()

    @property
    def _result(self) -> TimeVarying | None:
        return self._outcome.result if self._outcome and isinstance(self._outcome.result, TimeVarying) else None

    @property
    def _settings(self) -> Settings:
        """Those that the result on show was computed with."""
        return (self._outcome.analysis.state if self._outcome else self._document.state).settings

    def _lay_out(self) -> None:
        header = row(self.kind, 4, self.colour_bar)
        header.addWidget(self.note, 1)
        grid = QGridLayout(self)
        grid.setContentsMargins(4, 4, 0, 0)
        grid.setSpacing(0)
        grid.addLayout(header, 0, 0, 1, 2)
        grid.setRowMinimumHeight(0, self.kind.sizeHint().height() + 3)
        grid.addWidget(label("Frequency (Hz)", "title", scale=0.9), 1, 0)
        for position, keys in enumerate(CURVE_KEYS, 2):
            grid.addWidget(readings := Readings(keys), position, 0)
            self.readings |= readings.rows
        for position, (strip, share) in enumerate(zip((self.image, *self.curves), _HEIGHT_SHARES, strict=True), 1):
            grid.addWidget(strip, position, 1)
            grid.setRowStretch(position, share)
        self.spectrum.setFixedWidth(13 * self.fontMetrics().height())
        grid.addWidget(self.spectrum, 0, 2, 6, 1)
        grid.setColumnStretch(1, 1)

    def _show_curves(self) -> None:
        result, outcome = self._result, self._outcome
        charts = curve_charts(result) if result else [BLANK] * len(self.curves)
        for strip, chart in zip(self.curves, charts, strict=True):
            strip.show_chart(chart)
        missing = outcome and (Unavailable(outcome.fault) if outcome.fault else outcome.result)
        self.image.chart = replace(BLANK, missing=missing if isinstance(missing, Unavailable) else None)
        self.note.setText(
            f"The model lags by about {result.lag_beats:.0f} beats ({result.lag_s:.0f} s)" if result else ""
        )
        if result is None:
            self._show_picture(None)

    def _render(self) -> None:
        if not self.isVisible():
            return
        self._renderer.cancel()
        if (result := self._result) and self.results.is_current(run_time_varying):
            span, columns = self._document.tachogram_window.span, round(self.image.frame.width_px)
            work = partial(
                image.render, result, self.kind.currentData(), span, columns, highest_drawn_hz(self._settings)
            )
            self._renderer.start("Drawing", work, self._show_picture)
        self._show_staleness()

    def _show_picture(self, picture: image.Picture | None) -> None:
        self.image.show_picture(picture, shaded_bands(self._settings), highest_drawn_hz(self._settings))
        self.colour_bar.top_power = picture.top_power if picture else None
        self.colour_bar.update()
        self._show_staleness()

    def _show_staleness(self) -> None:
        is_stale, picture = not self.results.is_current(run_time_varying), self.image.picture
        for view in (*self.curves, self.spectrum):
            view.set_stale(is_stale)
        drawn = (picture.result, picture.is_fourier) if picture else (None, self.kind.currentData())
        self.image.set_stale(is_stale or drawn != (self._result, self.kind.currentData()))
        self._show_cursor()

    def _point_at(self, time_s: float | None) -> None:
        self._pointed_s = time_s
        self._show_cursor()

    def _go_to(self, time_s: float) -> None:
        if len(beats := self._document.state.beats):
            self._document.go_to_beat(beats.nearest(time_s))

    def _show_cursor(self) -> None:
        """It follows the mouse or, when that is elsewhere, the selected beat; failing both, it stands in the middle."""
        if not self.isVisible():
            return
        time_s = self._document.selection.current_s if self._pointed_s is None else self._pointed_s
        if time_s is None:
            time_s = self._document.tachogram_window.centre_s
        for strip in (self.image, *self.curves):
            strip.show_cursor(time_s)
        result, top_hz = self._result, highest_drawn_hz(self._settings)
        density: Density | Unavailable = _NO_ESTIMATE
        values = dict.fromkeys(self.readings, np.nan)
        if result:
            [power] = spectra_at(result, self.kind.currentData(), np.array([time_s]), top_hz)
            if np.isfinite(power).any():
                density = Density(frequencies_hz(top_hz), power)
                entry = int(np.abs(result.time_s - time_s).argmin())
                values = {key: float(getattr(result, key)[entry]) for key in self.readings}
        title = f"Spectrum at {format_time(time_s)}"
        self.spectrum.show_chart(density_chart(title, "ms²/Hz", density, self._settings))
        for key, value in values.items():
            self.readings[key].show_value(_NO_ESTIMATE if np.isnan(value) else value, not self.spectrum.is_stale)
