from datetime import time

import edfio
import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLabel

from support.files import clinic_beats, write_record
from support.physionet_server import serving
from support.user import around, coloured, pixels
from tachoscope.gui.dialogs.recording_info import RecordingInfo
from tachoscope.gui.theme import LIGHT
from tachoscope.simulate.ecg import synthesise_ecg

TRUE = clinic_beats()
BPM = 60 / np.median(np.diff(TRUE.times_s))


def ecg_samples(rate_hz):
    return synthesise_ecg(TRUE, 120, rate_hz, 0.01, seed=0)[0].samples.astype(float)


def shown_bpm(user, dialog):
    user.wait_until(dialog.accept_button.isEnabled)
    return float(dialog.heart_rate.text().split()[2])


def test_a_bare_ecg_asks_for_its_rate_and_previews_the_heart_rate(start, tmp_path):
    np.savetxt(tmp_path / "bare.txt", ecg_samples(250), "%.3f")
    user, seen = start(), {}

    def give_the_rate(dialog):
        seen["at first"] = dialog.accept_button.isEnabled()
        for rate in ("500", "250"):
            dialog.rate.selectAll()
            QTest.keyClicks(dialog.rate, rate)
            seen[rate] = shown_bpm(user, dialog)
        seen["ink"] = coloured(pixels(dialog.preview), LIGHT.trace, 90).sum()
        user.click(dialog.accept_button)

    [question] = user.answering(lambda: user.window.files.open(tmp_path / "bare.txt"), give_the_rate)
    assert "rate" in question
    assert (seen["at first"], seen["ink"] > 800) == (False, True)
    assert (seen["500"], seen["250"]) == (pytest.approx(2 * BPM, rel=0.05), pytest.approx(BPM, rel=0.05))
    assert user.beats.times_s == pytest.approx(TRUE.times_s, abs=0.012)
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "bare.tacho")
    user.open(tmp_path / "bare.tacho")
    assert user.ecg.isVisible()


@pytest.fixture
def edf(tmp_path):
    signals = [
        edfio.EdfSignal(np.sin(np.arange(120 * 250) / 150), 250, label="Resp", physical_dimension="mV"),
        edfio.EdfSignal(ecg_samples(250), 250, label="EKG", physical_dimension="mV"),
        edfio.EdfSignal(-ecg_samples(250), 250, label="Aux", physical_dimension="mV"),
    ]
    notes = [edfio.EdfAnnotation(4.0, None, "Stand <b>up"), edfio.EdfAnnotation(70.0, None, "Sit")]
    edfio.Edf(signals, annotations=notes, starttime=time(23, 59, 30)).write(tmp_path / "night.dat")
    return tmp_path / "night.dat"


def test_markers_and_the_start_time_come_along(start, edf):
    user = start()
    user.open(edf)
    flag = user.ecg.canvas.widget_point(4.2, user.ecg.canvas.frame.top)
    assert coloured(around(pixels(user.ecg.canvas)[28:], flag, 2), LIGHT.warning_tint, 14).any()
    user.press("E", "E")
    assert user.document.ecg_window.centre_s == pytest.approx(70)

    def accept(dialog):
        user.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))

    user.answering(user.commands.marker_stages.trigger, accept)
    assert [stage.name for stage in user.document.state.stages] == ["Start", "Stand <b>up", "Sit"]
    user.answering(lambda: user.press("Ctrl+S"), edf.with_suffix(".tacho"))
    edf.unlink()
    user.open(edf.with_suffix(".tacho"))
    user.press("Ctrl+Shift+I")
    info = user.window.findChild(RecordingInfo)
    assert any(label.text().endswith("23:59:30") for label in info.findChildren(QLabel))
    assert info.markers.cells_of(0) == ("0:00:04.0", "Stand <b>up")


def test_the_user_can_change_the_channel(start, edf):
    user = start()
    user.open(edf)
    assert user.ecg.lead.currentText() == "EKG"

    def choose_aux(dialog):
        shown_bpm(user, dialog)
        QTest.keyClicks(dialog.choices["channel"], "Aux")
        shown_bpm(user, dialog)
        user.click(dialog.accept_button)

    user.answering(user.commands.read_again.trigger, choose_aux)
    assert (user.ecg.lead.currentText(), len(user.beats)) == ("Aux", len(TRUE))


def test_a_record_opens_from_physionet_and_then_from_the_cache(start, tmp_path, monkeypatch):
    (folder := tmp_path / "server" / "mitdb" / "1.0.0").mkdir(parents=True)
    write_record(folder, name="100")
    (folder / "RECORDS").write_text("100\n")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    user = start()

    def from_the_list(dialog):
        user.click(dialog.list_button)
        user.wait_until(dialog.accept_button.isEnabled)
        user.click(dialog.accept_button)

    def typed(record):
        return lambda dialog: user.type(dialog.record.lineEdit(), record)

    with serving(tmp_path / "server") as address:
        monkeypatch.setenv("TACHOSCOPE_PHYSIONET_URL", address)
        user.answering(lambda: user.press("Ctrl+Shift+O"), from_the_list)
    assert ("100.hea" in user.window.windowTitle(), len(user.beats)) == (True, len(TRUE))
    user.press("Ctrl+W")
    user.answering(lambda: user.press("Ctrl+Shift+O"), typed("100"))
    assert len(user.beats) == len(TRUE)
    _, message = user.answering(lambda: user.press("Ctrl+Shift+O"), typed("101"), "OK")
    assert "mitdb/101 could not be fetched" in message
    assert QApplication.activeModalWidget() is None
