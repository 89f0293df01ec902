"""Puts the pages of the Stages tab together."""

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.results import Results
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.stages.comparison import StageIndices, StagePlots
from tachoscope.gui.views.stages.response import MomentTable
from tachoscope.gui.views.stages.stage_table import StageTable


class StagesPanel(PagedPanel):
    def __init__(self, document: Document, results: Results, actions: Actions) -> None:
        listing, indices, plots, moments = (
            StageTable(document, actions),
            StageIndices(results),
            StagePlots(results),
            MomentTable(results),
        )
        super().__init__(
            {
                "Stages": [listing],
                "Indices": [indices],
                "Poincaré plots": [plots],
                "Response": [moments.chart, moments],
            },
            [],
        )
        self.listing, self.indices, self.plots, self.moments = listing, indices, plots, moments
