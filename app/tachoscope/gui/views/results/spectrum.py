"""The spectrum of the intervals, and the heart-timing signal with its spectrum."""

from PySide6.QtWidgets import QCheckBox

from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.results import Results
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.results.live import IndexTable, LiveChart
from tachoscope.gui.widgets import Choice, label
from tachoscope.hrv.catalogue import GROUPS, HEART_TIMING, SPECTRUM
from tachoscope.model.methods import run_heart_timing, run_spectrum
from tachoscope.model.settings import PARAMETERS
from tachoscope.report.charts import spectra

_HEART_TIMING_NOTE = (
    "m(t) is the heart rate relative to its running mean (IPFM model), from normal beats only. "
    "Zoom the tachogram to see it closer."
)


class SpectrumPanel(PagedPanel):
    def __init__(self, document: Document, editor: Editor, results: Results) -> None:
        log = QCheckBox("Log scale")
        method = Choice(
            "Spectral method", (PARAMETERS["spectrum"].choices or {}).items(), lambda name: editor.set(spectrum=name)
        )
        chart = LiveChart(
            results,
            run_spectrum,
            "Spectrum",
            lambda result, settings: spectra.spectrum_chart(result, settings, log.isChecked()),
        )
        table = IndexTable(results, (run_spectrum,), [index.key for index in GROUPS[SPECTRUM]])
        modulation = LiveChart(
            results,
            run_heart_timing,
            "m(t)",
            lambda result, _: spectra.modulation_chart(result, document.tachogram_window.span),
        )
        timing_chart = LiveChart(
            results,
            run_heart_timing,
            "Heart-timing spectrum",
            lambda result, settings: spectra.modulation_spectrum_chart(result, settings, log.isChecked()),
        )
        timing_table = IndexTable(
            results, (run_heart_timing,), [index.key for index in GROUPS[HEART_TIMING]], _HEART_TIMING_NOTE
        )
        super().__init__(
            {"RR intervals": [chart, table], "Heart timing": [modulation, timing_chart, timing_table]},
            [log, 12, label("Method", "muted"), method],
        )
        self.method, self.chart, self.table = method, chart, table
        self.modulation, self.timing_chart, self.timing_table = modulation, timing_chart, timing_table
        log.toggled.connect(chart.redraw)
        log.toggled.connect(timing_chart.redraw)
        document.tachogram_window.changed.connect(modulation.redraw)
        modulation.time_clicked.connect(document.go_to)
        document.history_changed.connect(lambda: method.show_value(document.state.settings.spectrum))
