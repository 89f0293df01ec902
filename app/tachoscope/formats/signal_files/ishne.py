"""ISHNE Holter files: the signal, and the beats of the annotation file beside it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.annotated import DETECTED_INSTEAD, beats_of_marks, with_beats
from tachoscope.formats.channels import SignalChannel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import is_rate, settled_rate_hz
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.ishne_header import ANNOTATION_MAGIC, SIGNAL_MAGIC, IshneHeader, read_ishne_header
from tachoscope.formats.signal_files.raw import frames_in_pieces
from tachoscope.formats.signal_files.scratch import missing_samples
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import Beats, Recording, Samples
from tachoscope.scratch_map import release_memory
from tachoscope.wording import format_time

_LEAD_FAULT = -32768
_LEAD_NAMES = {
    **dict(enumerate(("ECG X", "ECG Y", "ECG Z", "Lead I", "II", "III", "aVR", "aVL", "aVF"), start=2)),
    **dict(enumerate(("V1", "V2", "V3", "V4", "V5", "V6", "ECG ES", "ECG AS", "ECG AI"), start=11)),
}
_MARK = np.dtype([("label", "u1"), ("detail", "u1"), ("step", "<u2")])
# Time-outs (!), artefacts (X) and calibration pulses (C) only move the clock on.
_WFDB_SYMBOLS = {"N": "N", "B": "B", "S": "S", "V": "V", "P": "/", "U": "Q"}


def read_ishne(path: Path, options: ReadOptions) -> Recording:
    """`path` is the signal file or the annotation file; the other is looked for beside it."""
    files = {_magic(each): each for each in [*Folder(path.parent).with_stem(path.stem), path]}
    signal_path, annotation_path = files.get(SIGNAL_MAGIC), files.get(ANNOTATION_MAGIC)
    if options.kind in ("beats", "rr"):
        signal_path = None
    if not (main_path := signal_path or annotation_path):
        raise TachoscopeError("There is no .ann file with beats beside this one. Leave --kind out to read the signal.")
    header = read_ishne_header(main_path)
    rate_hz = settled_rate_hz(header.rate_hz, options)
    if signal_path:
        recording = _read_signal(signal_path, header, rate_hz, options)
    else:
        recording = Recording(main_path.name, "beats", 0.0, "ISHNE annotations", rate_hz=rate_hz, files=(main_path,))
    alternatives = replace(
        recording.alternatives,
        kinds=("ecg", "beats") if annotation_path and SIGNAL_MAGIC in files else (),
        takes_rate=not is_rate(header.rate_hz),
    )
    recording = replace(
        recording, start_time=header.start_time, alternatives=alternatives, warnings=header.faults + recording.warnings
    )
    return _with_annotations(recording, annotation_path, rate_hz) if annotation_path else recording


def _with_annotations(recording: Recording, path: Path, rate_hz: float) -> Recording:
    try:
        beats, is_whole = _read_beats(path, rate_hz)
    except TachoscopeError:
        if not recording.leads:
            raise
        return recording.with_warning(f"The annotation file is damaged. {DETECTED_INSTEAD}")
    if not is_whole and recording.leads:
        return recording.with_warning(f"The annotation file is cut short. {DETECTED_INSTEAD}")
    if not is_whole:
        recording = recording.with_warning("The annotation file is cut short.")
    return with_beats(recording, beats, labelled=True)


def _magic(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(len(SIGNAL_MAGIC))
    except PermissionError:
        return b""


def _read_signal(path: Path, header: IshneHeader, rate_hz: float, options: ReadOptions) -> Recording:
    lead_count = len(header.lead_codes)
    frame_count = (path.stat().st_size - header.data_offset) // (2 * lead_count)
    limits.check_size(header.stated_samples / lead_count / rate_hz)
    limits.check_samples(frame_count, rate_hz)
    channels = [
        SignalChannel(
            _LEAD_NAMES.get(code, "ECG"),
            "mV" if resolution_nv > 0 else "",
            rate_hz,
            partial(_load, path, header, frame_count, index),
        )
        for index, (code, resolution_nv) in enumerate(zip(header.lead_codes, header.resolutions_nv, strict=True))
    ]
    recording = ecg_recording(path, "ISHNE", channels, options)
    if min(header.resolutions_nv) <= 0:
        recording = recording.with_warning("The header lacks a lead's resolution, so its amplitude has no unit.")
    # Some writers count the samples of one lead and others those of all, so the promise itself is uncertain.
    if header.stated_samples in (frame_count, frame_count * lead_count):
        return recording
    if header.stated_samples > frame_count:
        held = format_time(frame_count / rate_hz)
        return recording.with_warning(f"The file is cut short: it ends after {held}, sooner than its header promises.")
    return recording.with_warning("The file holds more samples than its header counts. All were read.")


def _load(path: Path, header: IshneHeader, frame_count: int, index: int) -> Samples:
    resolution_nv = header.resolutions_nv[index]
    samples, done = missing_samples(frame_count), 0
    for piece in frames_in_pieces(path, header.data_offset, 2 * len(header.lead_codes), frame_count):
        digits = piece.view("<i2")[:, index]
        values = digits * (resolution_nv * 1e-6 if resolution_nv > 0 else 1.0)
        samples[done : done + len(piece)] = np.where(digits == _LEAD_FAULT, np.nan, values)
        done += len(piece)
        release_memory(samples)
    return samples


def _read_beats(path: Path, signal_rate_hz: float) -> tuple[Beats, bool]:
    """The beats, and whether the file ends with a whole mark."""
    header = read_ishne_header(path)
    limits.check_size(beat_count=path.stat().st_size // (2 * _MARK.itemsize))
    content = path.read_bytes()[header.data_offset :]
    # Four bytes give the first sample, and each mark takes four more.
    marks = np.frombuffer(content[4 : len(content) // 4 * 4], _MARK)
    ticks = int.from_bytes(content[:4], "little") + np.cumsum(marks["step"], dtype=np.int64)
    symbols = np.array([_WFDB_SYMBOLS.get(chr(code), " ") for code in range(256)])[marks["label"]]
    beats = beats_of_marks(ticks / (header.rate_hz if is_rate(header.rate_hz) else signal_rate_hz), symbols)
    if not len(beats):
        raise TachoscopeError("The ISHNE annotation file marks no beats. Open the file with the ECG.")
    return beats, len(content) % 4 == 0
