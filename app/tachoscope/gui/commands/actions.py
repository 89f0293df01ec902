"""Every command of the window, with its name, icon and keys, and when it can be used."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from tachoscope.gui.commands.action import describe, make_action
from tachoscope.gui.commands.detection import find_beats_again
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.commands.exports import ExportCommands
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.commands.navigator import Navigator
from tachoscope.gui.commands.stages import StageCommands
from tachoscope.gui.commands.suspect_queue import SuspectQueue
from tachoscope.gui.document import Document
from tachoscope.gui.icons import label_icon
from tachoscope.recording import Label

_TAB_NAMES = (
    "Summary",
    "Spectrum",
    "Time-varying",
    "Irreversibility",
    "Complexity",
    "Beat review",
    "Stages",
    "Trends",
    "History",
)
_NUDGE_S, _LARGE_NUDGE_S = 0.002, 0.02


class Actions(QObject):
    """An action made without a command is connected by the panel that carries it out."""

    def __init__(self, window: QWidget, document: Document, editor: Editor, files: FileCommands) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._for_any_review: list[QAction] = []
        self._make_ever_ready_actions(files)
        self.queue = SuspectQueue(document, editor)
        self._make_file_actions(files)
        self._make_queue_actions(self.queue)
        self.exports = ExportCommands(window, document, files.saver)
        self._make_output_actions(self.exports)
        self._make_teaching_actions()
        self._switches: dict[str, QAction] = {}
        self._make_stage_actions(StageCommands(window, document))
        self._make_edit_actions(editor, files)
        navigator = Navigator(document)
        self._make_navigation_actions(navigator)
        self._make_view_actions(navigator)
        for signal in (document.history_changed, document.selection_changed, document.view_changed, self.queue.changed):
            signal.connect(self._refresh)
        self._refresh()

    def fill_beat_menu(self, menu: QMenu) -> None:
        menu.addActions(list(self.labels.values()))
        menu.addSeparator()
        menu.addActions([self.snap, self.delete] if self._document.recording.leads else [self.split, self.merge])
        menu.addSeparator()
        menu.addActions([self.exclude, self.restore, self.analyse_selection, self.add_stage])

    def _make(self, *description: Any, short: str = "") -> QAction:
        """An action that needs an open review, from the arguments of `make_action`."""
        action = make_action(self._window, *description)
        action.setIconText(short or action.iconText())
        self._for_any_review.append(action)
        return action

    def _make_ever_ready_actions(self, files: FileCommands) -> None:
        make = partial(make_action, self._window)
        self.open = make("&Open…", "Ctrl+O", "folder-open-outline", files.choose_and_open)
        self.physionet = make(
            "Open from &PhysioNet…", "Ctrl+Shift+O", "cloud-download-outline", files.open_from_physionet
        )
        self.example = make("Open Simulated E&xample", "", "heart-pulse", files.open_example)
        self.quit = make("&Quit", "Ctrl+Q", "", self._window.close)
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.study = make("S&tudy Window", "Ctrl+Shift+T", "account-group-outline")
        self.simulator = make("Si&mulator", "Ctrl+M", "tune-vertical")
        self.practice = make("P&ractise Correcting Beats", "", "school-outline")
        self.settings = make("Se&ttings…", "Ctrl+,", "tune-variant")
        self.settings.setMenuRole(QAction.MenuRole.PreferencesRole)

    def _make_file_actions(self, files: FileCommands) -> None:
        make = self._make
        self.save = make("&Save Review", "Ctrl+S", "content-save-outline", files.saver.save)
        self.save_as = make("Save Review &As…", "Ctrl+Shift+S", "", files.saver.save_as)
        self.info = make("Recording &Info…", "Ctrl+Shift+I", "information-outline")
        self.read_again = make("Import A&gain with Other Options…", "", "", files.read_again)
        self.locate = make("&Locate the Recording…", "", "", files.locate_source)
        self.close = make("&Close", "Ctrl+W", "", files.close)

    def _make_edit_actions(self, editor: Editor, files: FileCommands) -> None:
        make = self._make
        self.undo = make("&Undo", "Ctrl+Z", "undo", self._document.undo)
        self.redo = make("&Redo", "Ctrl+Shift+Z Ctrl+Y", "redo", self._document.redo)
        self.labels = {
            label: make(
                f"Label &{label.name}: {label.meaning}",
                label.name,
                label_icon(label.name, label),
                partial(editor.label, label),
            )
            for label in Label
        }
        self.add = make("&Add Missed Beat", "A Ins", "plus-circle-outline", editor.add_nearby, "Add")
        self.delete = make("&Delete Beat", "Del Backspace", "trash-can-outline", editor.delete, "Delete")
        self.snap = make("Snap Beat to &Peak", "P", "magnet", editor.snap)
        self.nudges = [
            make("Move Beat 2 ms Earlier", "Alt+Left", "", partial(editor.move, -_NUDGE_S)),
            make("Move Beat 2 ms Later", "Alt+Right", "", partial(editor.move, _NUDGE_S)),
            make("Move Beat 20 ms Earlier", "Alt+Shift+Left", "", partial(editor.move, -_LARGE_NUDGE_S)),
            make("Move Beat 20 ms Later", "Alt+Shift+Right", "", partial(editor.move, _LARGE_NUDGE_S)),
        ]
        self.split = make("Sp&lit Interval", "I", "arrow-split-vertical", editor.split, "Split")
        self.merge = make("&Merge Intervals", "M", "arrow-collapse-horizontal", editor.merge, "Merge")
        self.exclude = make("E&xclude Span", "X", "cancel", editor.exclude, "Exclude")
        self.restore = make("&Restore Span", "R", "backup-restore", editor.restore, "Restore")
        detect = partial(find_beats_again, self._window, self._document, files.worker)
        self.detect = make("Detect A&gain", "Ctrl+D", "auto-fix", detect)
        self.detect_on_lead = make("Detect Again on &This Lead Alone", "", "", partial(detect, lead_alone=True))
        self.analyse_selection = make("Analyse &Selection", "Ctrl+Return", "contain", editor.analyse_selection)
        self.analyse_all = make(
            "Analyse &Whole Recording", "Ctrl+Shift+Return", "select-all", partial(editor.analyse, None)
        )
        self.copy_results = make("&Copy Results for a Spreadsheet", "Ctrl+C", "content-copy")
        self.type_span = make("Type &Analysis Span", "Ctrl+T")

    def _make_queue_actions(self, queue: SuspectQueue) -> None:
        make = self._make
        self.suspect_steps = [
            make("Previous Suspect", "K", "chevron-left", partial(queue.step, -1)),
            make("Next &Suspect", "J", "chevron-right", partial(queue.step, 1)),
        ]
        self.accept = make("A&ccept and Move On", "Space", "check", queue.accept, "Accept")
        self.decline_repair = make("Decline the Repair", "D", "close", partial(queue.accept, False), "Decline repair")
        self.accept_repairs = make(
            "Accept All Proposed Repairs", "", "check-all", queue.accept_all_repairs, "Accept all repairs"
        )

    def _make_output_actions(self, exports: ExportCommands) -> None:
        make = self._make
        self.report = make("P&DF Report…", "Ctrl+P", "file-pdf-box", exports.write_report, "Report")
        self.copy_methods = make("Copy the &Methods Paragraph", "", "", exports.copy_methods)
        self.copy_plot = make("Copy &Plot", "Ctrl+Shift+C")
        self.save_plot = make("Save Plot As…", "", "image-outline")

    def _make_teaching_actions(self) -> None:
        make = self._make
        self.play = make("&Play or Pause", "Ctrl+Space F9", "play-pause", short="Play")
        self.stop_playing = make("St&op Playing", "Shift+F9", "stop", short="Stop")
        self.reorderings = make("Re&versed and Shuffled", "", "swap-horizontal")
        self.present = make("Presen&tation Mode", "F11")
        self.present.setCheckable(True)

    def _make_stage_actions(self, stages: StageCommands) -> None:
        make = self._make
        self.protocol = make(
            "Apply a &Protocol…", "Ctrl+Shift+P", "timeline-clock-outline", stages.apply_protocol, "Protocol"
        )
        self.add_stage = make("Make a Stage of the Selectio&n", "T", "plus", stages.add, "Add")
        self.marker_stages = make(
            "Stages from the Event &Markers…", "", "flag-outline", stages.add_from_markers, "From markers"
        )
        self.table_stages = make(
            "Stages from an Events Ta&ble…", "", "table-arrow-right", stages.add_from_table, "From table"
        )
        self.day_and_night = make(
            "Stages for &Day and Night…", "", "theme-light-dark", stages.add_day_and_night, "Day and night"
        )
        self.show_clock = self._switch("show_clock", "Show the Time of &Day", "", "clock-outline", "Time of day")
        self.show_clock.triggered.connect(stages.ask_for_missing_clock)
        self.save_protocol = make("Save the Stages as a Protocol…", "", "", stages.save_as_protocol)
        self.clear_stages = make("Delete All Stages", "", "", stages.clear)

    def _make_navigation_actions(self, navigator: Navigator) -> None:
        make, document = self._make, self._document
        self.steps = [
            make("&Previous Beat", "Left", "", partial(navigator.step, -1)),
            make("&Next Beat", "Right", "", partial(navigator.step, 1)),
        ]
        self.abnormal_steps = [
            make("Previous S, V or Q Beat", "Ctrl+Left", "", partial(navigator.step_abnormal, -1)),
            make("Next S, V or Q Beat", "Ctrl+Right", "", partial(navigator.step_abnormal, 1)),
        ]
        self.selection_steps = [
            make("Previous Selected Beat", ",", "", partial(navigator.step_within_selection, -1)),
            make("Next Selected Beat", ".", "", partial(navigator.step_within_selection, 1)),
        ]
        self.marker_steps = [
            make("Previous Event Marker", "Shift+E", "", partial(navigator.step_marker, -1)),
            make("Next &Event Marker", "E", "", partial(navigator.step_marker, 1)),
        ]
        self.jumps = [
            make("Page &Back", "PgUp", "", lambda: document.editing_window.pan(-0.9)),
            make("Page &Forward", "PgDown", "", lambda: document.editing_window.pan(0.9)),
            make("F&irst Beat", "Home", "", partial(navigator.go_to_end, False)),
            make("&Last Beat", "End", "", partial(navigator.go_to_end, True)),
        ]
        self.select_nothing = make("Select &Nothing", "Esc", "", navigator.select_nothing)
        self.selecting = [
            make("Extend Selection Back", "Shift+Left", "", partial(navigator.step, -1, extend=True)),
            make("Extend Selection Forward", "Shift+Right", "", partial(navigator.step, 1, extend=True)),
            make("Select &All Analysed Beats", "Ctrl+A", "", navigator.select_analysed),
            self.select_nothing,
        ]

    def _make_view_actions(self, navigator: Navigator) -> None:
        make, document = self._make, self._document
        self.zoom_in = make("Zoom &In", "+ = Ctrl++", "magnify-plus-outline", partial(navigator.zoom, 1))
        self.zoom_out = make("Zoom &Out", "- Ctrl+-", "magnify-minus-outline", partial(navigator.zoom, -1))
        self.standard_speed = make("&Standard Speed, 25 mm/s", "1", "grid")
        self.zoom_all = make(
            "Show &Whole Recording", "0", "arrow-expand-horizontal", lambda: document.editing_window.show_all()
        )
        self.next_lead = make("Next &Lead", "L", "", navigator.show_next_lead)
        self.gain_up = make("More Gain", "Ctrl+Up")
        self.gain_down = make("Less Gain", "Ctrl+Down")
        self.fit_poincare = make("Fit &Poincaré Plot", "", "fit-to-screen-outline")
        self.tabs = {name: make(name, f"Ctrl+{number}") for number, name in enumerate(_TAB_NAMES, 1)}
        self.reset_layout = make("&Reset the Layout")
        self.next_panel = make("&Next Panel", "F6")
        self.enlarge = make("&Enlarge the Tabs", "F4", "arrow-expand-vertical")
        self.enlarge.setCheckable(True)
        self.enlarge.setIconVisibleInMenu(False)
        self.invert = self._switch("inverted", "In&vert ECG", "Ctrl+I", "flip-vertical", "Invert")
        self.filter = self._switch("filtered", "&Filter ECG, 0.5–40 Hz", "F", "filter-outline", "Filter")
        self.colour_by_side = self._switch("colour_by_side", "&Colour Points by Side of the Line", "C")
        self.show_left_out = self._switch("show_left_out", "Show Left-out P&airs", "H")

    def _switch(self, field: str, text: str, keys: str, picture: str = "", short: str = "") -> QAction:
        """An action that turns a field of the view state on and off."""
        action = self._switches[field] = self._make(text, keys, picture, short=short)
        action.setCheckable(True)
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda checked: self._document.set_view(**{field: checked}))
        return action

    def _refresh(self) -> None:
        document, review = self._document, self._document.review
        has_ecg, count = bool(document.recording.leads), len(document.selected)
        has_place = count > 0 or document.selection.span is not None
        suspect = self.queue.current
        conditions = {
            self.undo: review.next_undo is not None,
            self.redo: review.next_redo is not None,
            self.accept: suspect is not None,
            self.decline_repair: suspect is not None and suspect.repair is not None,
            self.accept_repairs: self.queue.suspects.repair_count > 0,
            self.locate: document.recording.missing_trace is not None,
            **dict.fromkeys([self.save, self.save_as, self.report], not document.is_provisional),
            self.read_again: review.source is not None,
            **dict.fromkeys([self.save_protocol, self.clear_stages], bool(document.state.stages)),
            **dict.fromkeys([*self.marker_steps, self.marker_stages], bool(document.recording.markers)),
            self.snap: has_ecg and count == 1,
            self.restore: has_place and bool(document.state.excluded),
            self.analyse_all: document.state.span is not None,
            self.detect: (has_ecg or document.recording.kind != "ecg") and not document.is_provisional,
            self.next_lead: len(document.recording.leads) > 1,
            self.detect_on_lead: len(document.recording.leads) > 1 and not document.is_provisional,
            **dict.fromkeys([*self.labels.values(), *self.nudges, self.delete, self.split, self.merge], count > 0),
            **dict.fromkeys(self.selection_steps, count > 1),
            **dict.fromkeys([self.exclude, self.analyse_selection], has_place),
            **dict.fromkeys([self.add, self.standard_speed, self.gain_up, self.gain_down], has_ecg),
            **dict.fromkeys([self.invert, self.filter], has_ecg),
        }
        for action in self._for_any_review:
            action.setEnabled(document.is_open and conditions.get(action, True))
        for field, action in self._switches.items():
            action.setChecked(getattr(document.view, field))
        for action, verb, edit in ((self.undo, "Undo", review.next_undo), (self.redo, "Redo", review.next_redo)):
            name = f"{verb} {edit.name}" if edit else verb
            action.setText("&" + name.replace("&", "&&"))
            describe(action, name)
        detects = document.recording.kind == "ecg"
        self.detect.setText("Detect A&gain" if detects else "Label A&gain")
        self.detect.setIconText("Detect again" if detects else "Label again")
        describe(self.detect, f"{self.detect.iconText()}, keeping your own edits")
