"""The tachogram of the whole recording, with its stages, its excluded spans and the analysis span."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.model.analysis import intervals_in
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import COLOURS, Stage
from tachoscope.recording import Floats, Span, overlapping, runs_of
from tachoscope.report.charts.chart import Scale
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.frame import LEFT_PT, RIGHT_PT, Key, Range, draw_axes, draw_title
from tachoscope.report.pdf.lettering import width_pt
from tachoscope.report.pdf.thinning import distinct_points, thinned_line

_LANE_PT = 10.0
_MOST_LANES = 3
_LONGEST_SHOWN_PAUSE = 2.2  # usual intervals: one missed beat still fits
_EXCLUDED = "#C9CED4"
_LEFT_OUT = "#C77AA0"
_STAGE_NAME = style.Type(6.5)


def draw_tachogram(document: Document, box: Box, state: Snapshot) -> None:
    extent, span = state.recording.extent, state.analysed_span
    _, intervals = intervals_in(state, extent)
    unused = (*state.excluded, *state.recording.gaps)
    marks = [
        (Key("Left out", _LEFT_OUT, hollow=True), intervals.fates == Fate.LEFT_OUT, intervals.measured_ms),
        (Key("Replaced", style.TONES["fourth"], "D"), intervals.fates == Fate.REPLACED, intervals.corrected_ms),
    ]
    keys = [key for key, which, _ in marks if which.any()]
    if unused:
        keys.append(Key("Excluded or missing", _EXCLUDED, "s"))
    if span != extent:
        keys.append(Key("Analysis span", style.ACCENT_TINT, "s"))
    pt_per_s = (box.width - LEFT_PT - RIGHT_PT) / extent.end_s
    keys += [Key(each.name, COLOURS[each.colour], "s") for each in state.stages if not _name_fits(each, pt_per_s)]
    area = _draw_stages(document, draw_title(document, box, "Tachogram", keys), state)
    rr_range = _rr_range_ms(intervals)
    axes = draw_axes(document, area, Scale("Time", "time"), Scale("RR (ms)"), (0, extent.end_s), rr_range)
    if span != extent:
        axes.axvspan(span.start_s, span.end_s, color=style.ACCENT_TINT, linewidth=0, zorder=0)
        axes.vlines([span.start_s, span.end_s], *rr_range, color=style.ACCENT, linewidth=0.8, zorder=4)
    _shade(axes, unused, np.linspace(0, extent.end_s, int(4 * area.width)), rr_range)
    times_s = intervals.end_times_s
    used_ms = np.where(intervals.is_used, intervals.corrected_ms, np.nan)
    axes.plot(*thinned_line(times_s, used_ms, None, area.width), color=style.INK, linewidth=0.45, zorder=3)
    # An interval with a hole on each side has no line to be seen by.
    is_lone = intervals.is_used & ~np.r_[False, intervals.is_used][:-1] & ~np.r_[intervals.is_used, False][1:]
    for key, which, rr_ms in [*marks, (Key("", style.INK, "."), is_lone, used_ms)]:
        x, y = times_s[which], np.clip(rr_ms[which], *rr_range)
        shown = distinct_points(x, y, 1.5 * extent.end_s / area.width, 1.5 * np.ptp(rr_range) / area.height)
        face = "none" if key.hollow else key.colour
        axes.plot(x[shown], y[shown], key.marker, ms=2, mew=0.4, mec=key.colour, mfc=face, clip_on=False)


def _rr_range_ms(intervals: Intervals) -> Range:
    """A long pause that was left out stands at the edge, and does not flatten the rest."""
    measured_ms = intervals.measured_ms[intervals.fates != Fate.GAP]
    usual_ms = np.median(measured_ms) if len(measured_ms) else 0
    shown_ms = np.concatenate(
        [np.minimum(measured_ms, _LONGEST_SHOWN_PAUSE * usual_ms), intervals.corrected_ms[intervals.is_used]]
    )
    return Scale("").range_of(shown_ms, 0.06)


def _shade(axes: Axes, spans: Sequence[Span], edges_s: Floats, rr_range: Range) -> None:
    starts, stops = runs_of(overlapping(edges_s[:-1], edges_s[1:], spans))
    stretches = list(zip(edges_s[starts], edges_s[stops] - edges_s[starts], strict=True))
    axes.broken_barh(stretches, (rr_range[0], rr_range[1] - rr_range[0]), color=_EXCLUDED, alpha=0.7, linewidth=0)


def _name_fits(stage: Stage, pt_per_s: float) -> bool:
    return width_pt(stage.name, _STAGE_NAME) + 2 < stage.duration_s * pt_per_s


def _draw_stages(document: Document, area: Box, state: Snapshot) -> Box:
    """In lanes above the plot. Gives the area that they leave."""
    pt_per_s = area.width / state.recording.duration_s
    lane_ends_s: list[float] = []
    for stage in state.stages:
        lane = next((at for at, end_s in enumerate(lane_ends_s) if end_s <= stage.start_s), len(lane_ends_s))
        if lane == _MOST_LANES:
            continue  # the table of stages still has it
        lane_ends_s[lane : lane + 1] = [stage.end_s]
        bar = Box(area.left + stage.start_s * pt_per_s, area.top + lane * _LANE_PT, stage.duration_s * pt_per_s, 9)
        is_named = _name_fits(stage, pt_per_s)
        document.fill(bar, COLOURS[stage.colour], 0.3 if is_named else 0.9)
        if is_named:
            document.write(bar.left + bar.width / 2, bar.top + 0.3, stage.name, _STAGE_NAME, "centre")
    lanes_pt = len(lane_ends_s) * _LANE_PT
    return Box(area.left, area.top + lanes_pt, area.width, area.height - lanes_pt)
