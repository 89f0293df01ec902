"""EDF, EDF+ and BDF: data records of equal length, with pauses between them in EDF+D.

`edfio` does not tell where the pauses are, and needs three times the memory for one lead of a day.
"""

import math
import re
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel, distinct_names, find_channel, is_ecg_name
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import check_rate_option, is_rate, settled_rate_hz
from tachoscope.formats.signal_files.edf_header import EdfHeader, EdfSignal, read_edf_header
from tachoscope.formats.signal_files.raw import cut_short, frames_in_pieces, int24_of, text_of
from tachoscope.formats.signal_files.scratch import missing_samples
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import Event, Floats, Recording, Samples
from tachoscope.scratch_map import release_memory
from tachoscope.wording import counted

_ANNOTATION_LIST = re.compile(rb"([+-]\d{1,12}(?:\.\d*)?)(?:\x15[\d.]*)?\x14([^\0]*)")
_ROUNDING_OF_ONSETS_S = 0.002


def read_edf(path: Path, options: ReadOptions) -> Recording:
    header = read_edf_header(path)
    signals = [signal for signal in header.signals if signal.samples_per_record and not signal.is_annotations]
    if not signals:
        raise TachoscopeError("The file holds annotations but no signal. Open the file with the ECG.")
    faults = list(header.faults)
    takes_rate = not (header.record_s > 0 and all(is_rate(s.samples_per_record / header.record_s) for s in signals))
    record_s = _record_s_from_options(signals, options) if takes_rate else header.record_s
    record_count = _record_count(path, header, record_s, faults)
    onsets_s, events = _annotations(path, header, record_count)
    first_onset_s = 0.0 if math.isnan(onsets_s[0]) else float(onsets_s[0])
    starts_s = _record_starts_s(onsets_s - first_onset_s, header, record_s, faults)
    channels = [
        SignalChannel(
            signal.name,
            signal.unit,
            signal.samples_per_record / record_s,
            partial(_load, path, header, signal, starts_s, record_s),
        )
        for signal in signals
    ]
    recording = ecg_recording(path, header.format_name, channels, options)
    check_rate_option(recording.lead().rate_hz, options)
    try:
        start_time = header.start_time and header.start_time + timedelta(seconds=first_onset_s)
    except OverflowError:
        start_time = None
    return replace(
        recording,
        markers=tuple(Event(event.time_s - first_onset_s, event.text) for event in events),
        start_time=start_time,
        alternatives=replace(recording.alternatives, takes_rate=takes_rate),
        warnings=tuple(faults),
    )


def _record_s_from_options(signals: list[EdfSignal], options: ReadOptions) -> float:
    """The user's rate is that of the ECG: the chosen channel, else the named one, else the fastest."""
    names = distinct_names([signal.name for signal in signals])
    rate_hz = settled_rate_hz(math.nan, options, tuple(names))
    if options.channel is not None:
        return signals[find_channel(names, options.channel)].samples_per_record / rate_hz
    named = [signal for signal in signals if is_ecg_name(signal.name)]
    return max(signal.samples_per_record for signal in named or signals) / rate_hz


def _record_count(path: Path, header: EdfHeader, record_s: float, faults: list[str]) -> int:
    held, odd_bytes = divmod(path.stat().st_size - header.size_bytes, header.record_bytes)
    stated = int(header.record_count) if header.record_count >= 1 else 0
    limits.check_size((stated or held) * record_s)
    if not held:
        raise TachoscopeError("The file ends before its first data record does. Copy or export it again.")
    if not stated:
        faults.append("The header does not count its data records, as when a recorder is not stopped properly.")
    elif held < stated:
        faults.append(cut_short(held * record_s, stated * record_s))
    elif odd_bytes:
        surplus_bytes = (held - stated) * header.record_bytes + odd_bytes
        faults.append(f"Ignored {counted(surplus_bytes, 'surplus byte')} after the last data record.")
        return stated
    elif held > stated:
        faults.append(
            f"The header counts {counted(stated, 'data record')}, but the file holds {held:,}. All were read."
        )
    return held


def _annotations(path: Path, header: EdfHeader, record_count: int) -> tuple[Floats, list[Event]]:
    """The onset of each data record, NaN where it has none, and the events."""
    onsets_s, events = np.full(record_count, np.nan), []
    for order, signal in enumerate(signal for signal in header.signals if signal.is_annotations):
        pieces = frames_in_pieces(path, header.size_bytes, header.record_bytes, record_count)
        for record, row in enumerate(row for piece in pieces for row in piece[:, signal.columns]):
            for match in _ANNOTATION_LIST.finditer(row.tobytes()):
                # A record's own onset stands first, with no text.
                if order == 0 and match.start() == 0 and match[2][:1] in (b"", b"\x14"):
                    onsets_s[record] = float(match[1])
                texts = (text_of(text) for text in match[2].split(b"\x14") if text)
                events += [Event(float(match[1]), text) for text in texts if text]
    return onsets_s, events


def _record_starts_s(onsets_s: Floats, header: EdfHeader, record_s: float, faults: list[str]) -> Floats:
    unbroken_s: Floats = np.arange(len(onsets_s), dtype=np.float64) * record_s
    delays_s = onsets_s - unbroken_s
    pauses_s = np.diff(delays_s, prepend=0.0)
    is_sound = pauses_s >= -_ROUNDING_OF_ONSETS_S
    if not header.format_name.endswith("+D"):
        if np.any(np.abs(delays_s) > max(record_s, 1.0)):
            faults.append(
                "The file is marked as continuous, but the times of its data records disagree. "
                "It was read without pauses; check the sampling rate and the markers."
            )
        return unbroken_s
    if not is_sound.all():
        sound_count = int(np.argmin(is_sound))
        # The record before may be the faulty one, thrown far ahead.
        if sound_count > 1 and pauses_s[sound_count - 1] > _ROUNDING_OF_ONSETS_S:
            sound_count -= 1
        if sound_count < 2:
            raise TachoscopeError("The file has pauses, but does not say properly when. Export it again.")
        faults.append(f"Data record {sound_count + 1:,} has no proper time, so the file was read only up to it.")
        unbroken_s, delays_s, pauses_s = unbroken_s[:sound_count], delays_s[:sound_count], pauses_s[:sound_count]
    # Records that follow each other stay joined, however their onsets are rounded.
    last_pause = np.maximum.accumulate(np.where(pauses_s > _ROUNDING_OF_ONSETS_S, np.arange(len(pauses_s)), 0))
    return unbroken_s + np.maximum.accumulate(delays_s[last_pause])


def _load(path: Path, header: EdfHeader, signal: EdfSignal, starts_s: Floats, record_s: float) -> Samples:
    length = signal.samples_per_record
    rate_hz = length / record_s
    sample_count, stored_count = starts_s[-1] * rate_hz + length, len(starts_s) * length
    limits.check_samples(sample_count, rate_hz)
    limits.check_padding(sample_count - stored_count, stored_count)
    # Rounding the delay alone keeps a run of records whole when it starts midway between two samples.
    numbers = np.arange(len(starts_s))
    starts = numbers * length + np.round((starts_s - numbers * record_s) * rate_hz + 1e-3).astype(np.intp)
    samples = missing_samples(int(starts[-1]) + length)
    done = 0
    for piece in frames_in_pieces(path, header.size_bytes, header.record_bytes, len(starts)):
        octets = np.ascontiguousarray(piece[:, signal.columns])
        digits = int24_of(octets) if header.sample_bytes == 3 else octets.view("<i2")
        places = starts[done : done + len(piece), None] + np.arange(length)
        samples[places.ravel()] = digits.ravel() * signal.gain + signal.offset
        done += len(piece)
        release_memory(samples)
    return samples
