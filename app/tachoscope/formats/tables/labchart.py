"""LabChart's text export: blocks of samples, each under lines such as `Interval=`."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import millivolts_per
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.guards import check_rate_option, is_rate
from tachoscope.formats.signals import SignalChannel, ecg_recording
from tachoscope.formats.tables.ecg_table import refuse_other_than_ecg
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, unit_named
from tachoscope.formats.tables.numbers import is_missing
from tachoscope.formats.tables.sampling import Sampling, typical_step, with_pauses
from tachoscope.formats.tables.separators import split
from tachoscope.formats.tables.table import Column, Table, parse_table
from tachoscope.formats.tables.time_columns import SPREADSHEET_ZERO, is_time, later
from tachoscope.recording import Event, Recording, Samples
from tachoscope.wording import counted

_BLOCK_START = re.compile(r'\n *"?Interval="? *([\t,; ])', re.I)
_FIELD = re.compile(r'\s*"?([A-Za-z]+)="?([^\n]*)\n')
_QUANTITY = re.compile(r"([+-]?\d+(?:[.,]\d*)?(?:e[+-]?\d{1,3})?) *(.*)", re.I)
_STAND_IN_PAUSE_S = 2.0
_MOST_BLOCKS = 5000


@dataclass(frozen=True, eq=False)
class _Block:
    table: Table
    sampling: Sampling
    channels: dict[str, Column]
    start_time: datetime | None

    @property
    def duration_s(self) -> float:
        return self.sampling.time_s(len(self.table.lines) - 1) + 1 / self.sampling.rate_hz


def is_labchart(text: str) -> bool:
    head = "\n" + text[:5000]
    return bool(_BLOCK_START.search(head) and re.search(r"(ChannelTitle|TimeFormat|ExcelDateTime|Range)=", head, re.I))


def read_labchart(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_than_ecg("LabChart", options)
    blocks, warnings = _blocks("\n" + text, options)
    rate_hz = max(block.sampling.rate_hz for block in blocks)
    check_rate_option(rate_hz, options)
    starts_s, assumptions = _starts_s(blocks, rate_hz)
    units = {name: column.unit for block in reversed(blocks) for name, column in block.channels.items()}
    names = dict.fromkeys(name for block in blocks for name in block.channels)
    channels = [
        SignalChannel(name, units[name], rate_hz, partial(_join, blocks, starts_s, name, units[name], rate_hz))
        for name in names
    ]
    recording = ecg_recording(path, "LabChart text", channels, options)
    markers = []
    for block, start_s in zip(blocks, starts_s, strict=True):
        comments = dict(block.table.notes)
        for column in block.table.columns:
            comments |= {row: cell for row, cell in enumerate(column.texts) if cell.startswith("#")}
        for row, comment in comments.items():
            texts = [each.strip() for each in re.split(r"#(?:\*|\d+) ", comment + " ")]
            markers += [Event(start_s + block.sampling.time_s(row), each) for each in texts if each]
        warnings += [*block.table.warnings, *block.sampling.warnings]
        assumptions += block.table.assumptions
        shown = block.channels.get(recording.channel or "")
        if shown and len(missing := np.flatnonzero(np.isnan(shown.values))):
            place = block.table.place(missing[0]).lower()
            warnings.append(f"{recording.channel} lacks {counted(len(missing), 'sample')}, first in {place}.")
    return replace(
        recording,
        markers=tuple(markers),
        start_time=blocks[0].start_time,
        assumptions=(*recording.assumptions, *assumptions),
        warnings=tuple(warnings),
    )


def _blocks(text: str, options: ReadOptions) -> tuple[list[_Block], list[str]]:
    starts = list(_BLOCK_START.finditer(text))
    if len(starts) > _MOST_BLOCKS:
        raise TachoscopeError(f"The file has more than {_MOST_BLOCKS:,} blocks. Export fewer at a time.")
    blocks, warnings, line, counted_to = [], [], 0, 0
    for start, stop in zip(starts, [*(each.start() + 1 for each in starts[1:]), len(text)], strict=True):
        separator, at, fields = start[1], start.start(), {}
        while (field := _FIELD.match(text, at, stop)) is not None:
            fields[field[1].lower()], at = split(field[2].strip(" ").removeprefix(separator), separator), field.end()
        line, counted_to = line + text.count("\n", counted_to, at), at
        body = text[at:stop]
        if body.strip().count("\n") < 2:
            warnings.append(f"The block at line {line} holds next to no samples and was left out.")
        else:
            blocks.append(_block(fields, parse_table(body, options, line, separator)))
    if not blocks:
        raise TachoscopeError("The LabChart file is too short: it holds no samples. Export it again.")
    return blocks, warnings


def _block(fields: dict[str, list[str]], table: Table) -> _Block:
    interval, unit = _quantity(" ".join(fields.get("interval", [])).strip())
    period_s = interval * SECONDS_PER_UNIT.get(unit_named(unit), 1)
    if not (period_s > 0 and is_rate(1 / period_s)):
        raise TachoscopeError(
            "The line `Interval=` gives no time between samples. Correct it, or export the file again."
        )
    columns = [column for column in table.columns if all(map(is_missing, set(column.texts)))]
    titles = fields.get("channeltitle", [])
    while titles and not titles[-1]:
        titles.pop()
    if titles and len(columns) > len(titles) + 1:
        raise TachoscopeError("The file has more columns than `ChannelTitle=` names. Export it again from LabChart.")
    # The time column is optional, and a last channel that was switched off has no column of numbers.
    first_step = typical_step(columns[0].values)
    has_time = len(columns) > len(titles) > 0 or (is_time(columns[0]) and abs(first_step / period_s - 1) < 0.02)
    time = columns[0] if has_time else None
    channels = {}
    for at, column in enumerate(columns[1:] if time else columns):
        title, named_unit, span = (
            [*fields.get(key, []), *[""] * (at + 1)][at] for key in ("channeltitle", "unitname", "range")
        )
        name = title if title and title not in channels else f"{title or 'Channel'} {at + 1}"
        if not column.texts:
            channels[name] = replace(column, unit=named_unit if named_unit not in ("", "*") else _quantity(span)[1])
    sampling = Sampling(float(f"{1 / period_s:.9g}"))
    offset_s = 0.0
    if time and len(time.values) and np.isfinite(time.values).all() and (step := typical_step(time.values)):
        if abs(step / period_s - 1) < 0.02:
            lost_counts = np.round(np.diff(time.values, prepend=time.values[0]) / period_s) - 1
            is_fine = np.mean(lost_counts == 0) > 0.99
            sampling = with_pauses(sampling.rate_hz, np.maximum(lost_counts, 0) * is_fine)
            is_from_block = " ".join(fields.get("timeformat", [])).strip().lower() == "startofblock"
            offset_s = float(time.values[0]) * is_from_block  # the export of a selection starts within its block
        elif not any(abs(step * scale / period_s - 1) < 0.02 for scale in SECONDS_PER_UNIT.values()):
            raise TachoscopeError("The times do not match the line `Interval=`. Export the file again from LabChart.")
    days = _quantity((fields.get("exceldatetime") or [""])[0])[0]
    return _Block(table, sampling, channels, later(SPREADSHEET_ZERO, days * 86_400 + offset_s) if days > 1 else None)


def _quantity(text: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text)
    return (float(match[1].replace(",", ".")), match[2]) if match else (0.0, "")


def _starts_s(blocks: list[_Block], rate_hz: float) -> tuple[list[float], list[str]]:
    durations_s = np.array([block.duration_s for block in blocks])
    moments = [block.start_time for block in blocks if block.start_time]
    stored_count = sum(len(block.table.lines) for block in blocks)
    if len(blocks) == 1:
        return [0.0], []
    if len(moments) == len(blocks):
        starts_s = np.array([(moment - moments[0]).total_seconds() for moment in moments])
        pauses_s = np.diff(starts_s) - durations_s[:-1]
        fits = limits.padding_fits(pauses_s.sum() * rate_hz, stored_count) and starts_s[-1] < limits.LONGEST_RECORDING_S
        if fits and np.all(pauses_s > 2 / rate_hz):
            return starts_s.tolist(), []
    starts_s = np.concatenate([[0.0], np.cumsum(durations_s[:-1] + _STAND_IN_PAUSE_S)])
    return starts_s.tolist(), [
        f"The blocks lack usable times, so they were joined with gaps of {_STAND_IN_PAUSE_S:g} s."
    ]


def _join(blocks: list[_Block], starts_s: list[float], name: str, unit: str, rate_hz: float) -> Samples:
    count, stored_count = (starts_s[-1] + blocks[-1].duration_s) * rate_hz, sum(len(b.table.lines) for b in blocks)
    limits.check_padding(count - stored_count, stored_count)
    samples = np.full(round(count), np.nan, dtype=np.float32)
    for block, start_s in zip(blocks, starts_s, strict=True):
        if not (column := block.channels.get(name)):
            continue
        part = block.sampling.spread(column.values)
        if (own_mv := millivolts_per(column.unit)) and (common_mv := millivolts_per(unit)):
            part *= own_mv / common_mv
        if block.sampling.rate_hz != rate_hz:
            at = np.arange(round(block.duration_s * rate_hz)) * block.sampling.rate_hz / rate_hz
            part = np.interp(at, np.arange(len(part)), part).astype(np.float32)
        room = samples[round(start_s * rate_hz) :][: len(part)]
        room[:] = part[: len(room)]
    return samples
