import struct

import pytest

from support.signal_files import breathing, cut, ecg_mv, patch, read, write_acq
from tachoscope.errors import TachoscopeError
from tachoscope.recording import Event

DATA_OFFSET, ROUND_BYTES = 1944 + 2 * 252 + 12, 18


@pytest.mark.parametrize("compressed", [False, True])
def test_channels_keep_their_own_rates(tmp_path, compressed):
    path = write_acq(tmp_path / "a.dat", compressed)
    recording = read(path)
    assert (recording.channel, recording.rate_hz, recording.warnings) == ("ECG100C", 250, ())
    assert recording.lead().samples == pytest.approx(ecg_mv(), abs=6e-4)
    assert recording.markers == (Event(3, "tilt"),)
    other = read(path, channel="EDA").lead()
    assert (other.rate_hz, other.unit) == (500, "microsiemens")
    assert other.samples == pytest.approx(breathing(500), abs=1e-6)


def test_a_cut_file_gives_what_is_there_and_prints_nothing(tmp_path, capfd, caplog):
    path = write_acq(tmp_path / "a.acq")
    cut(path, DATA_OFFSET + 1000 * ROUND_BYTES + 5)
    recording = read(path)
    assert recording.lead().samples == pytest.approx(ecg_mv()[:1000], abs=6e-4)
    assert "cut short" in recording.warnings[0]
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


def test_markers_that_lead_in_a_circle_end(tmp_path):
    path = write_acq(tmp_path / "a.acq")
    patch(path, DATA_OFFSET + 3000 * ROUND_BYTES, struct.pack("<iii3hh", 17, 2**31 - 1, 0, 0, 0, 0, -13))
    assert "event markers" in read(path).warnings[0]


def test_an_impossible_length_is_refused(tmp_path):
    path = write_acq(tmp_path / "a.acq")
    patch(path, 1944 + 88, struct.pack("<i", 2**31 - 1))
    with pytest.raises(TachoscopeError, match="14 days"):
        read(path)
