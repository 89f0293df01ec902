"""OpenSignals text from BITalino and biosignalsplux: a line of JSON that describes each device, then raw counts."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import distinct_names, find_channel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import settled_rate_hz
from tachoscope.formats.tables.clocks import moment_of
from tachoscope.formats.tables.ecg_table import ecg_of_columns, refuse_other_than_ecg
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.sampling import Sampling, with_pauses
from tachoscope.formats.tables.table import Column
from tachoscope.recording import Recording

# The supply voltage over the ECG sensor's gain.
_FULL_SCALE_MV = {"bitalino": 3300 / 1100, "biosignalsplux": 3000 / 1019}
_MOST_SKIPPING_SHARE = 0.2
"""A column that skips more often does not count samples."""
_DAMAGED = "The OpenSignals header is damaged or does not match the columns. Export the file again."


def is_opensignals(text: str) -> bool:
    return re.search(r"^\W*OpenSignals Text File", text[:1000], re.I | re.M) is not None


def read_opensignals(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_than_ecg("OpenSignals", options)
    table = parse_table(text, replace(options, kind="ecg"))
    try:
        line = next(line for line in table.titles if "{" in line)
        line = line.replace('""', '"') if line.startswith('"') else line  # saved again by a spreadsheet
        described = json.JSONDecoder().raw_decode(line[line.index("{") :].lower())[0]
        devices = sorted(described.values(), key=lambda device: device.get("position", 0))
        columns, at = [], 0
        for device in devices:
            columns += _sensors(device, table.columns[at : at + len(device["column"])])
            at += len(device["column"])
        first = devices[0]
        stated_hz, counts_rows = float(first.get("sampling rate", "nan")), first["column"][0] == "nseq"
        start_time = moment_of(f"{first.get('date')} {first.get('time')}")
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise TachoscopeError(_DAMAGED) from None
    names = distinct_names([column.name for column in columns])
    columns = [replace(column, name=name) for column, name in zip(columns, names, strict=True)]
    rate_hz = settled_rate_hz(stated_hz, options, tuple(names))
    sampling = _sampling(table.columns[0], rate_hz) if counts_rows else Sampling(rate_hz)
    if options.channel:
        ports = [name for name in names if options.channel.upper() in name.split()]
        options = replace(options, channel=ports[0] if len(ports) == 1 else names[find_channel(names, options.channel)])
    recording = ecg_of_columns(path, "OpenSignals", table, columns, sampling, options)
    return replace(recording, start_time=start_time)


def _sensors(device: dict[str, Any], columns: list[Column]) -> list[Column]:
    """The analogue channels, which come after the counter and the digital lines."""
    count = len(device["label"])
    if len(columns) != len(device["column"]) or not count:
        raise ValueError
    sensors = []
    bit_counts = device.get("resolution", [])[-count:] or [0] * count
    full_scale_mv = next((mv for name, mv in _FULL_SCALE_MV.items() if name in device.get("device", "")), None)
    for column, label, sensor, bits in zip(
        columns[-count:], device["label"], device["sensor"], bit_counts, strict=True
    ):
        if column.texts:
            raise ValueError
        column = replace(column, name=(label if sensor == "raw" else f"{sensor} {label}").upper(), unit="")
        if "ecg" in sensor and device.get("convertedvalues"):
            column = replace(column, unit="mV")
        elif "ecg" in sensor and full_scale_mv and 0 < bits <= 32 and not np.any(column.values % 1 > 0):
            column = replace(column, values=(column.values / 2**bits - 0.5) * full_scale_mv, unit="mV")
        sensors.append(column)
    return sensors


def _sampling(counter: Column, rate_hz: float) -> Sampling:
    """The counter starts again after a power of two, and skips the samples that the radio lost."""
    if not np.any(counter.values >= 1):
        return Sampling(rate_hz)
    cycle = 2.0 ** np.ceil(np.log2(np.nanmax(counter.values) + 1))
    lost_counts = np.nan_to_num(np.round(np.diff(counter.values, prepend=np.nan) - 1) % cycle)
    return with_pauses(rate_hz, lost_counts) if np.mean(lost_counts > 0) < _MOST_SKIPPING_SHARE else Sampling(rate_hz)
