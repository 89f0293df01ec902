"""WFDB records: a header, its signal files and, where there is one, an annotation file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import Channel, choose_leads, distinct_names, millivolts_per
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.wfdb_annotations import DETECTOR_ANNOTATORS, find_annotation_file, read_beats
from tachoscope.recording import Label, Lead, Recording


def read_wfdb(header_path: Path, options: ReadOptions, annotation_path: Path | None = None) -> Recording:
    header = _read_header(header_path)
    frame_rate_hz = _frame_rate_hz(header_path, header, options)
    recording = Recording(
        name=header_path.name,
        kind="beats",
        duration_s=0.0,
        rate_hz=frame_rate_hz,
        files=(header_path,),
        simulated=any(comment.strip().lower().startswith("simulated") for comment in header.comments or []),
    )
    if header.n_sig:
        recording = _with_leads(recording, header, options)
    annotation_path = annotation_path or find_annotation_file(header_path)
    if annotation_path:
        recording = _with_beats(recording, annotation_path, frame_rate_hz, header.fs)
    if not recording.leads and recording.beats is None:
        raise TachoscopeError(
            "The record has no signal and no beat annotations. Put its annotation file beside the header."
        )
    return recording


def _read_header(path: Path) -> Any:
    try:
        return wfdb.rdheader(str(path.with_suffix("")), rd_segments=True)
    except FileNotFoundError as error:
        raise _missing(Path(error.filename or path)) from error
    except Exception as error:  # wfdb lets whatever its parser hits escape
        raise TachoscopeError("The WFDB header is damaged or is no header. Copy the record again.") from error


def _missing(path: Path) -> TachoscopeError:
    return TachoscopeError(f"The record's file {path.name} is missing. Put it in the same folder as the header.")


def _header_lines(path: Path) -> list[list[str]]:
    lines = path.read_text(encoding="ascii", errors="ignore").splitlines()
    return [line.split() for line in lines if line.strip() and not line.lstrip().startswith("#")]


def _frame_rate_hz(path: Path, header: Any, options: ReadOptions) -> float:
    """wfdb falls back on 250 Hz when the header's rate is absent or garbled, which would be a silent misread."""
    fields = _header_lines(path)[0]
    try:
        stated_hz = float(fields[2].split("/")[0])
    except (IndexError, ValueError):
        stated_hz = 0.0
    if not (stated_hz > 0 and np.isclose(stated_hz, header.fs)):
        if options.rate_hz is None:
            raise TachoscopeError(
                "The header gives no sampling rate. Add it as the third field of the first line, or pass --rate."
            )
        return options.rate_hz
    if options.rate_hz and not np.isclose(options.rate_hz, stated_hz):
        raise TachoscopeError(f"The header gives a rate of {stated_hz:g} Hz. Leave --rate out, or correct the header.")
    return stated_hz


def _with_leads(recording: Recording, header: Any, options: ReadOptions) -> Recording:
    header_path, frame_rate_hz = recording.files[0], recording.rate_hz
    assert frame_rate_hz is not None
    segments = [segment for segment in getattr(header, "segments", None) or [header] if segment is not None]
    if (header.sig_len or 0) / frame_rate_hz > limits.LONGEST_RECORDING_S:
        raise TachoscopeError("The header claims more than 14 days of signal. Correct it, or split the record.")
    if any(len(segment.file_name or []) != segment.n_sig for segment in segments):
        raise TachoscopeError("The header does not describe each of its signals. Copy the record again.")
    names = distinct_names(segments[0].sig_name)
    indices, first = choose_leads(list(map(Channel, names, segments[0].units)), options)
    file_names = {name for segment in segments for name in segment.file_name if name != "~"}
    signal_paths = [header_path.with_name(name) for name in sorted(file_names)]
    try:
        record = wfdb.rdrecord(str(header_path.with_suffix("")), channels=indices, smooth_frames=False, return_res=32)
    except FileNotFoundError as error:
        raise _missing(Path(error.filename or signal_paths[0])) from error
    except Exception as error:  # as in _read_header
        raise TachoscopeError(
            "The signal file is empty, cut short or not what the header describes. Copy the record again."
        ) from error

    uncalibrated = _uncalibrated(header_path) if segments == [header] else set()
    leads = []
    for position, index in enumerate(indices):
        unit = "" if index in uncalibrated else record.units[position]
        samples = np.asarray(record.e_p_signal[position], dtype=np.float32)
        if scale := millivolts_per(unit):
            samples, unit = samples * np.float32(scale), "mV"
        leads.append(Lead(names[index], frame_rate_hz * record.samps_per_frame[position], samples, unit))
    shown = leads[indices.index(first)]
    return replace(
        recording,
        kind="ecg",
        duration_s=shown.duration_s,
        leads=tuple(leads),
        channel=shown.name,
        rate_hz=shown.rate_hz,
        files=(header_path, *(path for path in signal_paths if path.is_file())),
    )


def _uncalibrated(header_path: Path) -> set[int]:
    """Signals whose gain is absent or 0. wfdb draws them at 200 units a millivolt, which is only a convention."""
    signal_lines = _header_lines(header_path)[1:]
    gains = [fields[2].split("/")[0].split("(")[0] if len(fields) > 2 else "0" for fields in signal_lines]
    return {index for index, gain in enumerate(gains) if not gain.strip("0.")}


def _with_beats(recording: Recording, path: Path, frame_rate_hz: float, header_rate_hz: float) -> Recording:
    try:
        beats = read_beats(path, frame_rate_hz, header_rate_hz)
    except TachoscopeError as error:
        if not recording.leads:
            raise TachoscopeError(f"{error} Copy the record again.") from error
        return recording.with_warning(f"{error} The beats were detected from the signal instead.")
    if not len(beats):
        return recording
    if not recording.leads:
        recording = replace(recording, duration_s=float(beats.times_s[-1]))
    within = beats[beats.inside(recording.extent)]
    if len(within) < len(beats):
        recording = recording.with_warning(f"{len(beats) - len(within):,} annotated beats lie outside the signal.")
    from_detector = path.suffix[1:] in DETECTOR_ANNOTATORS and bool(np.all(within.labels == Label.N))
    return replace(recording, beats=within, beats_are_labelled=not from_detector)
