"""The stages side by side: every index with its change from the baseline, and their Poincaré plots."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from tachoscope.gui.plot.fitting import fitted_range_ms
from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.poincare.square import PlainPoincare
from tachoscope.gui.views.results.live import LiveView
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import ElidedLabel, label
from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Unavailable
from tachoscope.report.stage_tables import stage_indices, stage_texts
from tachoscope.study.stage_results import StageResult, run_stages

_NO_STAGES = "There are no stages to compare yet."


class _StageView(LiveView):
    def __init__(self, results: Results) -> None:
        super().__init__(results, run_stages)
        self._shown: Outcome | None = None
        self.stages: list[StageResult] = []

    def refresh(self) -> None:
        outcome, is_current = self.results.latest(run_stages), self.results.is_current(run_stages)
        if outcome is not self._shown:
            self._shown, self.stages = outcome, (outcome and outcome.result) or []
            self.show_stages()
        self.show_state(is_current, (outcome.fault or _NO_STAGES) if outcome and is_current else "Computing…")

    def show_stages(self) -> None:
        raise NotImplementedError

    def show_state(self, is_current: bool, empty_text: str) -> None:
        raise NotImplementedError


class StageIndices(_StageView):
    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.table = Table("Indices by stage")
        self.table.tip_of = self._tip
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 0, 0, 0)
        column.addWidget(self.table)

    def show_stages(self) -> None:
        self.table.show_texts(stage_texts(self.stages) if self.stages else [[]])

    def show_state(self, is_current: bool, empty_text: str) -> None:
        self.table.empty_text = empty_text
        self.table.show_rows(self.table.row_count, greyed_from=None if is_current else 0)

    def _tip(self, position: int, column: int) -> str:
        index = stage_indices(self.stages)[position]
        value = self.stages[column - 1].values.get(index.key) if column else None
        return (
            value.reason
            if isinstance(value, Unavailable)
            else f"{index.meaning} In brackets: the change from the baseline."
        )


class StagePlots(_StageView):
    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.plots: list[PlainPoincare] = []
        self._titles: list[ElidedLabel] = []
        self._empty = label(role="muted")
        page = QWidget()
        self._line = QHBoxLayout(page)
        self._line.setContentsMargins(0, 0, 0, 0)
        self._line.addWidget(self._empty, 1, Qt.AlignmentFlag.AlignCenter)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setAccessibleName("Poincaré plots of the stages")
        scroller.setWidget(page)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(scroller)

    def show_stages(self) -> None:
        while len(self.plots) < len(self.stages):
            self._add_plot()
        all_ms = np.concatenate([[], *(result.analysis.series.rr_ms for result in self.stages)])
        limits_ms = fitted_range_ms(all_ms, all_ms[:0])
        for position, (plot, title) in enumerate(zip(self.plots, self._titles, strict=True)):
            result = self.stages[position] if position < len(self.stages) else None
            plot.parentWidget().setVisible(result is not None)
            if result:
                figures = (
                    f"{INDICES[key].name} {INDICES[key].format(result.values[key])}" for key in ("sd1_ms", "sd2_ms")
                )
                title.setText(f"{result.stage.name}: {', '.join(figures)} ms")
                plot.show_points(result.analysis, limits_ms)
            else:
                plot.analysis = None

    def show_state(self, is_current: bool, empty_text: str) -> None:
        self._empty.setText(empty_text)
        self._empty.setVisible(not self.stages)
        for plot, title in zip(self.plots, self._titles, strict=True):
            plot.set_stale(not is_current)
            title.setEnabled(is_current)

    def _add_plot(self) -> None:
        cell, title, plot = QWidget(), ElidedLabel(role="title"), PlainPoincare()
        title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout(cell)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(title)
        column.addWidget(plot, 1)
        self._line.addWidget(cell, 1)
        self.plots.append(plot)
        self._titles.append(title)
