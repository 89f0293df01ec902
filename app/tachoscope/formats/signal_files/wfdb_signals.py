"""The channels of a WFDB record, put together from its segments and signal files."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel, voltage_factor
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.raw import cut_short
from tachoscope.formats.signal_files.scratch import missing_samples
from tachoscope.formats.signal_files.wfdb_header import NO_FILE, Header, SignalSpec, read_header
from tachoscope.formats.signal_files.wfdb_samples import SignalFile
from tachoscope.recording import Samples
from tachoscope.wording import format_time


@dataclass(frozen=True)
class _Stretch:
    """What one signal file holds of one channel."""

    file: SignalFile
    position: int
    start_frame: int
    frame_count: int

    @property
    def signal(self) -> SignalSpec:
        return self.file.signals[self.position]


@dataclass
class RecordSignals:
    channels: list[SignalChannel] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def gather_signals(header: Header, folder: Folder, frame_rate_hz: float) -> RecordSignals:
    """Leaves out the channels of which nothing is there, and says why."""
    promised_frames = sum(count for _, count in header.segments) or header.frame_count
    limits.check_size(promised_frames / frame_rate_hz)
    found = RecordSignals()
    layout: tuple[SignalSpec, ...] = ()
    stretches: dict[int, list[_Stretch]] = {}
    is_variable = bool(header.segments) and header.segments[0][1] == 0
    start_frame = 0
    for name, frame_count in header.segments or [("", header.frame_count)]:
        segment = _segment_header(name, folder, frame_rate_hz, found.faults) if name else header
        if segment is None and is_variable and not layout:
            return found
        signals = segment.signals if segment else ()
        layout = layout or signals
        if frame_count or not name:  # the segment that only gives the layout has no frames
            own = _stretches(signals, folder, start_frame, frame_count, frame_rate_hz, found)
            for place, stretch in _placed(own, layout, is_variable):
                if place is None:
                    found.faults.append(f"A signal of segment {name} does not fit the record and was left out.")
                else:
                    stretches.setdefault(place, []).append(stretch)
        start_frame += frame_count
    end_frame = max((each.start_frame + each.frame_count for group in stretches.values() for each in group), default=0)
    for index, group in sorted(stretches.items()):
        unit = next((each.signal.unit for each in group if each.signal.unit), "")
        rate_hz = frame_rate_hz * layout[index].samples_per_frame
        load = partial(_load, group, end_frame, unit, rate_hz)
        found.channels.append(SignalChannel(layout[index].name, unit, rate_hz, load))
    return found


def _placed(
    stretches: list[tuple[int, _Stretch]], layout: tuple[SignalSpec, ...], is_variable: bool
) -> Iterator[tuple[int | None, _Stretch]]:
    """Each with the index of its channel in the record, if it has one."""
    unused = list(range(len(layout)))
    for index, stretch in stretches:
        # Segments of a variable layout hold any of the channels, in any order.
        places = [at for at in unused if (layout[at].name == stretch.signal.name if is_variable else at == index)]
        if places and layout[places[0]].samples_per_frame == stretch.signal.samples_per_frame:
            unused.remove(places[0])
            yield places[0], stretch
        else:
            yield None, stretch


def _segment_header(name: str, folder: Folder, frame_rate_hz: float, faults: list[str]) -> Header | None:
    if name == NO_FILE:
        return None
    if not (path := folder.find(f"{name}.hea")):
        faults.append(_missing(f"{name}.hea"))
        return None
    try:
        header = read_header(path)
    except TachoscopeError:
        faults.append(f"The segment header {path.name} is damaged.")
        return None
    if header.frame_rate_hz > 0 and not math.isclose(header.frame_rate_hz, frame_rate_hz, rel_tol=1e-4):
        faults.append(f"The segment {name} has another sampling rate than the record and was left out.")
        return None
    faults.extend(header.faults)
    return header


def _stretches(
    signals: tuple[SignalSpec, ...],
    folder: Folder,
    start_frame: int,
    promised_frames: int,
    frame_rate_hz: float,
    found: RecordSignals,
) -> list[tuple[int, _Stretch]]:
    """Each with the index of its signal in the header."""
    indices_by_file: dict[str, list[int]] = {}
    for index, signal in enumerate(signals):
        if signal.file_name != NO_FILE and signal.format:
            indices_by_file.setdefault(signal.file_name, []).append(index)
    stretches = []
    for file_name, indices in indices_by_file.items():
        if not (path := folder.find(file_name)):
            found.faults.append(_missing(file_name))
            continue
        file = SignalFile(path, tuple(signals[index] for index in indices))
        if not file.frame_count:
            found.faults.append(f"The signal file {path.name} is empty or not what the header describes.")
            continue
        held_s, promised_s = file.frame_count / frame_rate_hz, promised_frames / frame_rate_hz
        if file.frame_count < promised_frames:
            found.faults.append(cut_short(held_s, promised_s, f"The signal file {path.name}"))
        elif promised_frames and held_s > promised_s + 1:
            found.faults.append(f"The header covers only {format_time(promised_s)} of {path.name}; the rest is unread.")
        found.files.append(path)
        frame_count = min(file.frame_count, promised_frames or file.frame_count)
        stretches += [(index, _Stretch(file, at, start_frame, frame_count)) for at, index in enumerate(indices)]
    return stretches


def _missing(file_name: str) -> str:
    return f"The record's file {file_name} is missing."


def _load(stretches: list[_Stretch], frame_count: int, unit: str, rate_hz: float) -> Samples:
    per_frame = stretches[0].signal.samples_per_frame
    limits.check_samples(frame_count * per_frame, rate_hz)
    stored_frames = {each.file.path: each.frame_count for each in stretches}  # a header can repeat a segment
    stored_count = sum(stored_frames.values()) * per_frame
    limits.check_padding(frame_count * per_frame - stored_count, stored_count)
    samples = missing_samples(frame_count * per_frame)
    for each in stretches:
        target = samples[each.start_frame * per_frame :][: each.frame_count * per_frame]
        each.file.read_into(target, each.position, voltage_factor(each.signal.unit, unit))
    return samples
