import struct
import zlib
from datetime import datetime

import numpy as np
import pytest

from support.files import breathing_rr_ms
from support.signal_files import breathing, cut, ecg_mv, read, write_labchart, write_mat
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.recording import Event, Span

ECG, RESP, TIMES_S = ecg_mv(), breathing(), np.arange(3000) / 250
RR_MS = breathing_rr_ms()
BEATS_S = np.concatenate([[0], np.cumsum(RR_MS)]) / 1000
VERSIONS = [{"format": "4"}, {}, {"do_compression": True}]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.mat"


@pytest.mark.parametrize("how", VERSIONS)
def test_labchart_blocks_lie_at_their_clock_times(path, how):
    recording = read(write_labchart(path, **how))
    assert (recording.format_name, recording.channel) == ("LabChart MATLAB export", "EKG")
    assert recording.gaps == (Span(12, 20),)
    assert recording.lead().samples[:3000] == pytest.approx(ECG, abs=6e-4)
    assert recording.lead().samples[5000:] == pytest.approx(ecg_mv(lead=1), abs=11e-4)
    assert recording.markers == (Event(2, "rest"), Event(pytest.approx(21, abs=1e-4), "tilt"))
    assert recording.start_time == datetime(2000, 1, 1, 12)


def test_labchart_blocks_weeks_apart_are_joined_with_a_warning(path):
    recording = read(write_labchart(path, second_block_s=30 * 86_400))
    assert recording.gaps == (Span(12, 22),)
    assert "joined" in recording.warnings[0]


def test_biopac_export(path):
    variables = {"data": np.column_stack([RESP, ECG / 1000]), "isi": 4.0, "isi_units": "ms", "start_sample": 0}
    recording = read(write_mat(path, {**variables, "labels": ["RSP", "ECG"], "units": ["Volts", "Volts"]}))
    assert (recording.format_name, recording.rate_hz, recording.lead().unit) == ("Biopac MATLAB export", 250, "mV")
    assert recording.lead().samples == pytest.approx(ECG, abs=1e-6)


@pytest.mark.parametrize(
    ("variables", "channel"),
    [
        ({"ecg": ECG, "Fs": 250, "rr": RR_MS}, "ecg"),
        ({"x": ECG, "sampling_rate": np.uint8(250)}, "x"),
        ({"resp": RESP[::10], "fs_resp": 25, "ecg": ECG, "fs_ecg": 250}, "ecg"),
        ({"signals": np.vstack([RESP, ECG]), "srate": 250}, "signals 2"),
        ({"m": np.column_stack([TIMES_S, ECG])}, "m"),
        ({"t": TIMES_S * 1000, "EKG": ECG}, "EKG"),
        ({"fs": 1000, "rec": {"fs": 250, "ecg": ECG}}, "rec.ecg"),
        ({"d": {"data": np.vstack([RESP, ECG]), "label": np.array(["Resp", "II"], object), "fsample": 250}}, "II"),
    ],
)
def test_an_ecg_among_other_variables(path, variables, channel):
    recording = read(write_mat(path, variables))
    assert (recording.channel, recording.rate_hz, recording.lead().unit) == (channel, 250, "")
    assert recording.lead().samples == pytest.approx(ECG, abs=1e-6)


def test_the_users_rate_overrules_a_variable_that_only_sounds_like_one(path):
    recording = read(write_mat(path, {"rate": 75, "ecg": ECG}), rate_hz=250)
    assert recording.duration_s == 12
    assert "not the file's 75" in recording.assumptions[0]


def test_a_jump_in_the_time_vector_is_a_gap(path):
    assert read(write_mat(path, {"time": TIMES_S + 5 * (TIMES_S >= 4), "ecg": ECG})).gaps == (Span(4, 9),)


@pytest.mark.parametrize(
    "variables",
    [
        {"ecg": ECG},
        {"val": np.round(800 + 200 * ECG)},
        {"ecg": ECG, "t": np.arange(3000)},
        {"ecg": ECG, "fs": 1, "sr": 2},
    ],
)
def test_a_rate_is_never_guessed(path, variables):
    with pytest.raises(AmbiguousInput, match="--rate") as doubt:
        read(write_mat(path, variables))
    assert doubt.value.alternatives.takes_rate
    assert read(path, rate_hz=250).duration_s == 12


def test_the_ecgs_of_two_subjects_are_not_leads_of_one(path):
    write_mat(path, {"a": {"ecg": ECG, "fs": 250}, "b": {"ecg": -ECG, "fs": 250}})
    with pytest.raises(AmbiguousInput, match="--channel") as doubt:
        read(path)
    assert list(doubt.value.choices) == ["a.ecg", "b.ecg"]
    assert [lead.name for lead in read(path, channel="b.ecg").leads] == ["b.ecg"]


@pytest.mark.parametrize(
    "variables",
    [
        {"RR": RR_MS.astype(np.uint16), "age": 40, "weights": [70, 71, 72]},
        {"x": RR_MS / 1000},
        {"hrv": {"ibi_ms": RR_MS, "t": BEATS_S[1:]}},
        {"beat_times": BEATS_S},
        {"r_peaks": np.round(BEATS_S * 2000) + 1, "fs": 2000},
    ],
)
def test_intervals_and_beat_times(path, variables):
    assert read(write_mat(path, variables)).beats.times_s == pytest.approx(BEATS_S)


def test_sample_numbers_without_a_rate_are_not_taken_for_milliseconds(path):
    with pytest.raises(AmbiguousInput, match="--rate"):
        read(write_mat(path, {"rpeaks": np.round(BEATS_S * 500)}))


@pytest.mark.parametrize("how", VERSIONS)
def test_a_cut_file_gives_its_whole_variables(path, how):
    cut(write_mat(path, {"fs": 250.0, "ecg": ECG, "resp": RESP}, **how), -100)
    recording = read(path)
    assert recording.lead().samples == pytest.approx(ECG, abs=1e-6)
    assert "cut short" in recording.warnings[0]


def test_version_7_3_says_how_to_save(path):
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(384) + b"\x89HDF")
    with pytest.raises(TachoscopeError, match="-v7"):
        read(path)


def test_a_small_file_may_not_unpack_to_gigabytes(path):
    packed = zlib.compress(struct.pack("<II", 14, 3_000_000_000) + bytes(100_000))
    path.write_bytes(write_mat(path, {}).read_bytes() + struct.pack("<II", 15, len(packed)) + packed)
    with pytest.raises(TachoscopeError, match="too much data"):
        read(path)
