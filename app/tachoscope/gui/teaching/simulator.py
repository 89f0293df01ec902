"""The simulator: sliders, and an ECG, a Poincaré plot and a spectrum that follow them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QSlider, QVBoxLayout, QWidget

from tachoscope.gui.keyboard import close_by_key, set_tab_order
from tachoscope.gui.plot.chart_view import ChartView
from tachoscope.gui.plot.fitting import fitted_range_ms
from tachoscope.gui.views.poincare.square import PlainPoincare
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import label, resize_within_screen, row, simulated_badge, tooltip
from tachoscope.hrv.catalogue import INDICES
from tachoscope.model import methods
from tachoscope.model.analysis import analyse
from tachoscope.model.review import Review
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Label, Recording
from tachoscope.report.charts.chart import Chart, Plot, Scale
from tachoscope.report.charts.spectra import spectrum_chart
from tachoscope.simulate.simulator import DIALS, Dials, simulate

_ECG_S = 10.0
_LEAST_REACH_MS = 150  # so that turning the variability down is seen to shrink the cloud
_COLUMNS = {"Index": "", "True": "0.000000", "Estimate": "Estimate"}


class SimulatorWindow(QWidget):
    def __init__(self, parent: QWidget, open_review: Callable[[Callable[[Progress], Review]], object]) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Simulator")
        self.setProperty("role", "page")
        self.setProperty("simulated", True)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.dials, self._seed = Dials(), 0
        self.sliders: dict[str, QSlider] = {}
        self._readings = {key: label(role="title") for key in DIALS}
        self.ecg, self.poincare, self.spectrum = ChartView("Simulated ECG"), PlainPoincare(), ChartView("Spectrum")
        self._rows: list[tuple[str, ...]] = []
        self.table = Table("True values and estimates", _COLUMNS, lambda position: self._rows[position])
        self.table.numeric_columns = {1, 2}
        another, self.review_button = QPushButton("Another Heart"), QPushButton("Open for Review")
        another.clicked.connect(self._reseed)
        self.review_button.clicked.connect(lambda: open_review(partial(_review_of, self.dials, self._seed)))

        side = QVBoxLayout()
        side.setSpacing(2)
        side.addLayout(row(simulated_badge(), label("Five minutes of beats", "muted"), None))
        for key in DIALS:
            side.addSpacing(10)
            side.addLayout(row(label(DIALS[key].label), None, self._readings[key]))
            side.addWidget(self._slider(key))
        side.addStretch(1)
        side.addLayout(row(another, self.review_button))
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(12)
        grid.addLayout(side, 0, 0, 2, 1)
        grid.addWidget(self.ecg, 0, 1, 1, 2)
        grid.addWidget(self.table, 0, 3, 2, 1)
        grid.addWidget(self.poincare, 1, 1)
        grid.addWidget(self.spectrum, 1, 2)
        for column, share in enumerate((0, 1, 1, 0)):
            grid.setColumnStretch(column, share)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(1, 3)
        self.table.setFixedWidth(23 * self.fontMetrics().height())
        resize_within_screen(self, 1280, 600)
        set_tab_order(self)
        close_by_key(self)
        next(iter(self.sliders.values())).setFocus()
        self._refresh()

    def _slider(self, key: str) -> QSlider:
        dial, slider = DIALS[key], QSlider(Qt.Orientation.Horizontal)
        slider.setAccessibleName(dial.label)
        slider.setToolTip(tooltip(dial.meaning))
        slider.setRange(0, round((dial.high - dial.low) / dial.step))
        slider.setValue(round((getattr(self.dials, key) - dial.low) / dial.step))
        slider.valueChanged.connect(lambda steps: self._turn(key, round(dial.low + steps * dial.step, 9)))
        self.sliders[key] = slider
        return slider

    def _turn(self, key: str, value: float) -> None:
        self.dials = replace(self.dials, **{key: value})
        self._refresh()

    def _reseed(self) -> None:
        self._seed += 1
        self._refresh()

    def _refresh(self) -> None:
        simulation = simulate(self.dials, self._seed, ecg_s=_ECG_S)
        analysis = analyse(_state_of(simulation.recording))
        spectrum = methods.run_spectrum(analysis, ignore_progress)
        results: dict[methods.Method, object] = {
            methods.run_spectrum: spectrum,
            methods.run_heart_timing: methods.run_heart_timing(analysis, ignore_progress),
        }
        values, rr_ms = methods.all_values(analysis, results), analysis.intervals.measured_ms
        for key, reading in self._readings.items():
            reading.setText(f"{getattr(self.dials, key):zg} {DIALS[key].unit}".replace("-", "−"))
        self.ecg.show_chart(_ecg_chart(analysis.state))
        low_ms, high_ms = fitted_range_ms(rr_ms, rr_ms[:0])
        self.poincare.show_points(
            analysis, (min(low_ms, rr_ms.mean() - _LEAST_REACH_MS), max(high_ms, rr_ms.mean() + _LEAST_REACH_MS))
        )
        self.spectrum.show_chart(replace(spectrum_chart(spectrum, analysis.state.settings), title="Spectrum"))
        self._rows = [
            (INDICES[key].title, *map(INDICES[key].format, (true, values[key])))
            for key, true in simulation.truth.items()
        ]
        self.table.show_rows(len(self._rows))


def _state_of(recording: Recording) -> Snapshot:
    assert recording.beats is not None
    return Snapshot(recording, recording.beats)


def _review_of(dials: Dials, seed: int, _progress: Progress) -> Review:
    return Review(_state_of(simulate(dials, seed).recording))


def _ecg_chart(state: Snapshot) -> Chart:
    lead, beats = state.recording.leads[0], state.beats
    times_s = np.arange(min(len(lead.samples), round(_ECG_S * lead.rate_hz))) / lead.rate_hz
    trace = Plot(times_s, lead.samples[: len(times_s)].astype(np.float64))
    ectopic_s = beats.times_s[(beats.labels != Label.N) & (beats.times_s < _ECG_S)]
    marks = [Plot(ectopic_s, np.full(len(ectopic_s), 1.9), "dots", "second", "Ectopic")] if len(ectopic_s) else []
    return Chart(
        "The first ten seconds",
        Scale("Time (s)", low=0, high=_ECG_S),
        Scale("Voltage (mV)", low=-1, high=2.1),
        (trace, *marks),
    )
