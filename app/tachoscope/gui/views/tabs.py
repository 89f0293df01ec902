"""The tabs under the tachogram."""

from collections.abc import Iterator

from PySide6.QtWidgets import QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.keyboard import tab_widget
from tachoscope.gui.results import Results
from tachoscope.gui.views.beat_review.panel import BeatReviewPanel
from tachoscope.gui.views.history import HistoryPanel
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.results.complexity import ComplexityPanel
from tachoscope.gui.views.results.irreversibility import IrreversibilityPanel
from tachoscope.gui.views.results.spectrum import SpectrumPanel
from tachoscope.gui.views.results.summary import SummaryPanel
from tachoscope.gui.views.results.trends import TrendsPanel
from tachoscope.gui.views.stages.panel import StagesPanel
from tachoscope.gui.views.time_varying.panel import TimeVaryingPanel
from tachoscope.gui.widgets import Card, action_button, row, simulated_badge
from tachoscope.model.presets import PRESETS


class Tabs(Card):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self.results = Results(document, self)
        self._by_name: dict[str, QWidget] = {}
        self.pages = tab_widget("Results")
        badge, corner = simulated_badge(), QWidget()
        corner.setLayout(row(badge, *map(action_button, (actions.copy_results, actions.enlarge)), spacing=2))
        self.pages.setCornerWidget(corner)
        self.column.setContentsMargins(6, 0, 3, 3)
        self.column.addWidget(self.pages)
        document.opened.connect(lambda: badge.setVisible(document.recording.simulated))

    def add_panels(self, document: Document, editor: Editor, actions: Actions) -> Iterator[None]:
        """One at each step."""
        for name, panel in zip(actions.tabs, self._make_panels(document, editor, actions), strict=True):
            yield
            self._by_name[name] = panel
            self.pages.addTab(panel, name)
            actions.tabs[name].triggered.connect(lambda _=False, tab=name: self.turn_to(tab))
        document.preset_chosen.connect(lambda key: self.turn_to(PRESETS[key].panel))
        self.pages.currentChanged.connect(self._let_others_shrink)
        self._let_others_shrink()

    def _make_panels(self, document: Document, editor: Editor, actions: Actions) -> Iterator[QWidget]:
        self.summary = SummaryPanel(document, self.results, actions)
        yield self.summary
        self.spectrum = SpectrumPanel(document, editor, self.results)
        yield self.spectrum
        self.time_varying = TimeVaryingPanel(document, self.results)
        yield self.time_varying
        self.irreversibility = IrreversibilityPanel(document, self.results)
        yield self.irreversibility
        self.complexity = ComplexityPanel(self.results)
        yield self.complexity
        self.beat_review = BeatReviewPanel(document, actions)
        yield self.beat_review
        self.stages = StagesPanel(document, self.results, actions)
        yield self.stages
        self.trends = TrendsPanel(document, editor, self.results, actions)
        yield self.trends
        self.history = HistoryPanel(document)
        yield self.history

    @property
    def shows_charts(self) -> bool:
        return self.pages.currentWidget() not in (self.summary, self.history)

    def turn_to(self, name: str | None, page: str | None = None) -> None:
        if name:
            self.pages.setCurrentWidget(self._by_name[name])
        if page and isinstance(panel := self.pages.currentWidget(), PagedPanel):
            panel.switches[page].setChecked(True)

    def _let_others_shrink(self) -> None:
        """A tab widget asks for the room of its largest page, shown or not."""
        for panel in self._by_name.values():
            policy = panel.sizePolicy().Policy
            rule = policy.Preferred if panel is self.pages.currentWidget() else policy.Ignored
            panel.setSizePolicy(rule, rule)
