"""Each export is made from the window, read back by another program, and compared with what the window shows."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pypdf
import pytest
import wfdb
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from support.files import breathing_rr_ms
from support.studies import posture_study
from support.user import RIGHT
from tachoscope.gui.theme import INCREASING
from tachoscope.recording import Label

SHOWN = ("rmssd_ms", "sd1_ms", "sd2_ms", "gip_pct", "porta_pct")


@pytest.fixture
def edited(user):
    """The exports must hold the review as it stands, not the file as it was read."""
    user.click(user.ecg.canvas, user.on_ecg(2))
    user.press("S")
    return user


def export(user, title, path, *answers):
    def choose():
        user.press("Alt+F")
        user.pick("Export")
        user.pick(title)

    user.answering(choose, *answers, path)
    return path


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def text_of(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(pdf).pages]


def accept(user, dialog):
    user.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Save))


def test_results_equal_the_windows(edited, tmp_path):
    [from_csv] = rows_of(export(edited, "Results as CSV", tmp_path / "out.csv", "Include Names"))
    workbook = openpyxl.load_workbook(export(edited, "Workbook", tmp_path / "out.xlsx", "Leave Names Out"))
    from_xlsx = dict(zip(*list(workbook.worksheets[0].values)[:2], strict=True))
    from_json = json.loads(export(edited, "JSON", tmp_path / "out.json", "Include").read_text())[0]["indices"]
    assert (from_csv["file"], from_xlsx["file"]) == (edited.document.recording.name, "Recording 1")
    for values in (from_csv, from_xlsx, from_json):
        assert [f"{float(values[key]):.1f}" for key in SHOWN] == [edited.figure(key) for key in SHOWN]


def test_the_rr_text_gives_the_windows_rmssd(edited, tmp_path):
    ends_s, rr_s = np.loadtxt(export(edited, "Kubios", tmp_path / "rr.txt"), unpack=True)
    adjacent = np.isclose(np.diff(ends_s), rr_s[1:], atol=1e-5)
    assert not adjacent.all()
    assert f"{1000 * np.sqrt(np.mean(np.diff(rr_s)[adjacent] ** 2)):.1f}" == edited.figure("rmssd_ms")


def test_beats_and_the_audit_trail(edited, tmp_path):
    export(edited, "WFDB", tmp_path / "out.rev")
    annotations = wfdb.rdann(str(tmp_path / "out"), "rev")
    names = [Label(each).name for each in edited.beats.labels]
    assert (annotations.symbol, names[2]) == (names, "S")
    assert annotations.sample / annotations.fs == pytest.approx(edited.beats.times_s, abs=0.5 / 360)
    assert [row["label"] for row in rows_of(export(edited, "Beats as CSV", tmp_path / "beats.csv"))] == names
    [step] = rows_of(export(edited, "Audit", tmp_path / "audit.csv"))
    assert float(step["from_s"]) == pytest.approx(edited.beats.times_s[2])


def test_the_report_holds_the_windows_figures_and_the_comment(edited, record, tmp_path, viewed):
    def fill(dialog):
        QTest.keyClicks(dialog.title, "<b>Case 7</b>")
        dialog.comment.insertPlainText("Müller, Ωμέγα, Жуков: $x^2$")
        accept(edited, dialog)

    edited.answering(lambda: edited.press("Ctrl+P"), fill, tmp_path / "out.pdf")
    pages = text_of(tmp_path / "out.pdf")
    assert "<b>Case 7</b>" in pages[0]
    assert all(edited.figure(key) in pages[0] for key in ("rmssd_ms", "sd1_ms", "sd2_ms"))
    assert "Müller, Ωμέγα, Жуков: $x^2$" in " ".join(pages)
    assert record.name not in " ".join(pages)
    assert edited.document.state.comment.startswith("Müller")
    assert viewed == [tmp_path / "out.pdf"]


def test_an_export_that_fails_says_so(user, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").mkdir()
    monkeypatch.setattr("os.fsync", full)
    user.press("Alt+F")
    user.pick("Export")
    texts = user.answering(lambda: user.pick("Beats as CSV"), tmp_path / "out" / "beats.csv", "OK")
    assert "beats.csv was not written" in texts[1]
    assert not list((tmp_path / "out").iterdir())


def test_a_study_has_its_own_report(start, tmp_path):
    user = start()
    user.open(posture_study(tmp_path))
    study = user.window.study_window
    user.focus(study)
    user.answering(lambda: user.press("Ctrl+P"), lambda dialog: accept(user, dialog), tmp_path / "out.pdf")
    text = " ".join(text_of(tmp_path / "out.pdf"))
    assert all(word in text for word in ("supine", "standing", "Wilcoxon", "RMSSD"))


def test_a_plot_is_saved_in_each_form_and_copied(start, tmp_path):
    user = start()
    user.press("Alt+F")
    user.pick("Example")
    user.settle()
    user.focus()
    canvas = user.poincare.canvas

    user.click(canvas, QPoint(100, 30))
    for suffix in ("png", "svg", "pdf"):
        user.press("Alt+F")
        user.answering(lambda: user.pick("Save Plot"), tmp_path / f"plot.{suffix}")
    picture = QImage(str(tmp_path / "plot.png"))
    assert picture.width() >= 3 * canvas.width()
    drawing = ElementTree.parse(tmp_path / "plot.svg").getroot()
    assert not list(drawing.iterfind(".//{*}image"))
    assert sum(each.get("fill") == INCREASING.lower() for each in drawing.iter()) > 0
    increasing = f"Increasing {user.document.analysis.values['cloud_increasing']}"
    for text in (" ".join(drawing.itertext()), text_of(tmp_path / "plot.pdf")[0]):
        assert all(words in text for words in ("Simulated data", "RR interval (ms)", increasing))
    user.click(canvas, button=RIGHT)
    user.pick("Copy Plot")
    assert QApplication.clipboard().image().size() == picture.size()


def test_an_export_never_replaces_the_recording(user, tmp_path):
    path = tmp_path / "intervals.txt"
    path.write_text(text := "\n".join(f"{rr_ms:.0f}" for rr_ms in breathing_rr_ms(120)))
    user.open(path)
    user.press("Alt+F")
    user.pick("Export")
    texts = user.answering(lambda: user.pick("Kubios"), tmp_path / "intervals", "Yes", "OK")
    assert "belongs to the recording" in texts[-1]
    assert path.read_text() == text
