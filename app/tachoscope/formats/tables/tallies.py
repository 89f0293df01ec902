"""Figures about a column of beats that stand in it with no label: a count above it, or a total under it."""

from dataclasses import replace
from itertools import product

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.tables.table import Column, Table
from tachoscope.recording import Floats

_FEWEST_INTERVALS = 8
_MOST_ROWS_ABOVE, _MOST_ROWS_BELOW = 2, 7
_NEIGHBOUR_COUNT = 10
_LIKE_NEIGHBOURS = (0.75, 1.33)
_FARTHEST_STEP = 3
_TOTAL_SCALES = (1, 1e-3, 1e3)
"""A total may be in seconds under milliseconds, or the reverse."""
_MOST_DECIMALS = 6
_COARSEST_ROUNDING = 0.02


def without_tallies(table: Table, column: Column) -> tuple[Table, Column]:
    """Leaves out such rows and says so. One that could as well be an interval stays, with a warning."""
    row_count = len(column.values)
    if row_count <= _FEWEST_INTERVALS or column.spoiled.any():
        return table, column
    _refuse_joined(table, column)
    # The most rows first, since a count fits the others only once the total is gone too.
    trials = sorted(product(range(_MOST_ROWS_ABOVE + 1), range(_MOST_ROWS_BELOW + 1)), key=sum, reverse=True)
    for above, below in trials:
        kept = slice(above, row_count - below)
        if (above or below) and _are_tallies(table, column.values, kept):
            places = ", ".join(table.place(row).lower() for row in (*range(above), *range(kept.stop, row_count)))
            return _keeping(table, column, kept, f"the count, total or other summary of the intervals in {places}")
    for row, others in _ends(column.values):
        if len(table.numeric) == 1 and column.values[row] in _counts(others):
            table = _doubting(table, row)
    return table, column


def without_beat_count(table: Table, column: Column) -> tuple[Table, Column]:
    """The same for beat times, where a count is out of step with the rest."""
    times = column.values
    if len(times) <= _FEWEST_INTERVALS or len(table.numeric) > 1:
        return table, column
    for row, others in _ends(times):
        steps = np.diff(others[np.isfinite(others)])
        if not len(steps) or times[row] not in _counts(others[1:]):
            continue
        step, kept = (times[-1] - times[-2], slice(-1)) if row else (times[1] - times[0], slice(1, None))
        if step <= 0 or step > _FARTHEST_STEP * np.median(steps):
            return _keeping(table, column, kept, f"the count of the beats in {table.place(row).lower()}")
        table = _doubting(table, row)
    return table, column


def _keeping(table: Table, column: Column, kept: slice, left_out: str) -> tuple[Table, Column]:
    rows = np.arange(len(column.values))[kept]
    table = replace(table.with_rows(rows), assumptions=(*table.assumptions, f"Left out {left_out}."))
    return table, table.columns[column.number - 1]


def _doubting(table: Table, row: int) -> Table:
    warning = f"{table.place(row)} equals the number of other values. If it only counts them, remove it."
    return replace(table, warnings=(*table.warnings, warning))


def _ends(values: Floats) -> tuple[tuple[int, Floats], ...]:
    """The first and the last row, each with the other values."""
    return (0, values[1:]), (len(values) - 1, values[:-1])


def _are_tallies(table: Table, values: Floats, kept: slice) -> bool:
    """Whether every row outside `kept` is a figure about those inside."""
    intervals, lines = values[kept], table.lines
    if len(intervals) < _FEWEST_INTERVALS:
        return False
    is_unbroken = lines[kept.stop - 1] - lines[kept.start] == len(intervals) - 1
    for figures, neighbours, edge in (
        (values[: kept.start], intervals[:_NEIGHBOUR_COUNT], kept.start),
        (values[kept.stop :], intervals[-_NEIGHBOUR_COUNT:], kept.stop),
    ):
        if not len(figures):
            continue
        if is_unbroken and lines[edge] - lines[edge - 1] > 1:  # set apart by an empty line
            if not all(_is_count_or_total(each, intervals) or _is_statistic(each, intervals) for each in figures):
                return False
        elif not all(_stands_out(each, intervals, neighbours) for each in figures):
            return False
    return True


def _stands_out(value: float, intervals: Floats, neighbours: Floats) -> bool:
    """As a count or total that is unlike its neighbours, or as a mean with more digits than they have."""
    neighbours = neighbours[neighbours > 0]
    if not len(neighbours) or not value > 0:
        return False
    if _LIKE_NEIGHBOURS[0] < value / np.median(neighbours) < _LIKE_NEIGHBOURS[1]:
        is_finer = value % 1 > 0 and np.all(intervals == np.round(intervals, _decimal_count(value) - 1))
        return bool(is_finer) and _is_rounded(value, float(np.mean(intervals)))
    return _is_count_or_total(value, intervals)


def _is_count_or_total(value: float, intervals: Floats) -> bool:
    total = float(np.nansum(intervals))
    return value in _counts(intervals) or any(_is_rounded(value, total * scale) for scale in _TOTAL_SCALES)


def _counts(intervals: Floats) -> tuple[int, int]:
    """Of the intervals, and of their beats."""
    return len(intervals), len(intervals) + 1


def _is_statistic(value: float, intervals: Floats) -> bool:
    spreads = np.std(intervals), np.std(intervals, ddof=1)
    figures = (np.mean(intervals), *spreads, *np.quantile(intervals, [0, 0.5, 1]))
    return any(_is_rounded(value, float(figure)) for figure in figures)


def _is_rounded(value: float, exact: float) -> bool:
    """Whether `value` is `exact`, to the digits that it has."""
    return abs(value - exact) <= min(0.501 * 10.0 ** -_decimal_count(value), _COARSEST_ROUNDING * exact)


def _decimal_count(value: float) -> int:
    return next((count for count in range(_MOST_DECIMALS) if round(value, count) == value), _MOST_DECIMALS)


def _refuse_joined(table: Table, column: Column) -> None:
    """Among whole numbers, `812,150` and `812 150` read as one number, but are an interval and the count beside it."""
    for row, others in _ends(column.values):
        value = float(column.values[row])
        if not (value > 0 and np.all(others == np.round(others))):
            continue
        total, grouped = int(others.sum()), divmod(value, 1000)
        tallies = (len(others), *_counts(column.values), total, total + int(value))
        has_comma = value % 1 > 0 and any(value == float(f"{int(value)}.{abs(tally)}") for tally in tallies)
        has_space = grouped[1] in tallies and others.min() / 2 < grouped[0] < 2 * others.max()
        if has_comma or has_space:
            raise TachoscopeError(
                f"{table.place(row)} holds the count or total of the intervals beside another number. Remove it."
            )
