"""The whole review, from an empty window to a restart."""

import os
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint

import tachoscope
from support.user import around, coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.recording import Label

BLUE, VERMILION = "#0072B2", "#D55E00"
RECORD_119 = Path(os.environ.get("TACHOSCOPE_DATA", ".")).resolve() / "data" / "mitdb" / "119.hea"


def rmssd_text(beats):
    """By the definition, over differences whose three beats are all normal."""
    normal = beats.labels == Label.N
    differences_ms = np.diff(beats.times_s, 2)[normal[2:] & normal[1:-1] & normal[:-2]] * 1000
    return f"{np.sqrt(np.mean(differences_ms**2)):.1f}"


@pytest.mark.parametrize("source", ["generated", "MIT-BIH 119"])
def test_open_edit_undo_save_and_find_it_all_again(start, record, tmp_path, source):
    if source != "generated":
        record = RECORD_119
        if not record.exists():
            pytest.skip("needs the MIT-BIH Arrhythmia Database; set TACHOSCOPE_DATA")
    user = start()
    user.answering(lambda: user.click(user.window.welcome.open_button), record)
    ecg, plot = user.ecg.canvas, user.poincare.canvas
    assert record.name in user.window.windowTitle()
    assert coloured(around(pixels(ecg), user.on_ecg(3), 1), LIGHT.labels[Label.N]).any()
    assert all(coloured(pixels(plot), colour).sum() > 100 for colour in (BLUE, VERMILION))
    assert user.figure("rmssd_ms") == rmssd_text(user.beats)
    original, view = user.beats, user.document.ecg_window.span

    user.click(ecg, user.on_ecg(3))
    plot_before, legend_before = pixels(plot), [entry.text() for entry in user.poincare.legend]
    user.press("V")
    assert user.beats.labels[3] == Label.V
    assert coloured(around(pixels(ecg), user.on_ecg(3), 1), LIGHT.labels[Label.V]).any()
    assert (pixels(plot) != plot_before).any()
    assert [entry.text() for entry in user.poincare.legend] != legend_before
    assert user.figure("rmssd_ms") == rmssd_text(user.beats)
    assert user.commands.undo.text().startswith("&Undo Label beat at 0:00:0")

    user.press("Ctrl+Z")
    assert user.beats == original
    assert (pixels(plot) == plot_before).all()

    dot = user.on_ecg(4)
    user.hold(ecg, dot, dot + QPoint(8, 0), dot + QPoint(20, 0))
    assert user.figure("rmssd_ms") == rmssd_text(user.beats) != rmssd_text(original)
    user.release(ecg, dot + QPoint(20, 0))
    assert user.beats.times_s[4] - original.times_s[4] == pytest.approx(0.2, abs=0.001)  # 25 mm/s is 100 px a second
    assert user.poincare.figures.figures["rmssd_ms"].change.text().startswith("+")
    assert len(user.document.review.done) == 1
    assert user.document.ecg_window.span == view

    user.press("Right", "Right", "Right", "S", "PgDown", "Ctrl+I")
    edited, view, shown = user.beats, user.document.ecg_window.span, user.figure("gip_pct")
    assert edited.labels[7] == Label.S
    assert user.window.isWindowModified()
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "mine")
    assert "saved" in user.window.status.summary.text().split(" · ")
    user.press("Ctrl+Q")
    assert not user.window.isVisible()
    assert f"{tachoscope.analyze(tmp_path / 'mine.tacho')['indices']['gip_pct']:.1f}" == shown

    user = start()
    user.click(user.window.welcome.recent_buttons[0])
    user.settle()
    assert "mine.tacho" in user.window.windowTitle()
    assert (user.beats, user.figure("gip_pct")) == (edited, shown)
    assert user.document.ecg_window.span.start_s == pytest.approx(view.start_s)
    assert user.ecg.invert.isChecked()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.beats == original
    user.press("Ctrl+Shift+Z", "Ctrl+Shift+Z")
    assert user.beats == edited
    assert not user.window.isWindowModified()
