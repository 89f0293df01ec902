import struct
from datetime import datetime

import pytest

from support.signal_files import cut, ecg_mv, patch, read, write_ishne
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.recording import Label, Span

MARKS = [("N", 0), ("V", 150), ("X", 50), ("!", 100), ("S", 100), ("P", 250), ("B", 250)]
SIGNAL_OFFSET = 528


def test_leads_and_start(tmp_path):
    recording = read(write_ishne(tmp_path / "a.bin"))
    assert (recording.format_name, recording.rate_hz, recording.warnings) == ("ISHNE", 250, ())
    assert recording.lead("II").samples == pytest.approx(ecg_mv(), abs=0.0013)
    assert recording.lead("V5").samples == pytest.approx(ecg_mv(lead=1), abs=0.0026)
    assert recording.start_time == datetime(2008, 11, 5, 17, 9, 30)
    assert "Erika" not in repr(recording)


@pytest.mark.parametrize(("opened", "kind"), [("a.ecg", "ecg"), ("a.ann", "ecg"), ("a.ann", "beats")])
def test_beats_come_from_the_annotation_file(tmp_path, opened, kind):
    signal = write_ishne(tmp_path / "a.ecg", MARKS)
    if kind == "beats":
        signal.unlink()
    recording = read(tmp_path / opened)
    assert (recording.kind, recording.beats_are_labelled) == (kind, True)
    assert recording.beats.times_s == pytest.approx([0.4, 1, 2, 3, 4])
    assert "".join(Label(label).name for label in recording.beats.labels) == "NVSQN"


def test_a_cut_file_gives_its_whole_frames(tmp_path):
    path = write_ishne(tmp_path / "a.ecg")
    cut(path, SIGNAL_OFFSET + 4 * 1000 + 3)
    recording = read(path)
    assert recording.duration_s == 4
    assert "cut short" in recording.warnings[0]


def test_a_lead_fault_is_a_gap(tmp_path):
    path = write_ishne(tmp_path / "a.ecg")
    patch(path, SIGNAL_OFFSET + 4 * 250, b"\x00\x80" * 2 * 500)
    assert read(path).gaps == (Span(1, 3),)


def test_a_missing_rate_is_asked_for(tmp_path):
    path = write_ishne(tmp_path / "a.ecg")
    patch(path, 272, struct.pack("<h", -9))
    with pytest.raises(AmbiguousInput, match="--rate"):
        read(path)
    assert read(path, rate_hz=200).duration_s == 15


def test_an_impossible_length_is_refused(tmp_path):
    path = write_ishne(tmp_path / "a.ecg")
    patch(path, 14, struct.pack("<i", 2**31 - 1))
    with pytest.raises(TachoscopeError, match="14 days"):
        read(path)
