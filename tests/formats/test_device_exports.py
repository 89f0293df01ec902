import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from support import tables
from support.tables import ENDS_MS, RR_MS, START, assert_intervals, ecg_uv, moments, rows
from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput
from tachoscope.recording import Event, Span

UV = ecg_uv()
RR_SHEET = [["Rest"], [], ["Beat", "RR (ms)"], *enumerate(RR_MS.tolist(), 1)]


@pytest.mark.parametrize("mark", [".", ","])
def test_labchart_blocks_keep_their_distance_units_and_comments(read_table, mark):
    second = tables.labchart_block(UV, 45366.5 + 20 / 86_400, "V", {250: "#* stand up #2 cuff"})
    recording = read_table((tables.labchart_block(UV) + second).replace(".", mark))
    assert (recording.rate_hz, recording.channel, recording.gaps) == (250, "ECG", (Span(8, 20),))
    assert recording.markers == (Event(21, "cuff"), Event(21, "stand up"))
    assert recording.start_time == datetime(2024, 3, 15, 12)
    np.testing.assert_allclose(recording.lead().samples[5000:], UV / 1000, atol=1e-6)


def test_labchart_blocks_without_times_are_still_kept_apart(read_table):
    recording = read_table(tables.labchart_block(UV) * 2)
    assert recording.gaps == (Span(8, 10),)
    assert "joined" in recording.assumptions[0]


def test_labchart_columns_are_never_given_the_wrong_title(read_table):
    switched_off = tables.labchart_block(UV).replace("90.5", "NaN")
    np.testing.assert_allclose(read_table(switched_off).lead().samples, UV / 1000, atol=1e-6)
    with pytest.raises(TachoscopeError, match="more columns"):
        read_table(tables.labchart_block(UV).replace("90.5", "90.5\t7"))


def test_opensignals_counts_become_millivolts_and_its_counter_shows_losses(read_table):
    counts = 512 + ecg_uv(100) // 4
    recording = read_table(tables.opensignals(counts, lost=range(300, 305)))
    assert (recording.rate_hz, recording.channel, recording.start_time) == (100, "ECG A2", START)
    assert recording.gaps == (Span(3, 3.05),)
    np.testing.assert_allclose(recording.lead().samples[305:], (counts[305:] - 512) * 3 / 1024, atol=1e-6)


@pytest.mark.parametrize(
    ("keys", "mark"),
    [
        (("Name", "Date of Birth", "Recorded Date", "Device", "Sample Rate", "Unit"), "."),
        (("Nom", "Date de naissance", "Date d’enregistrement", "Appareil", "Fréquence", "Unité"), ","),
        (("名前", "生年月日", "記録日", "デバイス", "サンプルレート", "単位"), "."),
    ],
)
def test_apple_watch_in_any_language(read_table, keys, mark):
    recording = read_table(tables.apple_watch(np.abs(UV), keys, mark))
    assert (recording.format_name, recording.rate_hz, recording.start_time) == ("Apple Watch", 511.422, START)
    np.testing.assert_allclose(recording.lead().samples, (np.abs(UV) + 0.25) / 1000, atol=1e-6)
    assert "Muster" not in repr(recording)


WATCH_SAVED_AGAIN = {
    "swapped": lambda cells: ",".join([*cells, ""][:2][::-1]),
    "with remarks": lambda cells: ",".join([*cells, ""][:2]) + ",checked",
    "spaced": ", ".join,
}


@pytest.mark.parametrize("way", WATCH_SAVED_AGAIN)
def test_apple_watch_with_its_columns_changed(read_table, way):
    lines = tables.apple_watch(np.abs(UV)).splitlines()
    recording = read_table("".join(WATCH_SAVED_AGAIN[way](line.split(",", 1)) + "\n" for line in lines))
    assert (recording.rate_hz, recording.start_time, recording.lead().unit) == (511.422, START, "mV")
    np.testing.assert_allclose(recording.lead().samples, (np.abs(UV) + 0.25) / 1000, atol=1e-6)


def test_apple_watch_with_its_decimals_in_cells_of_their_own(read_table):
    recording = read_table(re.sub(r"(?m)^(\d+),250$", r'"\1","250"', tables.apple_watch(np.abs(UV), mark=",")))
    np.testing.assert_allclose(recording.lead().samples, (np.abs(UV) + 0.25) / 1000, atol=1e-6)


def test_apple_watch_is_given_no_unit_or_rate_that_it_lacks(read_table):
    content = tables.apple_watch(UV)
    recording = read_table(content.replace("µV", ""))
    assert (recording.lead().unit, recording.alternatives.takes_unit) == ("", True)
    with pytest.raises(AmbiguousInput, match="--rate"):
        read_table(content.replace("Sample Rate,511.422 hertz", "511,Sample Rate,422 hertz"))


def test_apple_watch_with_its_decimals_before_the_whole_numbers_is_refused(read_table):
    with pytest.raises(TachoscopeError, match="not one number a line"):
        read_table(re.sub(r"(?m)^(-?\d+),250$", r"250,\1", tables.apple_watch(UV, mark=",")))


def test_movesense_under_a_comment_and_with_a_word_for_a_sample(read_table):
    content = tables.movesense(UV).replace(f"[{UV[0]},", '["n/a",', 1)
    recording = read_table(f"// exported\n```json\n{content}\n```\n")
    np.testing.assert_array_equal(recording.lead().samples, [np.nan, *UV[1:]])
    assert recording.warnings == ("Samples are missing (1), and were left as gaps.",)


@pytest.mark.parametrize(("start", "start_time"), [("1.71054717000E+09", START), ("1.71E+09", None)])
def test_empatica_with_its_start_in_exponent_form(read_table, start, start_time):
    recording = read_table(tables.empatica(np.r_[:20]).replace(f"{tables.START_UNIX_S}.000000", start))
    assert_intervals(recording, RR_MS[:20])
    assert (recording.start_time, bool(recording.warnings)) == (start_time, start_time is None)


def test_movesense_packets_show_a_loss_and_survive_a_cut(read_table):
    recording = read_table(tables.movesense(UV, lost=[50]))
    assert (recording.format_name, recording.rate_hz, recording.gaps) == ("Movesense", 250, (Span(3.2, 3.264),))
    cut = read_table(tables.movesense(UV)[:-40])
    assert cut.lead().samples.tolist() == UV[:-16].tolist()
    assert "cut short" in cut.warnings[0]


def test_polar_hrm(read_table):
    recording = read_table(tables.polar_hrm())
    assert_intervals(recording)
    assert (recording.start_time, recording.markers, recording.warnings) == (START, (Event(60, "Stand up"),), ())
    assert "may be missing" in read_table(tables.polar_hrm(RR_MS[:100])).warnings[0]
    with pytest.raises(TachoscopeError, match=r"every 5 s.*not beat-to-beat"):
        read_table(tables.polar_hrm([70, 71, 75], mode=5))
    with pytest.raises(TachoscopeError, match="Leave out --kind"):
        read_table(tables.polar_hrm(), kind="ecg")


def test_empatica_leaves_out_most_beats(read_table):
    kept = np.r_[0:2, 5, 9, 20:23, 24]
    recording = read_table(tables.empatica(kept))
    assert_intervals(recording, RR_MS[kept], gap_count=4)
    assert recording.beats.times_s[[0, -1]] == pytest.approx([10, 10 + ENDS_MS[24] / 1000])
    assert recording.start_time == START


def test_elite_hrv_has_its_start_in_its_name(read_table):
    recording = read_table(rows("{}", RR_MS), name="2024-03-15 23-59-30.txt")
    assert (recording.format_name, recording.start_time) == ("Elite HRV", START)


def test_fit_with_a_pause_a_cut_and_no_intervals(read_table):
    recording = read_table(tables.fit(RR_MS, ENDS_MS + 60_000 * (np.arange(150) >= 80)))
    assert_intervals(recording, gap_count=1)
    assert (recording.gaps[0].start_s, recording.gaps[0].duration_s) == pytest.approx((ENDS_MS[79] / 1000, 60), abs=0.9)
    assert abs(recording.start_time - START - timedelta(hours=1)) <= timedelta(seconds=1)
    cut = read_table(tables.fit()[: 12 + 18 + 10 * 100 + 3])
    assert_intervals(cut, RR_MS[:100])
    assert "cut short" in cut.warnings[0]
    with pytest.raises(TachoscopeError, match="no beat-to-beat intervals"):
        read_table(tables.fit([], []))


def test_a_workbook_is_searched_for_its_recording(read_table):
    timed = [["Time", "RR"], *zip(moments(ENDS_MS / 1000), RR_MS.tolist(), strict=True)]
    recording = read_table(tables.workbook([["Notes on the visit"]], [], timed))
    assert_intervals(recording)
    assert (recording.channel, recording.start_time) == ("Sheet 3: RR", START)


def test_two_sheets_with_recordings_are_offered(read_table):
    content = tables.workbook([[800], [810], [790]], RR_SHEET)
    with pytest.raises(AmbiguousInput, match="--channel") as doubt:
        read_table(content)
    assert doubt.value.alternatives.channels == ("Sheet 1", "Sheet 2")
    assert_intervals(read_table(content, channel="Sheet 2"))


def test_a_workbook_that_unpacks_to_too_much_is_refused(read_table, monkeypatch):
    content = tables.workbook(RR_SHEET)
    monkeypatch.setattr(limits, "LARGEST_UNPACKED_WORKBOOK_BYTES", len(content) + 1)
    with pytest.raises(TachoscopeError, match="too much"):
        read_table(content)
