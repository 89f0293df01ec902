"""Biopac AcqKnowledge files, through bioread, which believes every size that a header states."""

import io
import logging
import math
import warnings
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from bioread.data_reader import read_uncompressed
from bioread.reader import Reader

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import check_rate_option, is_rate
from tachoscope.formats.signal_files.raw import cut_short, tidy
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import Event, Recording, Samples
from tachoscope.wording import counted

_LONGEST_PATTERN = 4_000_000
_MOST_HEADER_READS = 100_000
_MOST_READS_AT_ONE_PLACE = 300
_DAMAGED = "The AcqKnowledge file is damaged or cut short. Copy it again, or save it from AcqKnowledge as EDF."


class _RationedFile(io.FileIO):
    """Ends the parser's loops over counts and lengths that the file is too small to hold."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._size = path.stat().st_size
        self._reads_left = min(5000 + self._size // 16, _MOST_HEADER_READS)
        self._visits: Counter[int] = Counter()
        self._bytes_left = 2 * self._size + 1_000_000

    def read(self, size: int | None = -1, /) -> bytes:
        content = super().read(self._size if size is None else min(size, self._size))
        self._spend(len(content))
        return content

    def readinto(self, buffer: Any, /) -> int:
        count = super().readinto(buffer) or 0
        self._spend(count)
        return count

    def _spend(self, byte_count: int) -> None:
        self._reads_left -= 1
        self._bytes_left -= byte_count
        self._visits[self.tell()] += 1
        if min(self._reads_left, self._bytes_left) < 0 or self._visits[self.tell()] > _MOST_READS_AT_ONE_PLACE:
            raise EOFError("the headers describe more than the file holds")


@contextmanager
def _contained() -> Iterator[None]:
    """bioread logs to the terminal, and lets whatever its parser hits escape."""
    logging.getLogger("bioread").disabled = True
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except TachoscopeError:
        raise
    except Exception as error:
        raise TachoscopeError(_DAMAGED) from error


def read_biopac(path: Path, options: ReadOptions) -> Recording:
    faults: list[str] = []
    with _RationedFile(path) as file, _contained():
        reader = Reader.read_headers(file)
        base_rate_hz, sources = float(reader.samples_per_second), reader.datafile.channels
        if not is_rate(base_rate_hz) or any(s.frequency_divider < 1 or s.point_count < 0 for s in sources):
            raise TachoscopeError(_DAMAGED)
        for source in sources:
            limits.check_samples(source.point_count, source.samples_per_second)
        if not reader.is_compressed:
            _keep_what_is_there(reader, path.stat().st_size, faults)
        marks = reader.event_markers or []
        markers = tuple(Event(mark.sample_index / base_rate_hz, tidy(mark.text) or mark.type) for mark in marks)
        appends = [mark for mark in marks if mark.type_code == "apnd"]
        joins_s = [mark.sample_index / base_rate_hz for mark in appends if mark.sample_index > 0]
        channels = [
            SignalChannel(tidy(s.name), tidy(s.units), s.samples_per_second, partial(_load, path, reader, at, joins_s))
            for at, s in enumerate(sources)
        ]
    if reader.event_markers is None and not faults:
        faults.append("The event markers at the end of the file are damaged or missing.")
    if joins_s:
        faults.append(f"Recording was resumed {counted(len(joins_s), 'time')}; the pauses are not in the time axis.")
    recording = ecg_recording(path, "Biopac AcqKnowledge", channels, options)
    check_rate_option(recording.lead().rate_hz, options)
    if started := next((mark.date_created_utc for mark in appends if mark.sample_index == 0), None):
        assumptions = (*recording.assumptions, "Clock times are in UTC, because the file names no time zone.")
        recording = replace(recording, start_time=started.replace(tzinfo=None), assumptions=assumptions)
    return replace(recording, markers=markers, warnings=tuple(faults))


def _keep_what_is_there(reader: Any, file_bytes: int, faults: list[str]) -> None:
    """Shortens the channels of a cut file to the whole rounds of their interleaving pattern."""
    sources = reader.datafile.channels
    round_ticks = math.lcm(*(source.frequency_divider for source in sources))
    if round_ticks * len(sources) > _LONGEST_PATTERN:
        raise TachoscopeError(_DAMAGED)
    held_bytes = file_bytes - reader.data_start_offset
    if sum(source.data_length for source in sources) <= held_bytes:
        return
    round_count = held_bytes // sum(round_ticks // each.frequency_divider * each.sample_size for each in sources)
    promised_s = max(source.point_count / source.samples_per_second for source in sources)
    for source in sources:
        source.point_count = min(source.point_count, round_count * round_ticks // source.frequency_divider)
    faults.append(cut_short(round_count * round_ticks / reader.samples_per_second, promised_s))


def _load(path: Path, reader: Any, index: int, joins_s: list[float]) -> Samples:
    source = reader.datafile.channels[index]
    with path.open("rb") as file, _contained():
        if reader.is_compressed:
            packing = reader.channel_compression_headers[index]
            file.seek(packing.compressed_data_offset)
            packed = file.read(min(packing.compressed_data_len, path.stat().st_size))
            unpacked = zlib.decompressobj().decompress(packed, source.data_length + 1)
            digits = np.frombuffer(unpacked, source.dtype, source.point_count)
        else:
            file.seek(reader.data_start_offset)
            read_uncompressed(file, reader.datafile.channels, [index])
            digits = source.raw_data
            source.free_data()
        samples: Samples = digits.astype(np.float32)
        samples *= source.raw_scale_factor
        samples += source.raw_offset
    # A missing sample keeps the interval across a join out of the analysis.
    joins = [round(time_s * source.samples_per_second) for time_s in joins_s]
    samples[[at for at in joins if at < len(samples)]] = np.nan
    return samples
