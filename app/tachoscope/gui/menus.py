"""The menu bar. Every action is in it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar

from tachoscope.gui.commands.action import add_menu
from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.commands.help import help_actions
from tachoscope.gui.document import Document
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.teaching.teacher import Teacher
from tachoscope.gui.theme import LOOKS, theme
from tachoscope.model.settings import PARAMETERS

_GESTURES = {
    "Mouse on the ECG": [
        ("Select a beat; add to the selection; extend it", "Click; Ctrl+click; Shift+click"),
        ("Add a beat at the nearest peak", "Double click (Alt: no snapping)"),
        ("Move a beat", "Drag its dot or its label"),
        ("Select a span", "Drag along the labels, or Shift+drag"),
        ("Pan; zoom; gain", "Drag; wheel; Ctrl+wheel"),
    ],
    "Mouse on the tachogram": [
        ("Go to a beat", "Click"),
        ("Select a span; select the points in a box", "Drag level; drag a box"),
        ("Draw, move or resize the analysis span", "Drag its bar or an edge"),
        ("Move a beat of an RR file", "Select its point, then drag it up or down"),
        ("Pan; zoom", "Drag the time axis; wheel"),
    ],
    "Mouse on the Poincaré plot": [
        ("Go to a beat", "Click"),
        ("Select beats", "Draw a loop around their points"),
        ("Pan; zoom; fit", "Shift+drag; wheel; double click"),
    ],
}


class MenuBar(QMenuBar):
    def __init__(
        self,
        window: QMainWindow,
        actions: Actions,
        document: Document,
        editor: Editor,
        files: FileCommands,
        preferences: Preferences,
        teacher: Teacher,
    ) -> None:
        super().__init__(window)
        self._files, self._preferences = files, preferences
        self.recent = self._listed("Open &Recent", lambda _: self._list_recent())
        correction = self._one_of(
            "&Correction",
            PARAMETERS["correction"].choices or {},
            lambda: document.state.settings.correction,
            lambda mode: editor.set(correction=mode),
        )
        correction.setEnabled(False)
        document.opened.connect(lambda: correction.setEnabled(document.is_open))
        look = self._one_of("&Theme", LOOKS, lambda: preferences.look, self._set_look)

        exports = self._listed("&Export", actions.exports.list_exports)
        exports.setEnabled(False)
        document.opened.connect(lambda: exports.setEnabled(document.is_open and not document.is_provisional))
        self.lessons = self._listed("&Lessons", teacher.list_lessons)
        scenarios = self._listed("&Scenarios", teacher.list_scenarios)

        a, add = actions, partial(add_menu, self)
        add(
            "&File",
            [a.open, self.recent.menuAction(), a.physionet, a.example],
            [a.info, a.read_again, a.locate],
            [a.save, a.save_as],
            [a.report, exports.menuAction(), a.save_plot],
            [a.close, a.quit],
        )
        add("&Edit", [a.undo, a.redo], [a.copy_results, a.copy_methods, a.copy_plot], a.selecting)
        add(
            "&Beats",
            a.labels.values(),
            [a.add, a.delete, a.split, a.merge],
            [a.snap, *a.nudges],
            [a.exclude, a.restore],
            [a.accept, a.decline_repair, a.accept_repairs],
            [a.detect, a.detect_on_lead],
        )
        add("&Go", a.suspect_steps, a.steps, a.abnormal_steps, a.selection_steps, a.marker_steps, a.jumps)
        add(
            "&Analysis",
            [a.analyse_selection, a.analyse_all, a.type_span],
            [correction.menuAction(), a.settings],
            [*a.tabs.values(), a.enlarge, a.next_panel],
        )
        add(
            "&Tests",
            [a.protocol, a.add_stage, a.marker_stages, a.table_stages, a.day_and_night],
            [a.save_protocol, a.clear_stages],
            [a.study],
        )
        add(
            "&View",
            [a.zoom_in, a.zoom_out, a.standard_speed, a.zoom_all],
            [a.next_lead, a.gain_up, a.gain_down, a.invert, a.filter],
            [a.colour_by_side, a.show_left_out, a.fit_poincare],
            [a.show_clock, look.menuAction(), a.reset_layout],
        )
        add(
            "Tea&ch",
            [self.lessons.menuAction(), scenarios.menuAction(), a.simulator, a.practice],
            [a.play, a.stop_playing, a.reorderings],
            [a.present],
        )
        add("&Help", help_actions(window, "reviewing", _GESTURES))

    def _listed(self, title: str, fill: Callable[[QMenu], None]) -> QMenu:
        """A menu that is filled as it opens."""
        menu = QMenu(title, self)
        menu.aboutToShow.connect(lambda: fill(menu))
        return menu

    def _one_of(
        self, title: str, choices: dict[str, str], current: Callable[[], str], choose: Callable[[str], None]
    ) -> QMenu:
        menu = QMenu(title, self)
        group = QActionGroup(menu)
        actions = {
            value: group.addAction(menu.addAction(f"&{text}", partial(choose, value)))
            for value, text in choices.items()
        }
        for action in actions.values():
            action.setCheckable(True)
        menu.aboutToShow.connect(lambda: actions[current()].setChecked(True))
        return menu

    def _list_recent(self) -> None:
        self.recent.clear()
        paths = self._preferences.recent_files
        for path in paths:
            self.recent.addAction(
                f"{path.name}  ·  {path.parent.name}".replace("&", "&&"), partial(self._files.open, path)
            )
        self.recent.addSeparator()
        self.recent.addAction("Clear List", self._files.forget_recent_files).setEnabled(bool(paths))

    def _set_look(self, look: str) -> None:
        self._preferences.look = look
        theme().set_look(look)
