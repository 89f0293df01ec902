"""The `hrv` messages of a FIT file. They carry no time, so each takes that of the message before it."""

import warnings
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.beat_stamps import Stamps
from tachoscope.formats.tables.intervals import (
    beat_recording,
    intervals_in_seconds,
    refuse_other_readings,
    value_number,
)
from tachoscope.formats.tables.time_columns import IN_UTC, later
from tachoscope.formats.tables.timeline import build_timeline
from tachoscope.recording import Event, Recording

_FIT_ZERO = datetime(1989, 12, 31)
_FIRST_DATED_S = 0x10000000
"""Smaller timestamps count from when the device was switched on."""
_CLOCK_SLACK_S = 5.0
_FARTHEST_ZONE_S = 14 * 3600
_NO_INTERVAL_MS = 0xFFFF


@dataclass
class _Activity:
    intervals_ms: list[float] = field(default_factory=list)
    stamps_s: list[float] = field(default_factory=list)
    lap_starts_s: list[float] = field(default_factory=list)
    now_s: float = np.nan
    zone_s: float | None = None
    fault: str | None = None

    def take(self, message: Any) -> None:
        raw = {each.name: each.raw_value for each in message.fields}
        stamp_s = raw.get("timestamp")
        if message.name == "hrv":
            times = raw.get("time")
            times = times if isinstance(times, tuple) else (times,)
            found = [float(each) for each in times if isinstance(each, int) and 0 < each < _NO_INTERVAL_MS]
            self.intervals_ms += found
            self.stamps_s += [self.now_s] * len(found)
        elif message.name in ("record", "event") and isinstance(stamp_s, int):
            self.now_s = float(np.fmax(self.now_s, stamp_s))
        elif message.name == "lap" and isinstance(raw.get("start_time"), int):
            self.lap_starts_s.append(raw["start_time"])
        elif message.name == "activity" and isinstance(stamp_s, int) and isinstance(raw.get("local_timestamp"), int):
            zone_s = raw["local_timestamp"] - stamp_s
            self.zone_s = zone_s if abs(zone_s) <= _FARTHEST_ZONE_S else None


def read_fit(path: Path, options: ReadOptions) -> Recording:
    refuse_other_readings("FIT", options)
    limits.check_bytes(path.stat().st_size, limits.LARGEST_INTERVAL_FILE_BYTES)
    activity = _activity(path)
    if not activity.intervals_ms:
        raise TachoscopeError(
            f"{activity.fault} It holds no intervals before that. Copy it from the device again."
            if activity.fault
            else "The FIT file holds no beat-to-beat intervals. Switch on the device's Log HRV, and wear a strap."
        )
    seconds = intervals_in_seconds(np.array(activity.intervals_ms), options.unit or "ms", options, value_number)
    stamps_s = np.array(activity.stamps_s)
    stamps = Stamps(stamps_s, slack_s=_CLOCK_SLACK_S) if np.nansum(np.diff(stamps_s)) > 0 else None
    timeline = build_timeline(seconds.values_s, stamps, value_number)
    recording = replace(beat_recording(path, "rr", seconds, timeline), format_name="Garmin FIT")
    if activity.fault:
        recording = recording.with_warning(f"{activity.fault} What could be read is shown.")
    if not stamps or timeline.zero_stamp_s < _FIRST_DATED_S:
        return recording
    laps = enumerate(activity.lap_starts_s[1:], 2)
    return replace(
        recording,
        start_time=later(_FIT_ZERO, timeline.zero_stamp_s + (activity.zone_s or 0)),
        markers=tuple(Event(start_s - timeline.zero_stamp_s, f"Lap {number}") for number, start_s in laps),
        assumptions=(IN_UTC,) if activity.zone_s is None else (),
    )


def _activity(path: Path) -> _Activity:
    import fitdecode

    activity = _Activity()
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            for frame in fitdecode.FitReader(file, processor=None, check_crc=fitdecode.CrcCheck.READONLY):
                if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    activity.take(frame)
                elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                    activity.fault = "The FIT file fails its checksum, so some values may be wrong."
                if len(activity.intervals_ms) > limits.MOST_BEATS:
                    break
        except Exception:  # damage surfaces as nearly any exception
            activity.fault = "The FIT file is cut short or damaged."
    return activity
