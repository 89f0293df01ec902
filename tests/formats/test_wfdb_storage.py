"""How WFDB stores samples: the formats, frames, skew and segments."""

import tracemalloc

import numpy as np
import pytest
import wfdb

from support.signal_files import cut, read
from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files import wfdb_samples
from tachoscope.recording import Span


def write_segment(folder, name, levels, length=100, unit="mV"):
    """`levels` maps each signal's name to its constant value."""
    np.tile(np.array(list(levels.values()), "<i2") * 10, length).tofile(folder / f"{name}.dat")
    lines = "".join(f"{name}.dat 16 10/{unit} 16 0 0 0 0 {signal}\n" for signal in levels)
    (folder / f"{name}.hea").write_text(f"{name} {len(levels)} 100 {length}\n{lines}")
    return folder / f"{name}.hea"


@pytest.mark.parametrize("storage", ["8", "16", "24", "32", "61", "80", "160", "212", "310", "311"])
@pytest.mark.parametrize("layout", [("", "", ""), ("x2", "", "x4"), ("", ":3", "")])
def test_each_format_decodes_as_the_wfdb_package_does(tmp_path, monkeypatch, storage, layout):
    monkeypatch.setattr(wfdb_samples, "PIECE_BYTES", 500)
    if storage == "8":
        layout = ("", "", "")  # wfdb cannot read differences with skew
    digits = np.random.default_rng(0).integers(0, 256, 30_000, dtype=np.uint8)
    digits[3::4] &= 0x3F if storage == "311" else 0xFF  # unused bits
    digits.tofile(tmp_path / "r.dat")
    lines = "".join(f"r.dat {storage}{each}+12 20(-7)/mV 12 0 5 0 0 V{at}\n" for at, each in enumerate(layout, 1))
    (tmp_path / "r.hea").write_text(f"r 3 100 1001\n{lines}")
    expected = wfdb.rdrecord(str(tmp_path / "r"), smooth_frames=False)
    leads = read(tmp_path / "r.hea").leads
    for lead, samples, per_frame in zip(leads, expected.e_p_signal, expected.samps_per_frame, strict=True):
        assert (lead.rate_hz, len(lead.samples)) == (100 * per_frame, len(samples))
        # wfdb leaves the end of a skewed signal out even where the file has it.
        np.testing.assert_allclose(lead.samples[:-3], samples[:-3], rtol=1e-6)


def write_noise(folder, storage, count):
    signal = np.random.default_rng(0).integers(-100, 100, (count, 2)) / 10
    signal[100:200] = np.nan
    scale = {"adc_gain": [10, 10], "baseline": [3, 3], "fmt": [storage] * 2}
    wfdb.wrsamp("r", 100, ["mV"] * 2, ["II", "V5"], signal, write_dir=str(folder), **scale)
    return signal


@pytest.mark.parametrize("storage", ["508", "516", "524"])
def test_flac_with_missing_samples(tmp_path, storage):
    signal = write_noise(tmp_path, storage, 5000)
    recording = read(tmp_path / "r.dat")
    np.testing.assert_allclose(recording.lead("V5").samples, signal[:, 1], atol=1e-5)
    assert recording.gaps == (Span(1, 2),)


@pytest.mark.parametrize("storage", ["212", "516"])
def test_a_cut_signal_file_gives_its_start(tmp_path, storage):
    signal = write_noise(tmp_path, storage, 40_000)
    cut(tmp_path / "r.dat", (tmp_path / "r.dat").stat().st_size // 2 + 1)
    recording = read(tmp_path / "r.hea")
    samples = recording.lead().samples
    assert 12_000 < len(samples) <= 20_000
    np.testing.assert_allclose(samples, signal[: len(samples), 0], atol=1e-5)
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("opened", ["all.hea", "second.dat"])
def test_segments_of_a_fixed_layout(tmp_path, opened):
    write_segment(tmp_path, "first", {"II": 1})
    write_segment(tmp_path, "second", {"II": 2})
    (tmp_path / "all.hea").write_text("all/4 1 100 400\nfirst 100\n~ 50\nlost 150\nsecond 100\n")
    recording = read(tmp_path / opened)
    np.testing.assert_array_equal(recording.lead().samples, np.repeat([1, np.nan, 2], [100, 200, 100]))
    assert [path.name for path in recording.files] == ["all.hea", "first.dat", "second.dat"]
    assert recording.warnings == ("The record's file lost.hea is missing.",)


def test_segments_of_a_variable_layout(tmp_path):
    (tmp_path / "layout.hea").write_text("layout 2 100 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 V\n")
    write_segment(tmp_path, "first", {"V": 1, "II": 2})
    write_segment(tmp_path, "second", {"V": 3000}, unit="uV")
    (tmp_path / "all.hea").write_text("all/3 2 100 200\nlayout 0\nfirst 100\nsecond 100\n")
    recording = read(tmp_path / "all.hea")
    np.testing.assert_array_equal(recording.lead("II").samples, np.repeat([2, np.nan], 100))
    np.testing.assert_allclose(recording.lead("V").samples, np.repeat([1, 3], 100))


@pytest.mark.parametrize(("pause", "message"), [(10**8, "pauses far longer"), (10**9, "14 days")])
def test_a_null_segment_cannot_claim_gigabytes(tmp_path, pause, message):
    write_segment(tmp_path, "part", {"II": 1})
    (tmp_path / "all.hea").write_text(f"all/2 1 100\n~ {pause}\npart 100\n")
    with pytest.raises(TachoscopeError, match=message):
        read(tmp_path / "all.hea")


def test_a_long_lead_costs_little_more_than_its_samples(tmp_path):
    header = write_segment(tmp_path, "long", {"II": 1, "ABP": 2, "Resp": 3}, length=4_000_000)
    tracemalloc.start()
    try:
        samples = read(header).lead().samples
        assert tracemalloc.get_traced_memory()[1] < 2 * samples.nbytes
    finally:
        tracemalloc.stop()
