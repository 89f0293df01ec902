import re

import numpy as np
import pytest

from support.tables import START, START_UNIX_S, ecg_uv, moments, rows
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.formats.tables import parsing
from tachoscope.recording import Span

UV = ecg_uv()
TIMES_S = np.arange(len(UV)) / 250
NUMBERS = range(len(UV))
SAVED = {
    "seconds": "time (s),Lead II (mV)\n" + rows("{:g},{:g}", TIMES_S, UV / 1000),
    "milliseconds": "Zeit [ms];EKG [µV]\n" + rows("{:.0f};{}", TIMES_S * 1000, UV),
    "volts": "t\tECG\nus\tV\n" + rows("{:.0f}\t{:e}", TIMES_S * 1e6, UV / 1e6).replace(".", ","),
    "epoch": "timestamp,ecg_uV\n" + rows("{},{}", START_UNIX_S * 10**9 + np.arange(len(UV)) * 4_000_000, UV),
    "clock": "Time,ECG (uV)\n" + rows("{:%H:%M:%S.%f},{}", moments(TIMES_S + 27), UV),
    "rounded": "time,ECG (uV)\n" + rows("{:.2f},{}", TIMES_S, UV),
    "packets": "time (ms),ECG (uV)\n" + rows("{},{}", np.arange(len(UV)) // 16 * 64, UV),
    "rate in a title": "Low-pass 100 Hz\nSampling rate: 250 Hz\nn,ECG (uV)\n" + rows("{},{}", NUMBERS, UV),
    "rate in a comment": "# fs = 250\n# ECG in uV\n" + rows("{}", UV),
    "thousands": "4 msec/sample\nECG [uV]\n" + rows('"{:,}"', UV),
    "negatives in brackets": "t (s),ECG (uV)\n" + re.sub(r"-(\d+)", r"(\1)", rows("{:g},{}", TIMES_S, UV)),
    "minus at the end": "t (s),ECG (uV)\n" + re.sub(r"-(\d+)", r"\1-", rows("{:g},{}", TIMES_S, UV)),
    "code page": ("Temps (s);Dérivation II (µV)\n" + rows("{:g};{}", TIMES_S, UV)).encode("mac_roman"),
    "other signals": "t (s),Resp,ECG (uV),RR (ms)\n" + rows("{:g},{:.2f},{},800", TIMES_S, np.sin(TIMES_S), UV),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_trace_however_the_table_was_saved(read_table, way):
    recording = read_table(SAVED[way])
    assert (recording.rate_hz, recording.lead().unit, recording.gaps, recording.warnings) == (250, "mV", (), ())
    np.testing.assert_allclose(recording.lead().samples, UV / 1000, atol=1e-6)


@pytest.mark.parametrize("rate_hz", [128, 130.2, 360, 400, 512, 750, 1000, 1024, 2000])
def test_times_rounded_to_milliseconds_give_the_true_rate(read_table, rate_hz):
    samples = ecg_uv(rate_hz)
    recording = read_table(rows("{:.3f} {}", np.arange(len(samples)) / rate_hz, samples))
    assert recording.rate_hz == pytest.approx(rate_hz, rel=2e-5)
    assert recording.gaps == ()


@pytest.mark.parametrize("way", ["seconds", "packets", "rate in a title"])
def test_lost_rows_are_a_gap(read_table, way):
    lines = SAVED[way].splitlines(keepends=True)
    recording = read_table("".join(lines[:-1200] + lines[-1184:]))
    assert (recording.rate_hz, recording.gaps) == (250, (Span(3.2, 3.264),))
    np.testing.assert_allclose(recording.lead().samples[816:], UV[816:] / 1000, atol=1e-6)


def test_a_repeated_row_is_pointed_out(read_table):
    lines = SAVED["seconds"].splitlines(keepends=True)
    assert "Line 1001" in read_table("".join(lines[:1000] + lines[999:])).warnings[0]


def test_times_of_arrival_are_no_gaps(read_table):
    samples = ecg_uv(duration_s=40)
    late_s = np.repeat(np.random.default_rng(0).uniform(0, 0.04, len(samples) // 25), 25)
    times_s = np.arange(len(samples)) // 25 * 0.1 + late_s + np.arange(len(samples)) % 25 * 1e-5
    recording = read_table("time (s),ecg\n" + rows("{:.6f},{}", times_s, samples))
    assert (recording.rate_hz, recording.gaps) == (pytest.approx(250, rel=1e-3), ())


def test_polar_sensor_logger_goes_by_the_sensor_and_dates_by_the_phone(read_table):
    content = "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n" + rows(
        "{:%FT%T.%f};{};{:.1f};{}",
        moments(TIMES_S * 1.01),
        6 * 10**17 + np.arange(len(UV)) * 4_000_000,
        TIMES_S * 1e3,
        UV,
    )
    recording = read_table(content)
    assert (recording.format_name, recording.rate_hz, recording.start_time) == ("Polar Sensor Logger", 250, START)


@pytest.mark.parametrize("spoiled", ["", "NaN", "1.2.3", "inf"])
def test_a_spoiled_sample_is_a_gap_that_names_its_line(read_table, spoiled, monkeypatch):
    monkeypatch.setattr(parsing, "_PART_LETTERS", 999)
    recording = read_table("t (s),ecg\n\n" + rows("{:g},{}", TIMES_S, [*UV[:1000], spoiled, *UV[1001:]]))
    assert recording.gaps == (Span(4.0, 4.004),)
    assert "line 1003" in recording.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        rows("{}", UV),
        rows("{}", UV // 5 + 1024),
        rows("{:.3f}", UV / 1000 + 1.5),
        "n,ECG\n" + rows("{},{}", NUMBERS, UV),
    ],
    ids=["signed", "counts like milliseconds", "volts like seconds", "counter"],
)
def test_a_rate_is_never_assumed(read_table, content):
    with pytest.raises(AmbiguousInput, match="--rate") as doubt:
        read_table(content)
    assert doubt.value.alternatives.takes_rate
    assert read_table(content, rate_hz=250).duration_s == 8


def test_options_are_obeyed_or_refused(read_table):
    content = "t (s),I,II\n" + rows("{:g},{},{}", TIMES_S, UV, -UV)
    recording = read_table(content, channel="3", unit="uV")
    assert (recording.channel, recording.alternatives.channels) == ("II", ("I", "II"))
    np.testing.assert_allclose(recording.lead().samples, -UV / 1000, atol=1e-6)
    for options, cause in [
        ({"rate_hz": 500}, "250 Hz"),
        ({"channel": "V9"}, "no channel"),
        ({"kind": "ecg", "unit": "ms"}, "no unit of an ECG"),
        ({"kind": "rr", "channel": "II"}, "no interval"),
        ({"kind": "beats"}, "cannot be"),
    ]:
        with pytest.raises(TachoscopeError, match=cause):
            read_table(content, **options)


@pytest.mark.parametrize(("jump_s", "cause"), [(1e6, "pauses far longer"), (1e8, "14 days"), (-3, "Line 1002")])
def test_an_impossible_time_is_refused(read_table, jump_s, cause):
    with pytest.raises(TachoscopeError, match=cause):
        read_table("t (s),ecg\n" + rows("{:.3f},{}", TIMES_S + jump_s * (TIMES_S >= 4), UV))
