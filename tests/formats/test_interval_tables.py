import subprocess
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest

from support.tables import ENDS_MS, RR_MS, START, START_UNIX_S, assert_intervals, moments, rows
from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput
from tachoscope.recording import UNKNOWN_DATE, Event, Label, Span

ENDS_S = ENDS_MS / 1000
NUMBERS = range(1, len(RR_MS) + 1)
PLAIN = rows("{:.3f},{}", ENDS_S, RR_MS)
GERMAN = rows("{:.3f};{:.3f}", ENDS_S, RR_MS / 1000).replace(".", ",")
SAVED = {
    "no header": PLAIN,
    "spaces": "# time (s)  RR (ms)\n" + rows("  {:8.3f} {:5}", ENDS_S, RR_MS),
    "counter and space": rows("{} {}", NUMBERS, RR_MS),
    "declared separator": "sep=;\nZeit [s];RR-Intervall [s]\n" + GERMAN,
    "titles and units": "Müller;2024\nAlter;34\n;\nTemps;Intervalle RR\ns;s\n" + GERMAN,
    "quotes and thousands": '"Beat","RR (ms)"\n' + rows('"{}","{:,}"', NUMBERS, RR_MS),
    "points between thousands": "Nr;RR\n" + rows("{};{:,}", NUMBERS, RR_MS).replace(",", "."),
    "thin spaces": "RR\n" + rows("{:,}", RR_MS).replace(",", "\u202f"),
    "russian": ("Время, с\tИнтервал, мс\n" + PLAIN.replace(",", "\t")).encode("cp1251"),
    "unit after a comma": "RR, s\n" + rows("{:.3f}", RR_MS / 1000).replace(".", ","),
    "repeated header": "t,rr\n" + PLAIN.replace("\n", "\n,\nt,rr\n", 2),
    "summary": "t,rr\n" + PLAIN + "\nMean,930.2\nSD,64\n",
    "summary of one column": "RR\n" + rows("{}", RR_MS) + "\nMittelwert\n930\n",
    "summary at the side": "t,rr\n" + PLAIN.replace("\n", ",,Mean,930\n", 1),
    "row numbers of R": '"rr"\n' + rows('"{}" {}', NUMBERS, RR_MS),
    "heart rate too": "HR (bpm)|IBI\n" + rows("{:.0f}|{}", 60_000 / RR_MS, RR_MS),
    "newest first": "time,rr\n" + rows("{:.3f},{}", ENDS_S[::-1], RR_MS[::-1]),
    "stopwatch": "Time;RR\n" + rows("{:.0f}:{:06.3f};{}", ENDS_S // 60, ENDS_S % 60, RR_MS),
    "twelve hours": rows("{:%m/%d/%Y %I:%M:%S %p},{}", moments(ENDS_S), RR_MS),
    "date apart": rows("{0:%d.%m.%Y %H:%M:%S.%f} {1}", moments(ENDS_S), RR_MS),
    "whole lines in quotes": '"t,rr"\n' + rows('"{:.3f},{}"', ENDS_S, RR_MS),
    "interval and rate": rows("{},{}", RR_MS, 60_000 // RR_MS),
    "beat times from the middle": rows("{:.3f}", 400 + np.r_[0, ENDS_S]),
    "title about HRV": "Heart rate variability, rest 5 min\n" + rows("{}", RR_MS),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_intervals_however_the_table_was_saved(read_table, way):
    recording = read_table(SAVED[way])
    assert_intervals(recording)
    assert recording.warnings == ()


def test_times_are_kept_and_a_jump_in_them_is_a_gap(read_table):
    recording = read_table("time_s,rr_ms\n1.2,1000\n2.1,900\n3.05,950\n9,800\n9.85,850\n")
    assert recording.beats.times_s == pytest.approx([0.2, 1.2, 2.1, 3.05, 8.2, 9, 9.85])
    assert [(gap.start_s, gap.end_s) for gap in recording.gaps] == [pytest.approx((3.05, 8.2))]
    assert (recording.channel, recording.assumptions) == ("rr_ms", ())


@pytest.mark.parametrize("spoiled", ["", "about 1.2"])
def test_a_spoiled_first_time_moves_no_beat(read_table, spoiled):
    recording = read_table(f"time_s,rr_ms\n{spoiled},1000\n2.1,900\n3.05,950\n3.85,800\n4.7,850\n")
    assert recording.beats.times_s == pytest.approx([0.2, 1.2, 2.1, 3.05, 3.85, 4.7])
    assert "Line 2 has no time" in recording.warnings[0]


def test_clock_times_run_across_midnight(read_table):
    recording = read_table("Uhrzeit;RR\n" + rows("{:%H:%M:%S.%f};{}", moments(ENDS_S), RR_MS))
    assert_intervals(recording)
    assert recording.start_time == datetime.combine(UNKNOWN_DATE, START.time())


@pytest.mark.parametrize("burst_s", [1, 5])
def test_bursts_are_no_gaps_but_lost_rows_are(read_table, burst_s):
    stamps = (START_UNIX_S + np.ceil(ENDS_S / burst_s).astype(int) * burst_s) * 1000
    whole = read_table("timestamp, rr, since_start\n" + rows("{}, {}, {}", stamps, RR_MS, ENDS_MS))
    assert_intervals(whole)
    assert (whole.format_name, whole.warnings) == ("HRV Logger", ())
    assert abs(whole.start_time - START) <= timedelta(seconds=burst_s)

    kept = np.r_[:70, 90:150]
    broken = read_table(
        "timestamp,rr,since_start\n" + rows("{},{},{}", stamps[kept], RR_MS[kept], np.cumsum(RR_MS[kept]))
    )
    assert_intervals(broken, RR_MS[kept], gap_count=1)
    assert broken.gaps[0].start_s == pytest.approx(ENDS_S[69])
    assert broken.gaps[0].duration_s == pytest.approx(ENDS_S[89] - ENDS_S[69], abs=1)


def test_a_strap_that_counts_in_1024ths_is_found_out(read_table):
    ticks = np.tile(RR_MS, 4)
    content = "Phone timestamp;RR-interval [ms]\n" + rows("{:%FT%T};{}", moments(np.cumsum(ticks) / 1024), ticks)
    assert "--unit 1/1024" in read_table(content).warnings[0]
    mended = read_table(content, unit="1/1024")
    assert_intervals(mended, ticks / 1.024)
    assert (mended.format_name, mended.warnings) == ("Polar Sensor Logger", ())


@pytest.mark.parametrize("missing", ["NaN", "#N/A", "0", '""', "-"])
def test_a_missing_interval_is_a_gap_with_a_warning(read_table, missing):
    recording = read_table(f"RR\n800\n820\n{missing}\n810\n790\n")
    assert_intervals(recording, [800, 820, 810, 790], gap_count=1)
    assert "Line 4" in recording.warnings[0]


def test_polar_flow_marks_the_time_offline(read_table):
    recording = read_table("duration,offline\n800,false\n820,false\n30000,true\n810,false\n790,false\n")
    assert recording.beats.times_s == pytest.approx([0, 0.8, 1.62, 31.62, 32.43, 33.22])
    assert (recording.format_name, len(recording.gaps)) == ("Polar Flow", 1)


@pytest.mark.parametrize(
    "content",
    [rows("{}", RR_MS)[:-2], rows("{:.3f}", RR_MS / 1000)[:-2], PLAIN[:-3], PLAIN[:-7]],
    ids=["ms", "s", "second column", "first column"],
)
def test_a_last_number_cut_in_half_is_left_out(read_table, content):
    recording = read_table(content)
    assert_intervals(recording, RR_MS[:-1])
    assert "cut short in line 150" in recording.warnings[0]


def test_labels_flags_and_events_come_along(read_table):
    recording = read_table(
        "time_s,label,usable,event\n0.5,N,1,\n1.3,L,1,\n1.5,+,1,\n1.8,V,1,Tilt\n2.9,N,1,\n3.7,N,0,\n4.5,A,1,\n5.3,N,1,\n"
    )
    assert recording.beats.times_s.tolist() == [0.5, 1.3, 1.8, 2.9, 3.7, 4.5, 5.3]
    assert "".join(Label(code).name for code in recording.beats.labels) == "NNVNNSN"
    assert recording.beats_are_labelled
    assert (recording.gaps, recording.markers) == ((Span(2.9, 4.5),), (Event(1.8, "Tilt"),))


def test_a_label_beside_an_interval_is_that_of_the_beat_that_ends_it(read_table):
    assert read_table("800 N\n500 V\n1100 N\n810 N\n").beats.labels.tolist() == [0, 0, Label.V, 0, 0]
    assert not read_table("RR,Artefact\n800,N\n500,Y\n1100,N\n810,N\n").beats_are_labelled


def test_beat_times_in_samples_need_their_rate(read_table):
    content = rows("{}", ENDS_MS // 4)
    with pytest.raises(AmbiguousInput, match="--rate") as doubt:
        read_table(content)
    assert doubt.value.alternatives.takes_rate
    assert read_table(content, rate_hz=250).beats.times_s == pytest.approx(ENDS_MS // 4 / 250)


def test_two_likely_columns_are_offered_and_either_can_be_chosen(read_table):
    content = "Beat,RR raw,RR corrected\n" + rows("{},{},{}", NUMBERS, RR_MS + 20, RR_MS)
    with pytest.raises(AmbiguousInput, match="--channel") as doubt:
        read_table(content)
    assert doubt.value.alternatives.channels == tuple(doubt.value.choices) == ("RR raw", "RR corrected")
    assert_intervals(read_table(content, channel="rr corrected"))
    assert_intervals(read_table(content, channel="2"), RR_MS + 20)


def test_a_comma_that_may_be_decimal_is_asked_about(read_table):
    content = rows("{},{}", NUMBERS, RR_MS)
    with pytest.raises(AmbiguousInput, match="--kind"):
        read_table(content)
    assert_intervals(read_table(content, kind="rr"))


def test_a_rodent_needs_no_unit_when_its_heart_is_expected(read_table):
    assert_intervals(read_table(rows("{:.3f}", RR_MS / 8), heart_speed=6), RR_MS / 8)


@pytest.mark.parametrize("mean_ms", [800, 1000, 1030])
@pytest.mark.parametrize("swing_ms", [0, 4, 25])
def test_the_normal_intervals_of_unbroken_trigeminy_are_no_timed_readings(read_table, mean_ms, swing_ms):
    normal_ms = mean_ms + np.round(swing_ms * np.sin(np.arange(100) * 0.9))
    ends_s = np.cumsum(normal_ms + 2 * mean_ms) / 1000  # an early beat and its pause take two intervals
    recording = read_table("time_s\trr_s\n" + rows("{:.3f}\t{:.3f}", ends_s, normal_ms / 1000))
    assert_intervals(recording, normal_ms, gap_count=99)
    assert recording.beats.times_s[1::2] == pytest.approx(ends_s)


@pytest.mark.parametrize(("step_s", "jitter_s"), [(2, 0), (2.4, 0), (3, 0.03), (5, 0.05)])
def test_readings_by_a_slow_timer_are_still_refused(read_table, step_s, jitter_s):
    times_s = step_s * np.arange(1, 151) + np.random.default_rng(0).normal(0, jitter_s, 150)
    with pytest.raises(TachoscopeError, match="readings taken every"):
        read_table("time_s\trr_ms\n" + rows("{:.3f}\t{}", times_s, RR_MS))


def test_a_third_cell_among_intervals_and_rates_is_refused(read_table):
    lines = SAVED["interval and rate"].splitlines()
    lines[140] += ",000"
    with pytest.raises(TachoscopeError, match="Line 141"):
        read_table("\n".join(lines) + "\n")


BPM = np.round(75 + 8 * np.sin(np.arange(150) / 9))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Time,HR\n" + rows("{},{}", NUMBERS, BPM), "not beat-to-beat"),
        ("Time,RR\n" + rows("{},{}", NUMBERS, RR_MS - 150), "every 1 s.*not beat-to-beat"),
        ("t (s),RR (ms)\n" + rows("{},{}", np.arange(150) / 4, RR_MS), "every 0.25 s"),
        (rows("{:.0f}", 60_000 / BPM), "not beat-to-beat"),
        ("t,rr\n" + PLAIN + PLAIN, "Line 152"),
        ("t,rr\n" + PLAIN.replace(f",{RR_MS[0]}\n", ",9o1\n", 1), "Line 2"),
        ("RR\nabout 812\n" + rows("{}", RR_MS), "Line 2"),
        ("t,rr\n" + rows("{:.3f},", ENDS_S), "rr holds no numbers"),
        (" " * 500_000 + "x\n", "no format"),
        ("RR\n8l2\n" + rows("{}", RR_MS), "Line 2"),
        ("t,rr\n" + PLAIN.replace("\n", ",5\n", 1), "Line 2"),
        (rows("{}", [*RR_MS, 2e9]), "14 days"),
        ("<html><p>812</p>\n798\n805\n800\n</html>", "no format"),
    ],
    ids=range(13),
)
def test_what_is_not_sound_beat_data_is_refused(read_table, content, cause):
    with pytest.raises(TachoscopeError, match=cause):
        read_table(content)


def test_limits_are_checked(read_table, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BEATS", 100)
    with pytest.raises(TachoscopeError, match="100 beats"):
        read_table(PLAIN)
    monkeypatch.setattr(limits, "LARGEST_TEXT_BYTES", 100)
    with pytest.raises(TachoscopeError, match="too much"):
        read_table(PLAIN)


def test_a_lone_signal_file_is_told_of_its_header(read_table):
    with pytest.raises(TachoscopeError, match=r"needs its \.hea"):
        read_table(bytes(range(256)), name="100.dat")


def test_a_title_is_not_taken_for_a_name_but_may_say_simulated(read_table):
    recording = read_table("RR intervals of Erika Muster\n" + rows("{}", RR_MS))
    assert "Muster" not in repr(recording)
    assert not recording.simulated
    assert "Muster" not in repr(read_table("Name,Erika Muster\n" + PLAIN))
    assert read_table("# Simulated by a model\n" + PLAIN).simulated


def test_plain_intervals_wait_for_no_large_library(tmp_path):
    (tmp_path / "rr.txt").write_text(rows("{}", RR_MS))
    script = (
        "import sys, pathlib; from tachoscope.formats import options; from tachoscope.formats.tables import dispatch;"
        "dispatch.read_table_file(pathlib.Path('rr.txt'), options.ReadOptions());"
        "print([name for name in ('pandas', 'openpyxl', 'fitdecode', 'scipy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "[]"
