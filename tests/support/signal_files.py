"""Signal files of each format, written from their descriptions or by another library."""

import struct
import zlib
from functools import cache

import edfio
import numpy as np
import scipy.io

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.recording import Beats
from tachoscope.simulate.ecg import synthesise_ecg


def read(path, **options):
    return read_recording(path, ReadOptions(**options))


@cache
def ecg_mv(rate_hz=250, duration_s=12, interval_s=0.8, lead=0):
    beats = Beats.create(np.arange(0.4, duration_s, interval_s))
    samples = synthesise_ecg(beats, duration_s, rate_hz, noise_mv=0.005, seed=1)[lead].samples.astype(float)
    samples.flags.writeable = False
    return samples


def breathing(rate_hz=250, duration_s=12):
    return np.sin(np.arange(rate_hz * duration_s) / rate_hz * 1.5)


def patch(path, offset, content):
    whole = bytearray(path.read_bytes())
    whole[offset : offset + len(content)] = content
    path.write_bytes(whole)


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


def write_edf(path, bdf=False, plus=True, **header):
    """Twelve records of 1 s: Resp at 25 Hz, then the ECG in microvolts at 250 Hz."""
    file_type, signal_type = (edfio.Bdf, edfio.BdfSignal) if bdf else (edfio.Edf, edfio.EdfSignal)
    signals = [
        signal_type(breathing(25), 25, label="Resp", physical_range=(-1, 1)),
        signal_type(ecg_mv() * 1000, 250, label="ECG", physical_dimension="uV", physical_range=(-2000, 3000)),
    ]
    annotations = [edfio.EdfAnnotation(2.5, None, "Übung"), edfio.EdfAnnotation(4, 1.5, "stand up")] if plus else None
    file_type(signals, annotations=annotations, **header).write(path)
    return path


def write_paused_edf(path):
    """EDF+D in which the last two records come 40 s late."""
    content = write_edf(path).read_bytes().replace(b"EDF+C", b"EDF+D")
    path.write_bytes(content.replace(b"+10\x14\x14", b"+50\x14\x14").replace(b"+11\x14\x14", b"+51\x14\x14"))
    return path


def _ishne_header(magic, sample_count, note):
    head = bytearray(522)
    struct.pack_into("<8sH4ih40s", head, 0, magic, 0, len(note), sample_count, 522, 522 + len(note), 1, b"Erika")
    struct.pack_into("<3h", head, 138, 5, 11, 2008)
    struct.pack_into("<4h2h", head, 150, 17, 9, 30, 2, 6, 15)
    struct.pack_into("<2h", head, 206, 2500, 5000)
    struct.pack_into("<h", head, 272, 250)
    return bytes(head) + note


def write_ishne(path, marks=None):
    """Leads II and V5 at 250 Hz. `marks` are pairs of a label and the samples since the last, counted from 100."""
    digits = np.round(np.column_stack([ecg_mv() * 400, ecg_mv(lead=1) * 200])).astype("<i2")
    path.write_bytes(_ishne_header(b"ISHNE1.0", len(digits), b"a note") + digits.tobytes())
    if marks:
        body = b"".join(struct.pack("<ccH", label.encode(), b" ", step) for label, step in marks)
        path.with_suffix(".ann").write_bytes(
            _ishne_header(b"ANN  1.0", len(digits), b"a note") + struct.pack("<I", 100) + body
        )
    return path


def write_acq(path, compressed=False):
    """AcqKnowledge 3.8.1 with a base rate of 500 Hz: EDA as floats at that rate, and the ECG as integers at half."""
    eda, ecg = breathing(500).astype("<f8"), np.round((ecg_mv() - 0.25) * 1000).astype("<i2")
    graph = bytearray(1944)
    struct.pack_into("<hiihhhd", graph, 0, 0, 41, len(graph), 2, 0, 0, 2.0)
    struct.pack_into("<i", graph, 1936, compressed)
    parts = [graph]
    for name, unit, count, divider in ((b"EDA", b"microsiemens", len(eda), 1), (b"ECG100C", b"mV", len(ecg), 2)):
        parts.append(struct.pack("<ih40s22x20sidd142xh", 252, divider, name, unit, count, 0.001, 0.25, divider))
    parts.append(struct.pack("<hh4h", 4, 0, 8, 1, 2, 2))
    if not compressed:
        parts.append(np.rec.fromarrays([eda[::2], ecg, eda[1::2]]).tobytes())
    marker = struct.pack("<i3hh", 1500, 0, 0, 0, 4) + b"tilt\0"
    parts += [
        struct.pack("<ii", len(marker), 1),
        marker,
        bytes([0x44, 0x33, 0x22, 0x11]),
        struct.pack("<hi", 0, 90),
        b"j" * 90,
    ]
    if compressed:
        parts.append(struct.pack("<34xi", 0))
        for samples in (eda, ecg):
            packed = zlib.compress(samples.tobytes())
            parts += [struct.pack("<44x4i", 0, 0, samples.nbytes, len(packed)), packed]
    path.write_bytes(b"".join(parts))
    return path


def write_mat(path, variables, **how):
    scipy.io.savemat(path, variables, **how)
    return path


def write_labchart(path, second_block_s=20.0, **how):
    """Two blocks of 12 s with 16-bit samples; the pressure channel is off in the second."""
    first, second = np.round(ecg_mv() * 1000 - 30), np.round(ecg_mv(lead=1) * 500)
    return write_mat(
        path,
        {
            "data": np.concatenate([np.arange(120), first, second]).astype(np.int16),
            "datastart": [[1.0, -1], [121, 3121]],
            "dataend": [[120.0, -1], [3120, 6120]],
            "titles": np.array(["Druck", "EKG  "]),
            "unittext": np.array(["mmHg", "V   "]),
            "unittextmap": [[1.0, -1], [2, 2]],
            "samplerate": [[10.0, 0], [250, 250]],
            "scaleunits": [[1, 0], [1e-6, 2e-6]],
            "scaleoffset": [[0.0, 0], [30, 0]],
            "tickrate": [[250.0], [250]],
            "blocktimes": [[730486.5, 730486.5 + second_block_s / 86400]],
            "comtext": np.array(["rest", "tilt"]),
            "com": [[-1.0, 1, 500, 1, 1], [2, 2, 250, 1, 2]],
        },
        **how,
    )
