"""One block of LabChart's text export: its channels, rate, start and comments."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import voltage_factor
from tachoscope.formats.rates import is_rate
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, unit_named
from tachoscope.formats.tables.numbers import is_missing
from tachoscope.formats.tables.sampling import Sampling, typical_step, with_pauses
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.time_columns import SPREADSHEET_ZERO, is_time, later
from tachoscope.recording import Event, Samples
from tachoscope.wording import DAY_S

Fields = dict[str, list[str]]
"""The cells of the lines above the block, by their key in lower case."""

_QUANTITY = re.compile(r"([+-]?\d+(?:[.,]\d*)?(?:e[+-]?\d{1,3})?) *(.*)", re.I)
_COMMENT_START = re.compile(r"#(?:\*|\d+) ")
_STEP_TOLERANCE = 0.02
_LEAST_EVEN_SHARE = 0.99


@dataclass(frozen=True, eq=False)
class TextBlock:
    table: Table
    sampling: Sampling
    channels: dict[str, Column]
    start_time: datetime | None

    @property
    def duration_s(self) -> float:
        return self.sampling.time_s(len(self.table.lines) - 1) + 1 / self.sampling.rate_hz

    def samples_in(self, name: str, unit: str) -> Samples:
        column = self.channels[name]
        return self.sampling.spread(column.values) * np.float32(voltage_factor(column.unit, unit))

    def comments(self) -> list[Event]:
        """Timed from the start of the block. One cell may hold several."""
        cells = dict(self.table.notes)
        for column in self.table.columns:
            cells |= {row: cell for row, cell in enumerate(column.texts) if cell.startswith("#")}
        return [
            Event(self.sampling.time_s(row), text.strip())
            for row, cell in cells.items()
            for text in _COMMENT_START.split(cell + " ")
            if text.strip()
        ]


def text_block(fields: Fields, table: Table) -> TextBlock:
    interval, unit = _quantity(" ".join(fields.get("interval", [])).strip())
    period_s = interval * SECONDS_PER_UNIT.get(unit_named(unit), 1)
    if not (period_s > 0 and is_rate(1 / period_s)):
        raise TachoscopeError(
            "The line `Interval=` gives no time between samples. Correct it, or export the file again."
        )
    columns = [column for column in table.columns if all(map(is_missing, set(column.texts)))]
    time = columns.pop(0) if _starts_with_time(columns, fields, period_s) else None
    sampling, first_s = _sampling(time, period_s)
    # The export of a selection starts within its block.
    offset_s = first_s if _field(fields, "timeformat").lower() == "startofblock" else 0.0
    days, _ = _quantity(_field(fields, "exceldatetime"))
    start_time = later(SPREADSHEET_ZERO, days * DAY_S + offset_s) if days > 1 else None
    return TextBlock(table, sampling, _channels(columns, fields), start_time)


def _starts_with_time(columns: list[Column], fields: Fields, period_s: float) -> bool:
    """The time column is optional, and a last channel that was switched off has no column of numbers."""
    title_count = max((number for number, title in enumerate(fields.get("channeltitle", []), 1) if title), default=0)
    if title_count and len(columns) > title_count + 1:
        raise TachoscopeError("The file has more columns than `ChannelTitle=` names. Export it again from LabChart.")
    if len(columns) > title_count > 0:
        return True
    return is_time(columns[0]) and _matches(typical_step(columns[0].values), period_s)


def _channels(columns: list[Column], fields: Fields) -> dict[str, Column]:
    channels = {}
    for at, column in enumerate(columns):
        title, unit = _field(fields, "channeltitle", at), _field(fields, "unitname", at)
        if unit in ("", "*"):  # not calibrated, so it is in the unit of the input's range
            _, unit = _quantity(_field(fields, "range", at))
        name = title if title and title not in channels else f"{title or 'Channel'} {at + 1}"
        if not column.texts:
            channels[name] = replace(column, unit=unit)
    return channels


def _sampling(time: Column | None, period_s: float) -> tuple[Sampling, float]:
    """With the time of the first row, which is 0 unless the times are in seconds."""
    rate_hz = float(f"{1 / period_s:.9g}")
    if not (time and np.isfinite(time.values).all() and (step := typical_step(time.values))):
        return Sampling(rate_hz), 0.0
    if not _matches(step, period_s):
        if not any(_matches(step * scale, period_s) for scale in SECONDS_PER_UNIT.values()):
            raise TachoscopeError("The times do not match the line `Interval=`. Export the file again from LabChart.")
        return Sampling(rate_hz), 0.0
    lost_counts = np.round(np.diff(time.values, prepend=time.values[0]) / period_s) - 1
    has_enough_digits = np.mean(lost_counts == 0) > _LEAST_EVEN_SHARE
    return with_pauses(rate_hz, np.maximum(lost_counts, 0) * has_enough_digits), float(time.values[0])


def _matches(step_s: float, period_s: float) -> bool:
    return abs(step_s / period_s - 1) < _STEP_TOLERANCE


def _field(fields: Fields, key: str, at: int = 0) -> str:
    cells = fields.get(key, [])
    return cells[at] if at < len(cells) else ""


def _quantity(text: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text)
    return (float(match[1].replace(",", ".")), match[2]) if match else (0.0, "")
