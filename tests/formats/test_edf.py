from datetime import date, datetime, time

import edfio
import numpy as np
import pytest

from support.signal_files import cut, ecg_mv, patch, read, write_edf, write_paused_edf
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.recording import UNKNOWN_DATE, Event, Span

PLAIN_HEADER_BYTES, PLAIN_RECORD_BYTES = 768, 550


@pytest.fixture
def plain(tmp_path):
    return write_edf(tmp_path / "plain.rec", plus=False, recording=edfio.Recording(startdate=date(2021, 3, 4)))


@pytest.mark.parametrize(("bdf", "name", "step_mv"), [(False, "EDF+C", 1e-4), (True, "BDF+C", 1e-6)])
def test_samples_markers_and_start(tmp_path, bdf, name, step_mv):
    header = {"recording": edfio.Recording(startdate=date(2021, 3, 4)), "starttime": time(22, 5, 6, 250_000)}
    recording = read(write_edf(tmp_path / "a.TXT", bdf, patient=edfio.Patient(name="Erika"), **header))
    assert (recording.format_name, recording.rate_hz, recording.warnings) == (name, 250, ())
    assert recording.lead().samples == pytest.approx(ecg_mv(), abs=step_mv)
    assert recording.markers == (Event(2.5, "Übung"), Event(4, "stand up"))
    assert recording.start_time == datetime(2021, 3, 4, 22, 5, 6, 250_000)
    assert recording.alternatives.channels == ("Resp", "ECG")
    assert "Erika" not in repr(recording)


def test_a_withheld_date_is_unknown(tmp_path):
    assert read(write_edf(tmp_path / "a.edf", starttime=time(9))).start_time == datetime.combine(UNKNOWN_DATE, time(9))


def test_a_pause_is_a_gap(tmp_path):
    recording = read(write_paused_edf(tmp_path / "a.edf"))
    assert (recording.format_name, recording.gaps) == ("EDF+D", (Span(10, 50),))
    assert recording.lead().samples[50 * 250 :] == pytest.approx(ecg_mv()[10 * 250 :], abs=1e-4)


def test_a_record_with_a_faulty_time_ends_the_reading(tmp_path):
    path = write_paused_edf(tmp_path / "a.edf")
    path.write_bytes(path.read_bytes().replace(b"+7\x14\x14", b"+2\x14\x14"))
    recording = read(path)
    assert recording.duration_s == 7
    assert "record 8" in recording.warnings[0]


@pytest.mark.parametrize(
    ("offset", "field", "warning"),
    [
        (236, b"-1      ", "does not count"),
        (236, b"5       ", "holds 12"),
        (236, b"500     ", "cut short"),
        (176, b"25.61.00", "start time"),
        (184, b"512     ", "disagree"),
        (252, b"7   ", "disagree"),
        (256 + 2 * 112, b"-1      ", "range for Resp"),
        (PLAIN_HEADER_BYTES + 12 * PLAIN_RECORD_BYTES, bytes(700), "700 surplus bytes"),
    ],
    ids=range(8),
)
def test_one_faulty_field_leaves_the_ecg_sound(plain, offset, field, warning):
    patch(plain, offset, field)
    recording = read(plain)
    assert recording.lead().samples == pytest.approx(ecg_mv(), abs=1e-4)
    assert warning in " ".join(recording.warnings)


def test_a_faulty_date_leaves_the_time(plain):
    patch(plain, 88, b" " * 80 + b"31.02.2107.08.09")
    recording = read(plain)
    assert recording.start_time == datetime.combine(UNKNOWN_DATE, time(7, 8, 9))
    assert "start date" in recording.warnings[0]


def test_windows_text_and_decimal_commas(plain):
    patch(plain, 256 + 16, "EKG Brustwand ä".encode("cp1252"))
    patch(plain, 256 + 2 * 96 + 8, b"\xb5V")
    patch(plain, 244, b"1,0")
    lead = read(plain).lead()
    assert (lead.name, lead.unit, lead.rate_hz) == ("EKG Brustwand ä", "mV", 250)


def test_a_cut_file_gives_its_whole_records(plain):
    cut(plain, PLAIN_HEADER_BYTES + 5 * PLAIN_RECORD_BYTES + 99)
    recording = read(plain)
    assert recording.lead().samples == pytest.approx(ecg_mv()[:1250], abs=1e-4)
    assert "0:00:05 of the 0:00:12" in recording.warnings[0]


def test_records_with_no_duration_need_the_rate(plain):
    patch(plain, 244, b"0       ")
    with pytest.raises(AmbiguousInput, match="--rate") as doubt:
        read(plain)
    assert doubt.value.alternatives.takes_rate
    assert read(plain, rate_hz=500).duration_s == 6


def test_an_impossible_length_is_refused(plain):
    patch(plain, 236, b"99999999")
    with pytest.raises(TachoscopeError, match="14 days"):
        read(plain)


def test_a_small_file_cannot_claim_days_of_pause(tmp_path):
    signal = edfio.EdfSignal(np.array(ecg_mv()), 250, label="ECG")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(1, None, "room for a long onset")]).write(tmp_path / "a.edf")
    content = (tmp_path / "a.edf").read_bytes().replace(b"EDF+C", b"EDF+D")
    (tmp_path / "a.edf").write_bytes(content.replace(b"+11\x14\x14\0\0\0\0", b"+999999\x14\x14"))
    with pytest.raises(TachoscopeError, match="pauses far longer"):
        read(tmp_path / "a.edf")
