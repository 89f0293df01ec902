import errno
import tempfile

import numpy as np
import pytest

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.formats.signal_files import scratch
from tachoscope.scratch_map import ScratchMap, release_memory

DIGITS = (np.arange(600_000) % 997).astype("<i2")


@pytest.fixture
def header(tmp_path, monkeypatch):
    monkeypatch.setattr(scratch, "MOST_SAMPLES_IN_MEMORY", 1000)
    DIGITS.tofile(tmp_path / "long.dat")
    (tmp_path / "long.hea").write_text(f"long 1 360 {len(DIGITS)}\nlong.dat 16 1/mV 16 0 0 0 0 ECG\n")
    return tmp_path / "long.hea"


def test_a_mapped_lead_outlives_its_source_and_the_release_of_its_memory(header):
    samples = read_recording(header, ReadOptions()).lead().samples
    assert isinstance(samples.base, ScratchMap)
    header.with_suffix(".dat").write_bytes(b"")
    header.with_suffix(".dat").unlink()
    release_memory(samples[5:])
    assert np.array_equal(samples, DIGITS)


def test_a_long_lead_stays_in_memory_if_the_disk_is_full(header, monkeypatch):
    def refuse():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert np.array_equal(read_recording(header, ReadOptions()).lead().samples, DIGITS)
