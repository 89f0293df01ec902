"""The indices by the hour or by five minutes: one as a curve, and the main ones as a table."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.results.live import LiveChart, LiveView
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import Choice, action_button
from tachoscope.hrv.catalogue import HEART_TIMING, INDICES
from tachoscope.model.settings import PARAMETERS
from tachoscope.report.charts.chart import Chart
from tachoscope.report.charts.trends import TABLE_KEYS, trend_chart, trend_texts
from tachoscope.study.trends import TrendBin, run_trends

_OFFERED = {
    key: index.title for key, index in INDICES.items() if index.group != HEART_TIMING and not key.startswith("d2")
}


def _curve(bins: Sequence[TrendBin], key: str, clock_at_start_s: float | None) -> Chart:
    chart = trend_chart(bins, key, clock_at_start_s)
    return replace(chart, title=f"{chart.title}: too short for a trend at this step") if len(bins) == 1 else chart


class TrendTable(LiveView):
    """A double click on a row goes there."""

    def __init__(self, document: Document, results: Results, index: Choice) -> None:
        super().__init__(results, run_trends)
        self._document, self._index = document, index
        self._shown: tuple[Outcome | None, str, float | None] | None = None
        self.table = Table("Trends")
        self.table.activated.connect(lambda cell: self._go_to(cell.row()))
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 0, 0, 0)
        column.addWidget(self.table)

    def refresh(self) -> None:
        outcome, key, clock_s = self.results.latest(run_trends), self._index.currentData(), self._document.shown_clock_s
        if (outcome, key, clock_s) != self._shown:
            self._shown = outcome, key, clock_s
            keys = list(dict.fromkeys([*TABLE_KEYS, key]))
            self.table.show_texts(trend_texts(outcome.result, keys, clock_s) if outcome and outcome.result else [[]])
        self.table.empty_text = (outcome and outcome.fault) or "Computing…"
        self.table.show_rows(self.table.row_count, greyed_from=None if self.results.is_current(run_trends) else 0)

    def _go_to(self, position: int) -> None:
        if outcome := self.results.latest(run_trends):
            self._document.show_span(outcome.result[position].span)


class TrendsPanel(PagedPanel):
    def __init__(self, document: Document, editor: Editor, results: Results, actions: Actions) -> None:
        index = Choice("Index to draw", _OFFERED.items())
        index.show_value("mean_hr_bpm")
        step = Choice(
            "Step of the trends",
            (PARAMETERS["trend_step"].choices or {}).items(),
            lambda name: editor.set(trend_step=name),
        )
        chart = LiveChart(
            results, run_trends, "Trend", lambda bins, _: _curve(bins, index.currentData(), document.shown_clock_s)
        )
        table = TrendTable(document, results, index)
        buttons = (action_button(action, with_text=True) for action in (actions.show_clock, actions.day_and_night))
        super().__init__({"Curve": [chart], "Table": [table]}, [*buttons, 6, index, step])
        self.index, self.step, self.chart, self.listing = index, step, chart, table
        for signal in (index.activated, document.view_changed):
            signal.connect(chart.redraw)
            signal.connect(table.refresh)
        chart.time_clicked.connect(document.go_to)
        document.history_changed.connect(lambda: step.show_value(document.state.settings.trend_step))
