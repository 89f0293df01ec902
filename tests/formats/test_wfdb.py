from datetime import datetime

import numpy as np
import pytest
import wfdb

from support.files import RATE_HZ, clinic_beats, write_record
from support.signal_files import cut, read
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.signal_files.dispatch import read_signal_file
from tachoscope.recording import Event, Label, Span


def annotate(folder, annotator, samples, symbols, **fields):
    wfdb.wrann("rec", annotator, np.array(samples), list(symbols), write_dir=str(folder), **fields)
    return folder / f"rec.{annotator}"


@pytest.mark.parametrize("suffix", [".hea", ".dat", ".atr", ""])
def test_any_file_of_a_record_opens_it(tmp_path, suffix):
    recording = read(write_record(tmp_path).with_suffix(suffix))
    assert (recording.kind, recording.channel, recording.rate_hz) == ("ecg", "II", RATE_HZ)
    assert [lead.name for lead in recording.leads] == ["II", "V1"]
    assert recording.beats.times_s == pytest.approx(clinic_beats().times_s)


def test_symbols_become_labels_and_other_marks_are_no_beats(tmp_path):
    header = write_record(tmp_path, annotate=False)
    symbols = 'NLRBej+AaJSn~VEFr|/fQ?"x'
    annotate(tmp_path, "atr", 100 * np.arange(1, len(symbols) + 1), symbols)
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


def test_annotations_outlive_their_signal_file(tmp_path):
    header = write_record(tmp_path)
    header.with_suffix(".dat").unlink()
    recording = read(header)
    assert (recording.kind, recording.warnings) == ("beats", ("The record's file rec.dat is missing.",))
    assert recording.beats.times_s == pytest.approx(clinic_beats().times_s)


def test_letter_case_and_the_signal_files_stem_do_not_matter(tmp_path):
    header = write_record(tmp_path)
    header.write_text(header.read_text().replace("rec.dat", "samples.bin"))
    for old, new in {"rec.dat": "SAMPLES.BIN", "rec.hea": "REC.HEA", "rec.atr": "Rec.ATR"}.items():
        (tmp_path / old).rename(tmp_path / new)
    for path in tmp_path.iterdir():
        recording = read(path)
        assert [file.name.upper() for file in recording.files] == ["REC.HEA", "SAMPLES.BIN"]
        assert len(recording.beats) == len(clinic_beats())


@pytest.mark.parametrize(("suffix", "encoding"), [(".dat", "ascii"), (".ecg", "utf-16"), (".txt", "utf-16-be")])
def test_text_beside_a_header_is_not_wfdb(tmp_path, suffix, encoding):
    path = write_record(tmp_path).with_suffix(suffix)
    path.write_text("812\n790\n805\n" * 20, encoding=encoding)
    assert read_signal_file(path, ReadOptions()) is None


def test_the_annotator_can_be_chosen(tmp_path):
    header = write_record(tmp_path)
    own = annotate(tmp_path, "mine", [360, 720, 1080], "NNN")
    annotate(tmp_path, "apn", [1, 21_601, 43_201], "NAN")
    assert read(header).alternatives.annotators == ("atr", "mine")
    assert read(header).beats_are_labelled
    for recording in (read(header, annotator="mine"), read(own)):
        assert (list(recording.beats.times_s), recording.beats_are_labelled) == ([1, 2, 3], False)
    with pytest.raises(TachoscopeError, match="--annotator with one of: atr, mine"):
        read(header, annotator="qrs")


def test_annotations_keep_their_own_time_base_with_or_without_a_header(tmp_path):
    header = write_record(tmp_path, annotate=False)
    path = annotate(tmp_path, "qrs", [1000, 1800, 2700, 80_000], "NNNN", fs=1000)
    assert list(read(header).beats.times_s) == [1, 1.8, 2.7, 80]
    header.unlink()
    assert list(read(path).beats.times_s) == [1, 1.8, 2.7, 80]


def test_annotations_with_no_time_base_at_all_need_the_rate(tmp_path):
    path = annotate(tmp_path, "atr", [100, 200, 300], "NVN")
    with pytest.raises(AmbiguousInput, match="--rate") as doubt:
        read(path)
    assert doubt.value.alternatives.takes_rate
    assert list(read(path, rate_hz=100).beats.times_s) == [1, 2, 3]


def test_cut_annotations_with_no_signal_give_their_start(tmp_path):
    (tmp_path / "rec.hea").write_text("rec 0 100\n")
    cut(annotate(tmp_path, "ecg", [100, 200, 300, 400], "NNNN"), 7)
    recording = read(tmp_path / "rec.ecg")
    assert list(recording.beats.times_s) == [1, 2, 3]
    assert "cut short" in recording.warnings[0]


def test_comments_rhythms_and_the_start_come_along(tmp_path):
    header = write_record(tmp_path, annotate=False, base_datetime=datetime(1994, 8, 15, 17, 27, 45, 500_000))
    annotate(tmp_path, "atr", [0, 180, 360, 720, 900], '"+NN+', aux_note=["## made by", "(AFIB", "", "", "(T"])
    annotate(tmp_path, "evt", [3600], '"', aux_note=["tilt up"])
    recording = read(header)
    assert recording.markers == (Event(0.5, "Rhythm: AFIB"), Event(2.5, "Rhythm: trigeminy"), Event(10, "tilt up"))
    assert recording.start_time == datetime(1994, 8, 15, 17, 27, 45, 500_000)


def test_a_header_that_miscounts_its_signals_is_not_misread(tmp_path):
    header = write_record(tmp_path)
    header.write_text(header.read_text().replace("rec 2", "rec 1"))
    with pytest.raises(TachoscopeError, match="more than its first line counts"):
        read(header)
