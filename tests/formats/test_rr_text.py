import numpy as np
import pytest

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording

RR_MS = [812, 1020, 798, 805, 950]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "intervals.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(path, ReadOptions(**options))

    return read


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
def test_the_same_intervals_however_they_were_saved(read, content):
    assert np.diff(read(content).beats.times_s) * 1000 == pytest.approx(RR_MS)


def test_an_inferred_unit_is_reported_and_a_stated_one_is_not(read):
    assert "read as seconds" in read("0.8\n0.9\n0.85\n").assumptions[0]
    assert read("RR [s]\n0.8\n0.9\n0.85\n").assumptions == ()


def test_a_steadily_slowing_heart_is_not_taken_for_beat_times(read):
    assert read("".join(f"{rr_ms}\n" for rr_ms in range(500, 1000, 5))).kind == "rr"


def test_very_short_intervals_need_their_unit(read):
    with pytest.raises(TachoscopeError, match="--unit ms"):
        read("110\n112\n108\n")
    assert read("110\n112\n108\n", unit="ms").duration_s == pytest.approx(0.33)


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
def test_bad_input_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(TachoscopeError, match=cause):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(TachoscopeError, match="no such file"):
        read_recording(tmp_path / "absent.txt", ReadOptions())
    with pytest.raises(TachoscopeError, match=r"folder|cannot be read"):
        read_recording(tmp_path, ReadOptions())
