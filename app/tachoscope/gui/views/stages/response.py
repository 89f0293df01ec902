"""The response to a manoeuvre: one index as a curve, and all of them at the five moments."""

from PySide6.QtWidgets import QVBoxLayout

from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.results.live import LiveChart, LiveView
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import ElidedLabel
from tachoscope.report.charts.response import response_chart
from tachoscope.report.stage_tables import response_texts
from tachoscope.study.response import RESPONSE_KEYS, Response, run_response


class MomentTable(LiveView):
    """A click on a row draws that index in `chart`."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, run_response)
        self._shown: Outcome | None = None
        self._key = RESPONSE_KEYS[0]
        self.chart = LiveChart(
            results, run_response, "Response", lambda response, _: response_chart(response, self._key)
        )
        self.table = Table("Change from control")
        self._advice = ElidedLabel("Change from the control mean. Choose a row to see its curve.", "muted")
        self.table.selectionModel().selectionChanged.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.table, 1)
        column.addWidget(self._advice)

    def refresh(self) -> None:
        outcome = self.results.latest(run_response)
        if outcome is not self._shown:
            self._shown = outcome
            response = outcome.result if outcome and isinstance(outcome.result, Response) else None
            self.table.show_texts(response_texts(response) if response else [[]])
            self.table.selectRow(RESPONSE_KEYS.index(self._key))
            self._advice.setVisible(response is not None)
            self.setMinimumWidth(min(self.table.horizontalHeader().length() + 8, 560))
        self.table.show_rows(self.table.row_count, greyed_from=None if self.results.is_current(run_response) else 0)

    def _choose(self) -> None:
        for position in self.table.selected_rows():
            self._key = RESPONSE_KEYS[position]
            self.chart.redraw()
