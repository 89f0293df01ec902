"""The samples of one WFDB signal file, decoded piece by piece so that a day-long lead costs only its own memory.

`wfdb.rdrecord` needs twice the time and memory for a day, and fails on a file that is cut short. Asked for pieces, it
needs three times as long, and fails where the header states no length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.signal_files.raw import PIECE_BYTES, int24_of
from tachoscope.formats.signal_files.wfdb_header import SignalSpec
from tachoscope.recording import Codes, Samples
from tachoscope.scratch_map import release_memory

Digits = NDArray[np.signedinteger]

_FLAC_FORMATS = (508, 516, 524)
_FLAC_BITS = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}
_FLAC_PIECE_SAMPLES = 4096
_BITS = {8: 8, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10, 508: 8, 516: 16, 524: 24}
_SAMPLES_AND_BYTES_OF_GROUP = {212: (2, 3), 310: (3, 4), 311: (3, 4)}
_DIFFERENCES = 8


@dataclass(frozen=True)
class SignalFile:
    path: Path
    signals: tuple[SignalSpec, ...]
    """Those that it holds, in the order in which they are interleaved."""

    def __post_init__(self) -> None:
        if self._format not in _BITS or any(signal.format != self._format for signal in self.signals):
            raise TachoscopeError(
                f"The header gives {self.path.name} a storage format that WFDB does not have. Copy the record again."
            )

    @cached_property
    def frame_count(self) -> int:
        """The whole frames that are really there."""
        if self._format in _FLAC_FORMATS:
            # The stream's own count cannot be trusted: it stays the same when the file is cut.
            return sum(len(piece) for piece in self._flac_frames())
        group_samples, group_bytes = self._group
        size = max(self.path.stat().st_size - self.signals[0].offset_bytes, 0)
        sample_count = size * group_samples // group_bytes
        if self._format == 310 and size % 4 == 3:
            sample_count -= 1
        return sample_count // self._frame_samples

    def read_into(self, samples: Samples, position: int, factor: float = 1.0) -> None:
        """Fills `samples` from the start with one signal in its unit, times `factor`, as far as the file goes."""
        signal = self.signals[position]
        first = sum(earlier.samples_per_frame for earlier in self.signals[:position])
        missing = -(1 << (_BITS[self._format] - 1))
        at, level = -signal.skew_frames * signal.samples_per_frame, int(signal.first_value)
        for frames in self._flac_frames() if self._format in _FLAC_FORMATS else self._packed_frames():
            digits = frames[:, first : first + signal.samples_per_frame].ravel()
            if self._format == _DIFFERENCES:
                digits = level + np.cumsum(digits, dtype=np.int64)
                level = int(digits[-1])
            wanted = digits[max(-at, 0) : len(samples) - at]
            target = samples[max(at, 0) :][: len(wanted)]
            target[:] = (wanted - signal.baseline) * (factor / signal.gain)
            if self._format != _DIFFERENCES:
                target[wanted == missing] = np.nan
            release_memory(samples)
            at += len(digits)
            if at >= len(samples):
                break

    @property
    def _format(self) -> int:
        return self.signals[0].format

    @property
    def _frame_samples(self) -> int:
        return sum(signal.samples_per_frame for signal in self.signals)

    @property
    def _group(self) -> tuple[int, int]:
        return _SAMPLES_AND_BYTES_OF_GROUP.get(self._format, (1, _BITS[self._format] // 8))

    def _packed_frames(self) -> Iterator[Digits]:
        (group_samples, group_bytes), width = self._group, self._frame_samples
        step = max(PIECE_BYTES // (width * group_bytes), 1) * group_samples
        with self.path.open("rb") as file:
            file.seek(self.signals[0].offset_bytes)
            for start in range(0, self.frame_count, step):
                sample_count = min(step, self.frame_count - start) * width
                size = -(-sample_count // group_samples) * group_bytes
                octets = np.frombuffer(file.read(size).ljust(size, b"\0"), np.uint8)
                yield _unpacked(octets, self._format)[:sample_count].reshape(-1, width)

    def _flac_frames(self) -> Iterator[Digits]:
        """Ends where the stream ends or is damaged."""
        import soundfile

        per_frame = self.signals[0].samples_per_frame
        step = max(_FLAC_PIECE_SAMPLES // per_frame, 1) * per_frame
        with self.path.open("rb") as file:
            if file.read(4) != b"fLaC" or any(signal.samples_per_frame != per_frame for signal in self.signals):
                return
        try:
            with soundfile.SoundFile(self.path) as stream:
                if stream.channels != len(self.signals) or stream.subtype not in _FLAC_BITS:
                    return
                if self.signals[0].offset_bytes:
                    stream.seek(self.signals[0].offset_bytes)  # which counts samples in these formats
                for _ in range(limits.MOST_SAMPLES_A_LEAD // step + 2):
                    piece = stream.read(step, dtype="int32", always_2d=True) >> (32 - _FLAC_BITS[stream.subtype])
                    if not (count := len(piece) // per_frame):
                        return
                    yield piece[: count * per_frame].reshape(count, per_frame, -1).swapaxes(1, 2).reshape(count, -1)
        except soundfile.SoundFileError:
            return


def _unpacked(octets: Codes, storage_format: int) -> Digits:
    if storage_format == 212:
        low, shared, high = (octets[at::3].astype(np.int16) for at in range(3))
        return _signed([low | (shared & 0x0F) << 8, high | (shared & 0xF0) << 4], 12)
    if storage_format == 310:
        first, second = (octets.view("<u2")[at::2].astype(np.int32) for at in range(2))
        return _signed([first >> 1 & 0x3FF, second >> 1 & 0x3FF, first >> 11 | second >> 11 << 5], 10)
    if storage_format == 311:
        return _signed([octets.view("<i4") >> shift & 0x3FF for shift in (0, 10, 20)], 10)
    if storage_format == 80:
        return octets.astype(np.int16) - 128
    if storage_format == 160:
        return octets.view("<u2").astype(np.int32) - 32768
    if storage_format == 24:
        return int24_of(octets)
    return octets.view({8: "i1", 16: "<i2", 32: "<i4", 61: ">i2"}[storage_format])


def _signed(columns: list[Digits], bits: int) -> Digits:
    sign = 1 << (bits - 1)
    return (np.column_stack(columns).ravel() ^ sign) - sign
