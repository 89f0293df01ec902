import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from support.files import breathing_rr_ms
from support.studies import posture_study
from support.user import CTRL, coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.study.study_file import load_study

CORRECTED, STATUS = 9, 10


@pytest.fixture
def table(tmp_path):
    (tmp_path / "data").mkdir()
    return posture_study(tmp_path / "data")


def study_window(user):
    user.press("Ctrl+Shift+T")
    user.focus(user.window.study_window)
    return user.window.study_window


def turn_to(user, study, key):
    bar = study.tabs.tabBar()
    user.click(bar, bar.tabRect(study.tabs.indexOf(study.findings[key]) if key else 0).center())
    user.settle()
    return study.findings.get(key)


def test_from_a_folder_to_a_figure_and_back_from_disk(start, table, tmp_path):
    (table.parent / "s9_supine.txt").write_text("no intervals here")
    user = start()
    study = study_window(user)
    user.answering(lambda: user.click_action(study.commands.add_folder), table.parent)
    assert [study.rows.cells_of(0)[column] for column in (0, 1, 2, CORRECTED)] == [
        "s0_standing.txt",
        "s0",
        "standing",
        "0.0 %",
    ]
    assert study.rows.cells_of(12)[CORRECTED] == ""
    assert study.rows.cells_of(12)[STATUS] not in ("Done", "Waiting…")

    view = turn_to(user, study, "comparison")
    user.choose(study.index, "RMSSD (ms)")
    user.settle()
    assert coloured(pixels(view.charts[0]), LIGHT.series[0], 40).sum() > 300
    assert view.blocks[1].table.cells_of(0)[:6] == ("RMSSD", "standing / supine", "Wilcoxon", "6", "0", "0.031")
    assert "1 of 13 rows failed" in view.warnings.text()
    for key in study.findings:
        found = turn_to(user, study, key).finding
        assert bool(found.charts) == (key in ("comparison", "bolea", "karmakar"))
        assert found.about

    for answer, subject in (("Include Names", "s0"), ("Leave Names Out", "Anonymous 1")):
        user.answering(lambda: user.press("Ctrl+E"), answer, path := tmp_path / f"{subject}.json")
        exported = json.loads(path.read_text())["rows"]
        assert (len(exported), exported[0]["subject"]) == (13, subject)
    rows = study.session.study.rows
    user.answering(lambda: user.press("Ctrl+W"), "Save", tmp_path / "posture")
    user = start()
    user.click(user.window.welcome.recent_buttons[0])
    assert user.window.study_window.session.study.rows == rows


def test_typing_fills_the_selected_rows_and_can_be_undone(start, table):
    user = start()
    user.window.files.open(table)
    study = user.window.study_window
    user.focus(study)
    user.click_action(study.commands.cancel)
    assert study.rows.cells_of(0)[STATUS] == "Cancelled"
    user.click(study.rows.viewport(), user.cell(study.rows, 0, 3))
    user.click(study.rows.viewport(), user.cell(study.rows, 1, 3), CTRL)
    QTest.keyClick(study.rows, Qt.Key.Key_F2)
    user.type(study.rows.focusWidget(), "athletes")
    QTest.qWait(10)
    assert [row.group for row in study.session.study.rows[:3]] == ["athletes", "athletes", ""]

    def use_folders(dialog):
        dialog.pattern.selectAll()
        QTest.keyClicks(dialog.pattern, "{group}/*")
        user.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))

    user.answering(lambda: user.click_action(study.commands.fill), use_folders)
    assert {row.group for row in study.session.study.rows} == {"data"}
    user.press("Ctrl+Z", "Ctrl+Z")
    assert study.session.study == load_study(table)


def test_a_double_click_opens_the_row_and_the_study_follows_the_edit(start, table, tmp_path):
    table.write_text("file,subject,condition,from_s,to_s\ns0_supine.txt,s0,supine,30,90\n")
    user = start()
    user.open(table)
    study = user.window.study_window
    user.double_click(study.rows.viewport(), user.cell(study.rows, 0, 0))
    user.settle()
    user.focus(user.window)
    assert "s0_supine.txt" in user.window.windowTitle()
    count = study.session.result_of(study.session.study.rows[0]).values["nn_count"]
    user.press("Right", "Right", "V")
    user.settle()
    assert study.rows.cells_of(0)[CORRECTED] == f"{200 / count:.1f} %"

    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "s0.tacho")
    user.press("Right", "Right", "Right", "V")
    user.settle()
    assert study.rows.cells_of(0)[CORRECTED] == f"{400 / count:.1f} %"
    user.answering(lambda: user.press("Ctrl+W"), "Discard")
    assert (study.rows.cells_of(0)[0], study.rows.cells_of(0)[CORRECTED]) == ("s0.tacho", f"{200 / count:.1f} %")


def test_from_files_and_event_tables_to_rows_before_and_after(start, tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    for name, events in (("a", "20,Tilt\n200,Stand up\n"), ("b", "180,STAND-UP\n"), ("c", "200,Tilt\n")):
        (folder / f"{name}.txt").write_text("\n".join(f"{rr_ms:.0f}" for rr_ms in breathing_rr_ms(500)))
        (folder / f"{name}-events.csv").write_text(f"time_s,label\n{events}")
    user = start()
    study = study_window(user)
    user.answering(lambda: user.click_action(study.commands.add_folder), folder)

    def fill(dialog):
        dialog.before.setText("supine")
        user.type(dialog.text, "stand")

    texts = user.answering(lambda: user.click_action(study.commands.split), fill, "OK")
    assert "c.txt: No event holds 'stand'" in texts[1]
    assert [(row.subject, row.condition, row.from_s, row.to_s) for row in study.session.study.rows] == [
        ("a", "supine", 45, 195),
        ("a", "after", 215, 365),
        ("b", "supine", 25, 175),
        ("b", "after", 195, 345),
        ("c", "", None, None),
    ]
    assert study.rows.cells_of(1)[STATUS] == "Done"


def test_the_figure_is_saved_from_the_menu(start, table, tmp_path):
    user = start()
    user.open(table)
    user.focus(user.window.study_window)
    user.press("Ctrl+2")
    user.settle()
    user.press("Alt+F")
    user.answering(lambda: user.pick("Save Plot"), tmp_path / "figure.svg")
    assert all(text in (tmp_path / "figure.svg").read_text() for text in ("supine", "standing", "Mean RR (ms)"))
