"""Empatica's IBI.csv: the session's start, then the time and length of each interval that the wristband trusts."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.beat_stamps import Stamps
from tachoscope.formats.tables.clocks import moment_of
from tachoscope.formats.tables.intervals import beat_recording, intervals_in_seconds, refuse_other_readings
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.time_columns import IN_UTC, later, unix_time
from tachoscope.formats.tables.timeline import build_timeline
from tachoscope.recording import Recording

_HEAD_LETTERS = 1000
_START = r"\d{10}(?:[.,]\d+)?|\d[.,]\d+e\+?0*9|\d{4}-[\d :.T-]{14,24}"
_HEADER = re.compile(rf'^[ "]*({_START})[ "]*([,;\t|])[ "]*IBI[ ",;\t]*$', re.I | re.M)
_ROUNDED_START = re.compile(r"\d[.,]\d{1,8}e.*", re.I)


def is_empatica(text: str) -> bool:
    return _HEADER.search(text[:_HEAD_LETTERS]) is not None


def read_empatica(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_readings("Empatica", options)
    header = _HEADER.search(text[:_HEAD_LETTERS])
    assert header
    if not re.search(r"\d", text[header.end() :]):
        raise TachoscopeError("The file is too short: the wristband found no beats. Choose another session.")
    # The header holds a number, so it would pass for a spoiled row wherever it is repeated.
    table = parse_table(text.replace(header[0], ""), options, separator=header[2])
    if len(table.numeric) != 2:
        raise TachoscopeError("An Empatica IBI file has two columns, and this one does not. Export it again.")
    times, intervals = table.numeric
    values = np.where(np.isnan(times.values), np.nan, intervals.values)
    seconds = intervals_in_seconds(values, options.unit or "s", options, table.place)
    timeline = build_timeline(seconds.values_s, Stamps(times.values, keeps_zero=True, are_exact=True), table.place)
    recording = beat_recording(path, "rr", seconds, timeline)
    recording = replace(recording, format_name="Empatica IBI")
    if _ROUNDED_START.fullmatch(header[1]):
        recording = recording.with_warning("A spreadsheet has rounded the start time, so it was left out.")
    else:
        start_time = moment_of(header[1].strip()) if "-" in header[1] else unix_time(float(header[1].replace(",", ".")))
        recording = replace(recording, start_time=later(start_time, timeline.zero_stamp_s), assumptions=(IN_UTC,))
    return table.add_remarks(recording)
