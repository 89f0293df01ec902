import numpy as np
import pytest
import wfdb

from support.files import RATE_HZ, clinic_beats, write_record
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.recording import Label, Span


def read(path, **options):
    return read_recording(path, ReadOptions(**options))


@pytest.mark.parametrize("suffix", [".hea", ".dat", ".atr", ""])
def test_any_file_of_a_record_opens_it(tmp_path, suffix):
    recording = read(write_record(tmp_path).with_suffix(suffix))
    assert (recording.kind, recording.channel, recording.rate_hz) == ("ecg", "II", RATE_HZ)
    assert [lead.name for lead in recording.leads] == ["II", "V1"]
    assert recording.beats.times_s == pytest.approx(clinic_beats().times_s)


def test_symbols_become_labels_and_other_marks_are_no_beats(tmp_path):
    header = write_record(tmp_path, annotate=False)
    symbols = 'NLRBej+AaJSn~VEFr|/fQ?"x'
    wfdb.wrann("rec", "atr", 100 * np.arange(1, len(symbols) + 1), list(symbols), write_dir=str(tmp_path))
    beats = read(header).beats
    assert "".join(Label(label).name for label in beats.labels) == "NNNNNNSSSSSVVVVQQQQ"
    assert "".join(beats.symbols) == "NLRBejAaJSnVEFr/fQ?"


def test_microvolts_become_millivolts(tmp_path):
    def to_microvolts(signal):
        signal[:] = 1500.0

    lead = read(write_record(tmp_path, change=to_microvolts, units=["uV", "uV"], adc_gain=[1, 1])).leads[0]
    assert (lead.unit, lead.samples[0]) == ("mV", pytest.approx(1.5))


def test_a_signal_with_no_gain_is_not_called_millivolts(tmp_path):
    header = write_record(tmp_path)
    header.write_text(header.read_text().replace("1000(0)/mV", "0", 1))
    assert [lead.unit for lead in read(header).leads] == ["", "mV"]


def test_a_gap_is_where_every_lead_is_missing(tmp_path):
    def drop_out(signal):
        signal[10 * RATE_HZ : 14 * RATE_HZ, 0] = np.nan
        signal[12 * RATE_HZ : 16 * RATE_HZ, 1] = np.nan

    assert read(write_record(tmp_path, change=drop_out)).gaps == (Span(12, 14),)


def test_a_missing_rate_is_never_assumed(tmp_path):
    header = write_record(tmp_path)
    header.write_text("rec 2\n" + header.read_text().split("\n", 1)[1])
    with pytest.raises(TachoscopeError, match="no sampling rate"):
        read(header)
    assert read(header, rate_hz=RATE_HZ).beats.times_s == pytest.approx(clinic_beats().times_s)


def test_the_ecg_is_picked_by_name_and_the_user_may_pick_another(tmp_path):
    header = write_record(tmp_path, sig_name=["Resp", "EKG"])
    assert read(header).channel == "EKG"
    assert read(header, channel="resp").channel == read(header, channel="1").channel == "Resp"
    with pytest.raises(TachoscopeError, match="Resp, EKG"):
        read(header, channel="V5")


def test_channels_with_no_telling_name_are_asked_about(tmp_path):
    def flatten(signal):
        signal[:] = 0

    with pytest.raises(AmbiguousInput, match="--channel"):
        read(write_record(tmp_path, sig_name=["Left", "Right"], change=flatten))


def test_damaged_annotations_leave_the_signal_readable(tmp_path):
    header = write_record(tmp_path)
    annotations = header.with_suffix(".atr")
    annotations.write_bytes(annotations.read_bytes()[:51])
    recording = read(header)
    assert "cut short" in recording.warnings[0]
    assert len(recording.leads) == 2


def test_a_missing_signal_file_is_named(tmp_path):
    header = write_record(tmp_path, annotate=False)
    header.with_suffix(".dat").unlink()
    with pytest.raises(TachoscopeError, match=r"rec\.dat is missing"):
        read(header)
