"""The panels of costly results."""

import csv
import io
import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import tachoscope
from support.files import write_rr
from support.user import around, coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.hrv import entropy
from tachoscope.hrv.catalogue import INDICES
from tachoscope.model.review_file import save_review


def modulated_rr_ms(duration_s, wave):
    rr_ms, time_s = [], 0.0
    while time_s < duration_s:
        rr_ms.append(800 + wave(time_s))
        time_s += rr_ms[-1] / 1000
    return np.array(rr_ms) + np.random.default_rng(1).normal(0, 2, len(rr_ms))


def sine(hz, amplitude_ms):
    return lambda time_s: amplitude_ms * np.sin(2 * np.pi * hz * time_s)


@pytest.fixture
def show(start, tmp_path):
    def show(rr_ms):
        user = start()
        user.open(write_rr(tmp_path / "rr.txt", rr_ms))
        return user

    return show


@pytest.fixture
def swapping(show):
    """LF for 200 s, then HF."""
    return show(modulated_rr_ms(400, lambda time_s: sine(0.1 if time_s < 200 else 0.3, 40)(time_s)))


def number(row):
    return float(row.value.text().replace(",", "").replace("−", "-"))


@pytest.mark.parametrize("method", ["Welch", "Lomb-Scargle", "Autoregressive"])
def test_each_spectrum_draws_a_sine_where_it_belongs(show, method):
    user = show(modulated_rr_ms(300, sine(0.25, 30)))
    user.show_tab(user.spectrum)
    user.choose(user.spectrum.method, method)
    user.settle()
    view = user.spectrum.chart.view
    assert view.chart.title.startswith(method)
    assert number(user.spectrum.table.rows["hf_ms2"]) == pytest.approx(30**2 / 2, rel=0.07)
    left, right = (view.widget_point(hz, 0.4 * view.frame.top) for hz in (0.01, 0.49))
    ink = np.flatnonzero(coloured(pixels(view)[left.y(), left.x() : right.x()], LIGHT.trace, 120))
    assert left.x() + ink.mean() == pytest.approx(view.widget_point(0.25, 0).x(), abs=3)


def test_heart_timing_shows_the_modulation_and_its_power(show):
    user = show(modulated_rr_ms(300, sine(0.1, 40)))
    user.show_tab(user.spectrum)
    user.click(user.spectrum.switches["Heart timing"])
    user.settle()
    assert number(user.spectrum.timing_table.rows["ipfm_plf"]) == pytest.approx((40 / 800) ** 2 / 2, rel=0.08)
    assert np.nanpercentile(user.spectrum.modulation.view.chart.plots[0].y, 95) == pytest.approx(5, abs=0.5)
    assert coloured(pixels(user.spectrum.modulation.view), LIGHT.series[0], 60).sum() > 500


@pytest.mark.parametrize("kind", ["Autoregressive (RLS)", "Fourier spectrogram"])
def test_the_time_frequency_image_is_bright_where_the_power_is(swapping, kind):
    user, panel = swapping, swapping.time_varying
    user.press("Ctrl+3", "F4")
    user.choose(panel.kind, kind)
    user.settle()
    picture = pixels(panel.image)

    def green(time_s, hz):  # it rises all along the colour map
        return around(picture, panel.image.widget_point(time_s, hz), 1)[..., 1].max()

    assert green(120, 0.1) > green(120, 0.3) + 100
    assert green(350, 0.3) > green(350, 0.1) + 100


def test_the_cursor_reads_the_moment_and_the_axis_follows_the_tachogram(swapping):
    user, panel = swapping, swapping.time_varying
    user.show_tab(panel)
    user.hover(panel.image, panel.image.widget_point(350, 0.2))
    spectrum = panel.spectrum.chart.plots[-1]
    assert spectrum.x[np.nanargmax(spectrum.y)] == pytest.approx(0.3, abs=0.01)
    assert number(panel.readings["hf_ms2"]) == pytest.approx(800, rel=0.2)
    user.wheel(user.tachogram.canvas, user.on_tachogram(100), 6)
    user.settle()
    shown = user.document.tachogram_window.span
    assert shown.duration_s < 150
    assert panel.image.picture.span == shown
    assert [strip.frame.left for strip in panel.curves] == pytest.approx([shown.start_s] * 4, abs=2)


def test_a_gap_stays_blank_and_a_click_takes_the_ecg_there(user):
    user.drag(user.tachogram.canvas, *(user.tachogram.canvas.widget_point(time_s, 1000) for time_s in (50, 55, 65)))
    user.press("X", "Esc")
    panel = user.time_varying
    user.show_tab(panel)
    picture = pixels(panel.image)
    blank = [
        coloured(around(picture, panel.image.widget_point(at_s, 0.33)), LIGHT.surface).all() for at_s in (30, 57, 90)
    ]
    assert blank == [False, True, False]
    user.click(panel.image, panel.image.widget_point(90, 0.3))
    assert user.document.ecg_window.centre_s == pytest.approx(90, abs=1)


def test_a_sawtooth_is_called_irreversible(show):
    user = show(np.resize([780, 790, 800, 810, 820], 350) + np.random.default_rng(0).normal(0, 1, 350))
    panel = user.irreversibility
    user.show_tab(panel)
    assert number(panel.tests.rows["porta_pct"]) == pytest.approx(20, abs=0.5)
    assert [panel.tests.verdicts[key].text() for key in ("porta_pct", "guzik_pct")] == ["Irreversible"] * 2
    assert "adds nothing to P%" in panel.tests.remark.text()
    assert all(coloured(pixels(panel.histogram), colour, 60).sum() > 200 for colour in LIGHT.series[:2])
    user.click(panel.switches["Length, scale and time"])
    user.settle()
    assert [cell.text() for cell in panel.lengths.cells[INDICES["porta_pct"]]] == [f"{100 * 59 / 299:.1f}", "–", "–"]
    assert panel.multiscale.view.chart.plots[0].y[3] == pytest.approx(80, abs=0.5)  # four steps on is one step back


def test_complexity_draws_every_curve_when_enlarged(show):
    user = show(800 + np.random.default_rng(0).normal(0, 15, 600))
    panel = user.complexity
    user.press("Ctrl+5", "F4")
    user.settle()
    assert number(panel.table.rows["dfa_alpha2"]) == pytest.approx(0.5, abs=0.15)
    for chart in (panel.entropy, panel.dfa, panel.sums, panel.saturation):
        assert chart.isVisible()
        assert coloured(pixels(chart.view)[20:], LIGHT.series[0], 60).sum() > 60


@pytest.mark.parametrize("rr_ms", [[800, 810, 805, 790], [800] * 400], ids=["short", "constant"])
def test_a_poor_series_gives_reasons_in_every_panel(show, rr_ms):
    user = show(rr_ms)
    user.press("F4")
    for panel in (user.spectrum, user.time_varying, user.irreversibility, user.complexity):
        user.show_tab(panel)
        pixels(panel)
    assert user.complexity.sums.view.chart.missing.reason in user.complexity.dimension_table.remark.text()
    assert user.irreversibility.tests.verdicts["porta_pct"].text() == "Not tested"
    assert user.spectrum.table.rows["lf_hf"].value.text() == "–"
    assert user.spectrum.table.remark.text()


def test_no_stale_result_is_shown_as_current_during_fifty_rapid_edits(swapping, monkeypatch, tmp_path):
    user, real = swapping, entropy.entropy
    may_finish, runs = threading.Semaphore(0), []

    def slow(series, parameters, _progress):
        """Deaf to cancellation, so that outdated results do arrive."""
        runs.append(len(series))
        may_finish.acquire(timeout=60)
        return real(series, parameters)

    monkeypatch.setattr(entropy, "entropy", slow)
    sampen = user.summary.rows["sampen"].value
    assert sampen.isEnabled()
    try:
        for edit in range(50):
            user.press("Right", "Right", "Right", "V")
            assert user.summary.rows["nn_count"].value.text() == str(len(user.beats) - 1 - 2 * (edit + 1))
            assert not sampen.isEnabled()
            if edit % 10 == 0:
                user.wait_until(lambda edit=edit: len(runs) > edit // 10)
            elif edit % 10 == 5:
                may_finish.release()
        user.wait_until(lambda: len(runs) >= 6)
        assert not sampen.isEnabled()
    finally:
        may_finish.release(100)
    user.settle()
    assert len(runs) < 20

    save_review(user.document.review, tmp_path / "edited.tacho")
    assert sampen.isEnabled()
    assert sampen.text() == f"{tachoscope.analyze(tmp_path / 'edited.tacho')['indices']['sampen']:.3f}"


def test_a_hidden_panel_catches_up_and_looks_stale_until_then(swapping):
    user, view = swapping, swapping.spectrum.chart.view
    user.show_tab(user.spectrum)
    assert number(user.spectrum.table.rows["lf_nu"]) < 95
    user.show_tab(user.history)
    user.type(user.tachogram.span_end, "190")
    user.pages.setCurrentWidget(user.spectrum)
    assert view.is_stale
    assert not coloured(pixels(view)[25:-40, 60:], LIGHT.trace, 60).any()
    user.settle()
    assert coloured(pixels(view)[25:-40, 60:], LIGHT.trace, 60).any()
    assert number(user.spectrum.table.rows["lf_nu"]) > 98


def test_a_fault_in_one_analysis_shows_in_its_panel(swapping, monkeypatch):
    monkeypatch.setattr(entropy, "entropy", lambda *_: 1 / 0)
    swapping.press("Right", "V")
    swapping.show_tab(swapping.complexity)
    assert "ZeroDivisionError" in swapping.complexity.table.remark.text()
    assert swapping.complexity.table.rows["sampen"].value.text() == "–"
    assert number(swapping.complexity.table.rows["dfa_alpha1"]) > 0


def test_the_summary_is_copied_whole_for_a_spreadsheet(swapping, tmp_path):
    swapping.show_tab(swapping.history)
    swapping.type(swapping.tachogram.span_end, "300")
    swapping.press("Ctrl+C")
    swapping.settle()
    rows = {row[1]: row[2] for row in csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t")}
    for key, value in tachoscope.analyze(tmp_path / "rr.txt", to_s=300)["indices"].items():
        text = rows[INDICES[key].name].replace(",", ".")
        assert text == "" if value is None else float(text) == pytest.approx(value)
    assert rows["correction"] == "exclude"
