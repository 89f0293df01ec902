"""Carries out the Teach menu. Its windows and lessons load SciPy and pyqtgraph, so each is imported on first use."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.dialogs import messages
from tachoscope.gui.document import Document
from tachoscope.model.review import Review
from tachoscope.simulate.scenarios import SCENARIOS
from tachoscope.study import practice
from tachoscope.study.lessons import Lesson, load_lessons, scenario_state

if TYPE_CHECKING:
    from tachoscope.gui.workspace import Workspace

_PRACTICE = (
    "Every beat is labelled N for now. Find those that are not normal, and label them S, V or Q. "
    "Then ask for your score."
)
_PLAYED_TACHOGRAM_S = 40.0


class Teacher(QObject):
    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        files: FileCommands,
        actions: Actions,
        workspace: Callable[[], "Workspace"],
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._workspace = window, document, workspace
        self._files, self._actions = files, actions
        self.simulator: QWidget | None = None
        self.reorderings: QWidget | None = None
        actions.simulator.triggered.connect(self._show_simulator)
        actions.reorderings.triggered.connect(self._show_reorderings)
        actions.practice.triggered.connect(self._start_practice)
        actions.play.triggered.connect(self._play_or_pause)
        actions.stop_playing.triggered.connect(document.playback.end)
        document.playback.changed.connect(self._name_play_action)
        document.opened.connect(self._on_opened)

    def list_lessons(self, menu: QMenu) -> None:
        menu.clear()
        for number, lesson in enumerate(load_lessons(), 1):
            menu.addAction(f"&{number}  {lesson.title}", partial(self.show_step, lesson, 0))

    def list_scenarios(self, menu: QMenu) -> None:
        menu.clear()
        menu.setToolTipsVisible(True)
        for key, scenario in SCENARIOS.items():
            menu.addAction(scenario.name, partial(self.open_scenario, key)).setToolTip(scenario.meaning)

    def open_scenario(self, key: str) -> None:
        self._files.show(
            "Simulating",
            lambda _: Review(scenario_state(key)),
            then=lambda: self._workspace().notices.add(SCENARIOS[key].meaning),
        )

    def show_step(self, lesson: Lesson, number: int) -> None:
        self._files.show(
            "Simulating", lambda _: lesson.steps[number].review(), then=partial(self._set_up, lesson, number)
        )

    def _set_up(self, lesson: Lesson, number: int) -> None:
        step, workspace, document = lesson.steps[number], self._workspace(), self._document
        back, onward = (
            partial(self.show_step, lesson, at) if 0 <= at < len(lesson.steps) else None
            for at in (number - 1, number + 1)
        )
        heading = f"{lesson.title}\nStep {number + 1} of {len(lesson.steps)}"
        workspace.guide.guide(heading, step.text, {"Back": back, "Next": onward, "End": workspace.guide.hide})
        workspace.tabs.turn_to(step.tab, step.page)
        self._actions.enlarge.setChecked(workspace.tabs.shows_charts)
        if document.selection.current_s is not None:
            document.go_to(document.selection.current_s)
        if step.play_speed:
            document.playback.speed = step.play_speed
            self._play_or_pause()
        if step.reorderings:
            self._show_reorderings()
        elif self.reorderings:
            self.reorderings.hide()

    def _start_practice(self) -> None:
        document = self._document
        try:
            hidden = practice.with_labels_hidden(
                document.committed if document.is_open else scenario_state("ectopic-beats")
            )
        except TachoscopeError as error:
            messages.show_refusal(self._window, "This recording does not suit practice.", error)
            return
        source = document.review.source
        solved = Review(replace(hidden, beats=practice.true_beats(hidden)), source)

        def guide() -> None:
            bar = self._workspace().guide
            reveal = partial(self._files.show, "Opening", lambda _: solved)
            bar.guide(
                "Practice",
                _PRACTICE,
                {"Start Again": self._start_practice, "Score": self._show_score, "Show the Truth": reveal},
            )

        self._files.show("Preparing", lambda _: Review(hidden, source, is_scratch=True), then=guide)

    def _show_score(self) -> None:
        from tachoscope.gui.teaching.score_dialog import ScoreDialog

        ScoreDialog(self._window, self._document).show()

    def _play_or_pause(self) -> None:
        document, playback = self._document, self._document.playback
        if playback.is_playing:
            playback.pause()
            return
        window = document.editing_window
        if window.span.duration_s > _PLAYED_TACHOGRAM_S:
            window.zoom(window.span.duration_s / _PLAYED_TACHOGRAM_S * (4 if document.recording.leads else 1))
        playback.play(document.state.analysed_span, window, document.selection.current_s)

    def _name_play_action(self) -> None:
        self._actions.play.setIconText("Pause" if self._document.playback.is_playing else "Play")

    def _show_simulator(self) -> None:
        from tachoscope.gui.teaching.simulator import SimulatorWindow

        self.simulator = self.simulator or SimulatorWindow(
            self._window, partial(self._files.show, "Simulating", then=self._leave_simulator)
        )
        self.simulator.show()
        self.simulator.raise_()

    def _leave_simulator(self) -> None:
        if self.simulator:
            self.simulator.hide()

    def _show_reorderings(self) -> None:
        from tachoscope.gui.teaching.reorderings import Reorderings

        self.reorderings = self.reorderings or Reorderings(self._window, self._document, self._workspace().tabs.results)
        self.reorderings.show()
        self.reorderings.raise_()

    def _on_opened(self) -> None:
        if self.reorderings and not self._document.is_open:
            self.reorderings.hide()
