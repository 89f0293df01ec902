"""Whatever is done to a signal file, its reader gives a recording or our own error, quickly and in little memory."""

import os
import random
import tracemalloc
import warnings

import numpy as np
import pytest
import wfdb

from support import signal_files as files
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.dispatch import read_signal_file

ROUNDS = int(os.environ.get("TACHOSCOPE_DAMAGE_ROUNDS", "60"))
MOST_BYTES = 500_000_000
EXTREMES = [
    b"\xff\xff\xff\x7f",
    b"\xff" * 8,
    bytes(4),
    b"99999999",
    b"-1",
    b"0",
    b"1e-300",
    b"1e300",
    b"nan",
    b" ",
    b"\n",
]


def write_wfdb(folder, storage):
    signal = np.column_stack([files.ecg_mv(), files.ecg_mv(lead=1)])
    wfdb.wrsamp("r", 250, ["mV"] * 2, ["II", "V1"], signal, fmt=[storage] * 2, write_dir=str(folder))
    notes = ["(N", "", "", "tilt"]
    wfdb.wrann("r", "atr", np.array([5, 100, 300, 2900]), list('+NV"'), aux_note=notes, fs=250, write_dir=str(folder))


def write_segments(folder):
    write_wfdb(folder, "16")
    (folder / "layout.hea").write_text("layout 2 250 0\n~ 0 1/mV 16 0 0 0 0 V1\n~ 0 1/mV 16 0 0 0 0 II\n")
    (folder / "all.hea").write_text("all/4 2 250 6100 8:26:04 26/10/1994\nlayout 0\nr 3000\n~ 100\nr 3000\n")


def write_lone_annotations(folder):
    wfdb.wrann("r", "qrs", np.arange(1, 40) ** 2 * 20, ["N"] * 39, fs=1000, write_dir=str(folder))


def write_structs(folder, **how):
    labels = np.array(["A", "B"], object)
    rec = {"fs": 250, "label": labels, "data": np.vstack([files.breathing(), files.ecg_mv()]).astype(np.float32)}
    files.write_mat(folder / "a.mat", {"rec": rec, "t": np.arange(3000) / 250}, **how)


WRITERS = {
    "wfdb 212": lambda folder: write_wfdb(folder, "212"),
    "wfdb flac": lambda folder: write_wfdb(folder, "516"),
    "wfdb segments": write_segments,
    "wfdb annotations": write_lone_annotations,
    "edf+d": lambda folder: files.write_paused_edf(folder / "a.edf"),
    "bdf": lambda folder: files.write_edf(folder / "a.bdf", bdf=True),
    "ishne": lambda folder: files.write_ishne(folder / "a.ecg", [("N", 200)] * 12),
    "acq": lambda folder: files.write_acq(folder / "a.acq"),
    "acq compressed": lambda folder: files.write_acq(folder / "a.acq", compressed=True),
    "labchart": lambda folder: files.write_labchart(folder / "a.mat"),
    "labchart v4": lambda folder: files.write_labchart(folder / "a.mat", format="4"),
    "mat structs": write_structs,
    "mat compressed": lambda folder: write_structs(folder, do_compression=True),
    "mat intervals": lambda folder: files.write_mat(folder / "a.mat", {"rr": np.arange(800.0, 840)}),
}


def damaged(content, chance):
    """Mostly near the two ends, where the formats keep their structure."""

    def place():
        near = chance.randrange(min(len(content), chance.choice([32, 300, 1100, 2500, len(content)])))
        return near if chance.random() < 0.65 else len(content) - 1 - near

    if chance.random() < 0.2:
        return content[: place()]
    changed = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 6])):
        at, new = place(), chance.choice([chance.randbytes(1), chance.choice(EXTREMES)])
        changed[at : at + (len(new) if chance.random() < 0.9 else chance.randrange(3))] = new
    return bytes(changed)


@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_a_recording_or_our_own_error(tmp_path, capfd, name):
    WRITERS[name](tmp_path)
    originals = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    warnings.simplefilter("error")  # pytest undoes this after the test
    chance, read_count = random.Random(name), 0
    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            victim, opened = chance.choices(list(originals), k=2)
            victim.write_bytes(damaged(originals[victim], chance))
            try:
                recording = read_signal_file(opened, ReadOptions())
            except TachoscopeError:
                recording = None
            if recording:
                read_count += 1
                assert 0 <= recording.duration_s < np.inf
                assert recording.leads or len(recording.beats)
                assert not any(np.isinf(lead.samples).any() for lead in recording.leads)
            victim.write_bytes(originals[victim])
        assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
    finally:
        tracemalloc.stop()
    assert 0 < read_count < ROUNDS
    assert capfd.readouterr() == ("", "")
