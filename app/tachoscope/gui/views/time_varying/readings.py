"""The names of a row's curves, in their colours, with their values at the cursor."""

from PySide6.QtWidgets import QGridLayout, QWidget

from tachoscope.gui.plot.chart_painting import tone_colour
from tachoscope.gui.theme import theme
from tachoscope.gui.views.results.live import IndexRow
from tachoscope.gui.widgets import scaled_font
from tachoscope.hrv.catalogue import INDICES
from tachoscope.report.charts.time_varying import POWERS

_GAPS_PX = 4


class Readings(QWidget):
    def __init__(self, keys: tuple[str, ...]) -> None:
        super().__init__()
        font = scaled_font(self.font(), 0.9)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 2, 0)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(3)
        self.rows = {key: IndexRow(INDICES[key], grid) for key in keys}
        for key, row in self.rows.items():
            for cell in row.cells:
                cell.setFont(font)
            if key in POWERS:
                row.cells[0].setText(POWERS[key][0])
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(2, self.fontMetrics().horizontalAdvance("ms²"))
        grid.setRowStretch(grid.rowCount(), 1)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Mean RR 0,000.0 ms²") + _GAPS_PX)
        theme().changed.connect(self._colour_names)
        self._colour_names()

    def _colour_names(self) -> None:
        for key, row in self.rows.items():
            tone = POWERS[key][1] if key in POWERS else "ink"
            row.cells[0].setStyleSheet(f"QLabel {{ color: {tone_colour(tone)}; font-weight: 600; }}")
