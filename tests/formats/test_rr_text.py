import numpy as np
import pytest

from support import tables
from support.signal_files import read
from tachoscope.errors import TachoscopeError

RR_MS = [812, 1020, 798, 805, 950]


@pytest.mark.parametrize(
    "content",
    [
        "812\n1020\n798\n805\n950\n",
        "0.812\r\n1.020\r\n0.798\r\n0.805\r\n0.95",
        "0,812\r1,020\r0,798\r0,805\r0,95\r",
        "812 1020 798 805 950",
        "812,1020,798,805,950\n",
        "8.12e2\n1.02e3\n7.98e2\n8.05e2\n9.5e2\n",
        '"812"\n"1,020"\n"798"\n"805"\n"950"\n',
        "812\n1.020\n798\n805\n950\n",
        "812 ms\n1020 ms\n798 ms\n805 ms\n950 ms\n",
        "# a comment\nMorning at rest\n\nRR (ms)\n812\n1020\n\n798\n805\n950\n\n",
        "RR\n812\n1020\n798\n805\n950\n".encode("utf-8-sig"),
        "Messung März\n812\n1020\n798\n805\n950\n".encode("utf-16"),
        "Messung März\n812\n1020\n798\n805\n950\n".encode("utf-16-be"),
        "Messung März\n812\n1020\n798\n805\n950\n".encode("cp1252"),
        "0\n0.812\n1.832\n2.630\n3.435\n4.385\n",
    ],
)
def test_the_same_intervals_however_they_were_saved(read_table, content):
    assert np.diff(read_table(content).beats.times_s) * 1000 == pytest.approx(RR_MS)


def test_an_inferred_unit_is_reported_and_a_stated_one_is_not(read_table):
    assert "read as seconds" in read_table("0.8\n0.9\n0.85\n").assumptions[0]
    assert read_table("RR [s]\n0.8\n0.9\n0.85\n").assumptions == ()


def test_a_steadily_slowing_heart_is_not_taken_for_beat_times(read_table):
    assert read_table("".join(f"{rr_ms}\n" for rr_ms in range(500, 1000, 5))).kind == "rr"


@pytest.mark.parametrize("step_ms", [0.5, 0.85, 4 / 3])
def test_a_rounded_ramp_of_intervals_is_not_taken_for_beat_times(read_table, step_ms):
    assert read_table("".join(f"{600 + step_ms * n:.1f}\n" for n in range(300))).kind == "rr"


@pytest.mark.parametrize("above", ["", "600\n"])
def test_late_beat_times_rounded_to_tenths_are_no_ramp(read_table, above):
    times_s = 500 + np.cumsum(np.repeat([0.82, 0.88], 300))
    recording = read_table(above + "".join(f"{each:.1f}\n" for each in times_s))
    assert (recording.kind, len(recording.beats)) == ("beats", 600)


def test_very_short_intervals_need_their_unit(read_table):
    with pytest.raises(TachoscopeError, match="--unit ms"):
        read_table("110\n112\n108\n")
    assert read_table("110\n112\n108\n", unit="ms").duration_s == pytest.approx(0.33)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("812\n", "too short"),
        ("Dear colleague,\nthis is a letter.\n", "no column|no numbers"),
        ("812\n798\noops\n805\n", "Line 3"),
        ("812\n798\n-805\n" + "800\n" * 20, "-805"),
        ("Heart rate\n70\n71\n72\n", "not beat-to-beat"),
        ("RR (s)\n812\n798\n805\n", "--unit ms"),
        ("-375\n-380\n120\n900\n-385\n", "rate"),
        (bytes(range(256)), "no format"),
    ],
)
def test_bad_input_is_refused_with_its_cause(read_table, content, cause):
    with pytest.raises(TachoscopeError, match=cause):
        read_table(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(TachoscopeError, match="no such file"):
        read(tmp_path / "absent.txt")
    with pytest.raises(TachoscopeError, match=r"folder|cannot be read"):
        read(tmp_path)


COLUMN = tables.rows("{}", tables.RR_MS)
TOTAL_MS = sum(tables.RR_MS.tolist())
MEAN_MS = TOTAL_MS / 150


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (f"150\n{COLUMN}", "line 1"),
        (f"RR\n151\n{COLUMN}", "line 2"),
        (f"{COLUMN}150\n", "line 151"),
        (f"{COLUMN}{TOTAL_MS}\n", "line 151"),
        (f"{COLUMN}{TOTAL_MS / 1000:.1f}\n", "line 151"),
        (f"{COLUMN}{MEAN_MS:.2f}\n", "line 151"),
        (f"150\n{COLUMN}{TOTAL_MS}\n", "line 1, line 152"),
        (f"{COLUMN}\n{MEAN_MS:.0f}\n{max(tables.RR_MS)}\n150\n", "line 152, line 153, line 154"),
        ("150\n" + tables.rows("{:.3f}", tables.RR_MS / 1000), "line 1"),
        (f"150 {COLUMN}".replace("\n", " "), "value 1"),
    ],
    ids=range(10),
)
def test_an_unlabelled_count_or_total_is_no_interval(read_table, content, place):
    recording = read_table(content)
    tables.assert_intervals(recording)
    assert recording.assumptions[-1].endswith(f"intervals in {place}.")


@pytest.mark.parametrize("last_ms", [400, 2400, round(MEAN_MS)])
def test_a_last_interval_that_is_no_tally_stays(read_table, last_ms):
    recording = read_table(f"RR (ms)\n{COLUMN}{last_ms}\n")
    tables.assert_intervals(recording, [*tables.RR_MS, last_ms])
    assert (recording.assumptions, recording.warnings) == ((), ())


@pytest.mark.parametrize("heading", ["", "Beat time (s)\n"])
@pytest.mark.parametrize("layout", ["{times}{beats}\n", "{times}{intervals}\n", "{beats}\n{times}"])
@pytest.mark.parametrize(
    ("count", "mean_s", "start_s"), [(40, 0.6, 0), (2000, 0.6, 0), (2000, 1.1, 0), (900, 0.8, 600)]
)
def test_a_count_is_no_beat_time(read_table, heading, layout, count, mean_s, start_s):
    times_s = np.round(start_s + np.cumsum(mean_s + np.resize([0.01, 0.04, -0.02, 0.02, -0.03], count)), 2)
    column = "".join(f"{each}\n" for each in times_s)
    recording = read_table(heading + layout.format(times=column, beats=count, intervals=count - 1))
    assert np.diff(recording.beats.times_s) == pytest.approx(np.diff(times_s))
    assert any("count of the beats" in each for each in recording.assumptions)


@pytest.mark.parametrize("rows", [[51, 50], [50, 50, 51]])
def test_late_beat_times_with_a_misplaced_row_are_not_taken_for_milliseconds(read_table, rows):
    times_s = np.round(600 + np.cumsum(np.resize([0.81, 0.84, 0.78, 0.82, 0.77], 900)), 2)
    with pytest.raises(TachoscopeError, match="Line 52: the beat's time is no later"):
        read_table("".join(f"{each}\n" for each in times_s[[*range(50), *rows, *range(52, 900)]]))


def test_a_beat_time_that_equals_the_count_stays_with_a_warning(read_table):
    times_s = [*np.round(np.cumsum(np.resize([0.95, 1.0], 40)), 2), 40]
    recording = read_table("Beat time (s)\n" + "".join(f"{each}\n" for each in times_s))
    assert len(recording.beats) == 41
    assert any(each.startswith("Line 42 equals the number") for each in recording.warnings)


def test_a_count_that_could_be_an_interval_is_pointed_out(read_table):
    recording = read_table("900\n" + COLUMN * 6)
    assert len(recording.beats) == 902
    assert "Line 1 equals the number of other values" in recording.warnings[0]


@pytest.mark.parametrize("mark", [",", " "])
@pytest.mark.parametrize("tally", [150, TOTAL_MS])
def test_a_count_or_total_beside_an_interval_is_refused(read_table, mark, tally):
    with pytest.raises(TachoscopeError, match="Line 1 "):
        read_table(COLUMN.replace("\n", f"{mark}{tally}\n", 1))
