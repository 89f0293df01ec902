"""Polar's .hrm: sections such as `[Params]` and `[HRData]`, with intervals only if recorded in R-R mode."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.intervals import beat_recording, intervals_in_seconds, refuse_other_readings
from tachoscope.formats.tables.lookalikes import NotBeatToBeat
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.time_columns import later
from tachoscope.formats.tables.timeline import build_timeline, disagreement
from tachoscope.recording import Event, Recording
from tachoscope.wording import parse_time

_SECTION = re.compile(r"^ *\[([\w-]+)\][ \t]*$", re.M)
_RR_MODE, _LAP_MODE = "238", "204"
_HIGHEST_BPM = 250
_CLOCK_SLACK_S = 5.0
_HEAD_LETTERS = 1000


def is_polar_hrm(text: str) -> bool:
    return re.search(r"^ *\[Params\]", text[:_HEAD_LETTERS], re.I | re.M) is not None


def read_polar_hrm(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_readings("Polar", options)
    parts = _SECTION.split(text)
    sections = {name.lower(): body for name, body in zip(parts[1::2], parts[2::2], strict=True)}
    pairs = (line.partition("=") for line in sections.get("params", "").splitlines())
    params = {key.strip().lower(): value.strip() for key, _, value in pairs}
    mode = params.get("interval", "")
    if re.fullmatch(r"\d{1,3}", mode) and mode != _RR_MODE:
        raise NotBeatToBeat("heart rates by lap" if mode == _LAP_MODE else f"heart rates taken every {mode} s")
    body = sections.get("hrdata", "")
    if not re.search(r"\d", body):
        raise TachoscopeError("The Polar file is too short: it has no [HRData]. Copy or export it again.")
    table = parse_table(body, options, text.count("\n", 0, text.rfind(body)) + 1, " ")
    seconds = intervals_in_seconds(table.numeric[0].values, options.unit or "ms", options, table.place)
    if mode != _RR_MODE and 1000 * np.nanmedian(seconds.values_s) < _HIGHEST_BPM:
        raise NotBeatToBeat
    recording = beat_recording(path, "rr", seconds, build_timeline(seconds.values_s, None, table.place))
    warnings = list(recording.warnings)
    if mode != _RR_MODE:
        warnings.append(
            "The file does not say that it was recorded in R-R mode, but its values are those of intervals."
        )
    if length_s := _time_s(params.get("length", "")):
        warnings += disagreement(recording.duration_s, length_s, _CLOCK_SLACK_S)
    recording = replace(
        recording,
        format_name="Polar HRM",
        start_time=_start_time(params),
        markers=_laps(sections, length_s or recording.duration_s),
        warnings=tuple(warnings),
    )
    return table.add_remarks(recording)


def _time_s(text: str) -> float | None:
    try:
        return parse_time(text[:20])
    except ValueError:
        return None


def _start_time(params: dict[str, str]) -> datetime | None:
    try:
        day = datetime.strptime(params.get("date", ""), "%Y%m%d")
    except ValueError:
        return None
    start_s = _time_s(params.get("starttime", ""))
    return None if start_s is None else later(day, start_s)


def _laps(sections: dict[str, str], length_s: float) -> tuple[Event, ...]:
    """Stopping the watch ends a lap too, which marks nothing."""
    notes = dict(re.findall(r"(?m)^(\d+)\t(.+)$", sections.get("intnotes", "")))
    times_s = map(_time_s, re.findall(r"(?m)^\d+:\d\d:\d\d\S*", sections.get("inttimes", "")))
    return tuple(
        Event(time_s, notes.get(str(number), f"Lap {number}").strip())
        for number, time_s in enumerate(times_s, 1)
        if time_s is not None and time_s < length_s - 1
    )
