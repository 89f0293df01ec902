"""Puts the two pages of the tab together."""

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.views.beat_review.shape_groups import ShapeGroups
from tachoscope.gui.views.beat_review.suspect_list import SuspectList
from tachoscope.gui.views.pages import PagedPanel


class BeatReviewPanel(PagedPanel):
    def __init__(self, document: Document, actions: Actions) -> None:
        suspects, shapes = SuspectList(document, actions.queue, actions), ShapeGroups(document)
        super().__init__({"Suspects": [suspects], "Shape groups": [shapes]}, [])
        self.suspects, self.shapes = suspects, shapes
