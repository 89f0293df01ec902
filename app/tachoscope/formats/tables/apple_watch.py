"""The ECG that Apple's Health app exports. Its keys are translated, so its values are recognised instead."""

import math
import re
from dataclasses import replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import settled_rate_hz
from tachoscope.formats.tables.clocks import moment_of
from tachoscope.formats.tables.ecg_table import ecg_of_columns, refuse_other_than_ecg
from tachoscope.formats.tables.headings import VOLTAGE_UNITS, unit_named
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.sampling import Sampling
from tachoscope.formats.tables.separators import NO_SEPARATOR
from tachoscope.recording import Recording

_HEAD_LETTERS = 3000
_MOST_SPOILED_SHARE = 0.1
_DEVICE = re.compile(r"(?:^|[,;\t]) *\"?Watch\d+[,.;\t] ?\d+", re.I | re.M)
# A spreadsheet takes the decimal comma for a separator, and may pad, quote or swap the cells, or add a column of words.
_NUMBER = r'([+-]?\d+)(?:[ "]*[.,;\t][ "]*(\d+))?'
_RATE = re.compile(rf'[^\d]*?(?=\d{{3}}\D){_NUMBER} *[^\d\s",;.]\D*')
_SAMPLE = re.compile(rf'^[ ",;\t]*+{_NUMBER}[ "]*(?:[,;\t][^\d\n]*)?$', re.M)
_EMPTY_ROW = re.compile(r'^[ ",;\t]+$', re.M)
_RECORDED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d")


def is_apple_watch(text: str) -> bool:
    return _first_sample(text) is not None


def read_apple_watch(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_than_ecg("Apple Watch", options)
    first = _first_sample(text)
    assert first
    head = text[: first.start()]
    facts = head[first.pos :]  # under the device, where no name or symptom can pass for a rate or unit
    rate = next(filter(None, map(_RATE.fullmatch, facts.split("\n"))), None)
    rate_hz = settled_rate_hz(float(_decimal(rate)) if rate else math.nan, options)
    body = _SAMPLE.sub(_decimal, _EMPTY_ROW.sub("", text[first.start() :]))
    table = parse_table(body, options, head.count("\n") + 1, NO_SEPARATOR)
    if table.numeric[0].spoiled.mean() > _MOST_SPOILED_SHARE:
        raise TachoscopeError("The samples of the Apple Watch file are not one number a line. Export it again.")
    unit = next((unit for unit in map(unit_named, re.split(r"[,;\t\n]", facts)) if unit in VOLTAGE_UNITS), "")
    lead = replace(table.numeric[0], name="Lead I", unit=unit)
    recording = ecg_of_columns(path, "Apple Watch", table, [lead], Sampling(rate_hz), options)
    # The date of birth comes before the date of the recording, and has no time of day.
    recorded = _RECORDED.findall(head)
    return replace(recording, start_time=moment_of(recorded[-1]) if recorded else None)


def _first_sample(text: str) -> re.Match[str] | None:
    head = text[:_HEAD_LETTERS]
    device = _DEVICE.search(head)
    return _SAMPLE.search(head, device.end()) if device else None


def _decimal(number: re.Match[str]) -> str:
    return f"{number[1]}.{number[2]}" if number[2] else number[1]
