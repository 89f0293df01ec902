"""Entropy, detrended fluctuation and correlation dimension."""

from tachoscope.gui.results import Results
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.results.live import IndexTable, LiveChart
from tachoscope.model.methods import run_dfa, run_dimension, run_entropy, run_multiscale_entropy
from tachoscope.report.charts import complexity as charts

_ENTROPY_NOTE = "Lower entropy means a more regular series. α1 and α2 are the slopes of the fitted lines."
_DIMENSION_NOTE = (
    "After Bolea: a sigmoid is fitted for each embedding dimension m, and D2 is where their slopes level off."
)


class ComplexityPanel(PagedPanel):
    def __init__(self, results: Results) -> None:
        table = IndexTable(
            results, (run_dfa, run_entropy), ["sampen", "apen", "dfa_alpha1", "dfa_alpha2"], _ENTROPY_NOTE
        )
        entropy = LiveChart(
            results,
            run_multiscale_entropy,
            "Multiscale entropy",
            lambda result, _: charts.multiscale_entropy_chart(result),
        )
        dfa = LiveChart(results, run_dfa, "Detrended fluctuation", lambda result, _: charts.dfa_chart(result))
        sums = LiveChart(
            results, run_dimension, "Correlation sums", lambda result, _: charts.correlation_sums_chart(result)
        )
        saturation = LiveChart(results, run_dimension, "Saturation", lambda result, _: charts.saturation_chart(result))
        dimension_table = IndexTable(results, (run_dimension,), ["d2", "d2_max"], _DIMENSION_NOTE)
        super().__init__(
            {"Entropy and DFA": [entropy, dfa, table], "Correlation dimension": [sums, saturation, dimension_table]}, []
        )
        self.table, self.entropy, self.dfa = table, entropy, dfa
        self.sums, self.saturation, self.dimension_table = sums, saturation, dimension_table
