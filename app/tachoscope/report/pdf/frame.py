"""What every figure has: a title, a legend, and axes with their names and ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, MaxNLocator

from tachoscope.report.charts.chart import Scale
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.lettering import at_most, shortened, width_pt, wrapped
from tachoscope.wording import format_time

Range = tuple[float, float]

LEFT_PT, RIGHT_PT, BELOW_PT = 42.0, 4.0, 28.0
_KEY_PT = 9.0
_LEAST_ABBREVIATED = 1e5  # longer figures would run into the axis' title
_LOG_DIGITS = (range(1, 10), (1, 2, 5), (1, 3), (1,))
_UPRIGHT_NAME_PT, _UPRIGHT_LINE_PT = 55.0, 8.0
_TIME_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 172800)


@dataclass(frozen=True)
class Key:
    name: str
    colour: str
    marker: str = "o"
    hollow: bool = False


def draw_title(document: Document, box: Box, title: str, keys: Sequence[Key] = (), own_line: bool = False) -> Box:
    """The legend follows the title on as many lines as it needs. Gives what remains for the plot itself."""
    title = shortened(title, style.CAPTION, box.width)
    document.write(box.left, box.top, title, style.CAPTION)
    x, top = box.right if own_line else box.left + width_pt(title, style.CAPTION) + 10, box.top + 1
    for key in keys:
        name = shortened(key.name, style.NOTE, box.width - _KEY_PT)
        entry_pt = _KEY_PT + width_pt(name, style.NOTE)
        if x + entry_pt > box.right:
            x, top = box.left, top + style.NOTE.line_pt + 1
        if top > box.top + box.height / 2:
            document.write(x, top - 4, "…", style.NOTE)
            break
        document.mark(x + 3, top + 4.5, key.marker, key.colour, key.hollow)
        document.write(x + _KEY_PT, top, name, style.NOTE)
        x += entry_pt + 6
    top += 16
    return Box(box.left + LEFT_PT, top, box.width - LEFT_PT - RIGHT_PT, box.bottom - BELOW_PT - top)


def draw_reason(document: Document, area: Box, reason: str) -> None:
    """In place of a plot that cannot be drawn."""
    area = Box(area.left - LEFT_PT, area.top, area.width + LEFT_PT, area.height + BELOW_PT - 8)
    document.fill(area, style.GRID, 0.5)
    lines = wrapped(reason, style.NOTE, area.width - 20)
    for number, line in enumerate(lines):
        top = area.top + area.height / 2 + (number - len(lines) / 2) * style.NOTE.line_pt
        document.write(area.left + area.width / 2, top, line, style.NOTE, "centre")


def draw_axes(document: Document, area: Box, x: Scale, y: Scale, x_range: Range, y_range: Range) -> Axes:
    """On a log scale, the range and all that is drawn are logarithms."""
    x_title_top = area.bottom + 13
    if x.names:
        area = _draw_categories(document, area, x, x_range)
    axes = document.axes(area)
    _set_ticks(axes.xaxis, x, x_range, area.width / 50)
    _set_ticks(axes.yaxis, y, y_range, area.height / 22)
    axes.set(xlim=x_range, ylim=y_range)
    axes.grid(True)
    x_title = "Time (h:mm:ss)" if x.kind == "time" and x.title else x.title
    x_title = shortened(x_title, style.NOTE, area.width + 2 * RIGHT_PT)
    document.write(area.left + area.width / 2, x_title_top, x_title, style.NOTE, "centre")
    y_title = shortened(y.title, style.NOTE, area.height + 24)
    document.write_upwards(area.left - LEFT_PT - 1, area.top + area.height / 2, y_title, style.NOTE)
    return axes


def _draw_categories(document: Document, area: Box, scale: Scale, x_range: Range) -> Box:
    """Names stand upright where their words would not fit side by side. Gives the area that they leave."""
    step_pt = area.width / (x_range[1] - x_range[0])
    middles = [area.left + (at - x_range[0]) * step_pt for at in range(len(scale.names))]
    widest_pt = max((width_pt(word, style.NOTE) for name in scale.names for word in name.split()), default=0)
    is_upright = widest_pt > step_pt - 2 and step_pt < _UPRIGHT_NAME_PT
    if is_upright:
        line_count = max(int(step_pt / _UPRIGHT_LINE_PT), 1)
        names = [at_most(line_count, name, style.NOTE, _UPRIGHT_NAME_PT) for name in scale.names]
        height_pt = max(width_pt(line, style.NOTE) for lines in names for line in lines)
    else:
        names = [at_most(4, name, style.NOTE, step_pt - 2) for name in scale.names]
        height_pt = max(map(len, names)) * style.NOTE.line_pt
    area = Box(area.left, area.top, area.width, area.height - max(height_pt - (9 if scale.title else 18), 0))
    every = int(np.ceil(style.NOTE.size_pt / step_pt))
    for middle, lines in list(zip(middles, names, strict=True))[::every]:
        for number, line in enumerate(lines):
            if is_upright:
                left = middle + (number - len(lines) / 2) * _UPRIGHT_LINE_PT
                document.write_upwards(left, area.bottom + 3 + width_pt(line, style.NOTE) / 2, line, style.NOTE)
            else:
                document.write(middle, area.bottom + 3 + number * style.NOTE.line_pt, line, style.NOTE, "centre")
    return area


def _set_ticks(axis: Axis, scale: Scale, limits: Range, room_for: float) -> None:
    low, high = limits
    most = max(int(room_for), 2)
    if scale.names:
        axis.set_ticks([])
    elif scale.kind == "time":
        step_s = next((step for step in _TIME_STEPS_S if (high - low) / step <= most), _TIME_STEPS_S[-1])
        times_s = np.arange(np.ceil(low / step_s), np.floor(high / step_s) + 1) * step_s
        axis.set_ticks(times_s, [format_time(time_s) for time_s in times_s])
    elif scale.kind == "log":
        values = _log_ticks(low, high, most + 1)
        axis.set_ticks(np.log10(values), _tick_texts(values))
    else:
        locator = MaxNLocator(most + 1, steps=[1, 2, 5, 10], integer=scale.kind == "whole")
        values = [value for value in locator.tick_values(low, high) if low <= value <= high]
        axis.set_ticks(values, _tick_texts(values))


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    """The finest round values that fit between two logarithms. On a short axis, `LogLocator` may leave only one."""
    decades = range(math.floor(low), math.ceil(high) + 1)
    for digits in _LOG_DIGITS:
        rounds = (digit * 10.0**power for power in decades for digit in digits)
        values = [value for value in rounds if low <= math.log10(value) <= high]
        if len(values) <= most:
            break
    if len(values) < 2:
        return [float(f"{10 ** (low + share * (high - low)):.3g}") for share in (0.2, 0.8)]
    return values[:: math.ceil(len(values) / most)]


def _tick_texts(values: Sequence[float]) -> list[str]:
    """All of one axis are written the same way."""
    values = [round(float(value), 12) for value in values]
    if max(map(abs, values), default=0) >= _LEAST_ABBREVIATED:
        return [EngFormatter()(value) if abs(value) >= 1 else f"{value:zg}" for value in values]
    return [f"{value:z,.6g}".replace("e-0", "e-").replace("-", "−") for value in values]
