"""LabChart's text export: blocks of samples, each under lines such as `Interval=`."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.blocks import Block, are_usable_starts, joined, stand_in_starts_s
from tachoscope.formats.channels import SignalChannel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import check_rate_option
from tachoscope.formats.signals import ecg_recording
from tachoscope.formats.tables.ecg_table import missing_samples_warnings, refuse_other_than_ecg
from tachoscope.formats.tables.labchart_block import TextBlock, text_block
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.separators import split
from tachoscope.recording import Event, Recording, Samples

_BLOCK_START = re.compile(r'\n *"?Interval="? *([\t,; ])', re.I)
_FIELD = re.compile(r'\s*"?([A-Za-z]+)="?([^\n]*)\n')
_STAND_IN_PAUSE_S = 2.0
_MOST_BLOCKS = 5000
_HEAD_LETTERS = 5000


def is_labchart(text: str) -> bool:
    head = "\n" + text[:_HEAD_LETTERS]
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
        SignalChannel(name, units[name], rate_hz, partial(_load, blocks, starts_s, name, units[name], rate_hz))
        for name in names
    ]
    recording = ecg_recording(path, "LabChart text", channels, options)
    markers = []
    for block, start_s in zip(blocks, starts_s, strict=True):
        markers += [Event(start_s + comment.time_s, comment.text) for comment in block.comments()]
        warnings += [*block.table.warnings, *block.sampling.warnings]
        assumptions += block.table.assumptions
        if shown := block.channels.get(recording.lead().name):
            warnings += missing_samples_warnings(recording.lead().name, shown, block.table)
    return replace(
        recording,
        markers=tuple(markers),
        start_time=blocks[0].start_time,
        assumptions=(*recording.assumptions, *assumptions),
        warnings=tuple(warnings),
    )


def _blocks(text: str, options: ReadOptions) -> tuple[list[TextBlock], list[str]]:
    starts = list(_BLOCK_START.finditer(text))
    if len(starts) > _MOST_BLOCKS:
        raise TachoscopeError(f"The file has more than {_MOST_BLOCKS:,} blocks. Export fewer at a time.")
    blocks, warnings, line, counted_to = [], [], 0, 0
    for start, stop in zip(starts, [*(each.start() + 1 for each in starts[1:]), len(text)], strict=True):
        separator, at, fields = start[1], start.start(), {}
        while (field := _FIELD.match(text, at, stop)) is not None:
            fields[field[1].lower()] = split(field[2].strip(" ").removeprefix(separator), separator)
            at = field.end()
        line, counted_to = line + text.count("\n", counted_to, at), at
        body = text[at:stop]
        if body.strip().count("\n") < 2:
            warnings.append(f"The block at line {line} holds next to no samples and was left out.")
        else:
            blocks.append(text_block(fields, parse_table(body, options, line, separator)))
    if not blocks:
        raise TachoscopeError("The LabChart file is too short: it holds no samples. Export it again.")
    return blocks, warnings


def _starts_s(blocks: list[TextBlock], rate_hz: float) -> tuple[list[float], list[str]]:
    """With what was assumed."""
    if len(blocks) == 1:
        return [0.0], []
    durations_s = np.array([block.duration_s for block in blocks])
    moments = [block.start_time for block in blocks if block.start_time]
    if len(moments) == len(blocks):
        starts_s = np.array([(moment - moments[0]).total_seconds() for moment in moments])
        # With no missing sample between two blocks, an interval would be taken across the join.
        if are_usable_starts(starts_s, durations_s, rate_hz, 2 / rate_hz):
            return starts_s.tolist(), []
    assumption = f"The blocks lack usable times, so they were joined with gaps of {_STAND_IN_PAUSE_S:g} s."
    return stand_in_starts_s(durations_s, _STAND_IN_PAUSE_S).tolist(), [assumption]


def _load(blocks: list[TextBlock], starts_s: list[float], name: str, unit: str, rate_hz: float) -> Samples:
    parts = (
        Block(start_s, block.sampling.rate_hz, block.samples_in(name, unit))
        for block, start_s in zip(blocks, starts_s, strict=True)
        if name in block.channels
    )
    stored_count = sum(len(block.table.lines) for block in blocks)
    return joined(parts, starts_s[-1] + blocks[-1].duration_s, rate_hz, stored_count)
