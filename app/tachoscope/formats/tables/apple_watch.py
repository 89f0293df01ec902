"""The ECG that Apple's Health app exports. Its keys are translated, so its values are recognised instead."""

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
_DEVICE = re.compile(r"[,;\t] *\"?Watch\d+[,.;\t]\d+", re.I)
_RATE = re.compile(r"^[^\d\n]+?[,;\t] *\"?(\d{3})(?:[.,;\t](\d+))? *[^\d\s\",;.]", re.M)
_SAMPLE = re.compile(r"^[ \"]*[+-]?\d+([.,;\t]\d+)?[ \",;\t]*$", re.M)
_RECORDED = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d")


def is_apple_watch(text: str) -> bool:
    return _DEVICE.search(text[:_HEAD_LETTERS]) is not None and _SAMPLE.search(text[:_HEAD_LETTERS]) is not None


def read_apple_watch(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_than_ecg("Apple Watch", options)
    device = _DEVICE.search(text)
    first = _SAMPLE.search(text, device.end()) if device else None
    if not device or not first:
        raise TachoscopeError("The Apple Watch file is too short: it holds no samples. Export it again.")
    head, below_device = text[: first.start()], text[device.end() : first.start()]
    rate = _RATE.search(below_device)
    rate_hz = settled_rate_hz(float(f"{rate[1]}.{rate[2] or 0}") if rate else float("nan"), options)
    # A spreadsheet takes the decimal comma for a separator, and pads the rows.
    body = re.sub(r"(?m)(?<![,;\t])[,;\t]++$", "", text[first.start() :])
    body = re.sub(r"(?<=\d)\"?[,;\t]\"?(?=\d)", ".", body)
    table = parse_table(body, options, head.count("\n") + 1, NO_SEPARATOR)
    units = [unit for cell in re.split(r"[,;\t\n]", below_device) if (unit := unit_named(cell)) in VOLTAGE_UNITS]
    lead = replace(table.numeric[0], name="Lead I", unit=units[0] if units else "uV")
    recording = ecg_of_columns(path, "Apple Watch", table, [lead], Sampling(rate_hz), options)
    # The date of birth comes before the date of the recording, and has no time of day.
    recorded = _RECORDED.findall(head)
    return replace(
        recording,
        start_time=moment_of(recorded[-1]) if recorded else None,
        assumptions=table.assumptions,
        warnings=(*table.warnings, *recording.warnings),
    )
