"""ECG strips on millimetre paper, true to scale when printed at full size."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tachoscope.recording import Label
from tachoscope.report.ecg_strips import STRIP_S, Strip
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.lettering import shortened, width_pt
from tachoscope.wording import format_time

_PT_PER_MM = 72 / 25.4
_MM_PER_S = 25
_HEIGHT_MM = 35
_GAINS_MM_PER_MV = (10, 5, 2.5)
_FINE, _BOLD = "#F8E3E0", "#EDB9B4"
STRIP_HEIGHT_PT = _HEIGHT_MM * _PT_PER_MM + 34


def draw_strips(document: Document, strips: Sequence[Strip]) -> None:
    """At one gain, so that they can be compared. An unclear beat is often an artefact, and has no say in it."""
    clear = [_reach(strip) for strip in strips if strip.label != Label.Q]
    for strip in strips:
        _draw_strip(document, strip, max([_reach(strip), *clear]))


def _reach(strip: Strip) -> float:
    return float(np.nanmax(strip.values) - np.nanmin(strip.values))


def _draw_strip(document: Document, strip: Strip, reach: float) -> None:
    [box] = document.take(STRIP_HEIGHT_PT)
    width_mm = STRIP_S * _MM_PER_S
    paper = Box(box.left, box.top + 24, width_mm * _PT_PER_MM, _HEIGHT_MM * _PT_PER_MM)
    low, high = np.nanmin(strip.values), np.nanmax(strip.values)
    gain, gain_text = _gain(reach, strip.unit)
    caption = f"{strip.label.meaning.capitalize()} beat at {format_time(strip.centre_s)}"
    document.write(box.left, box.top, caption, style.CAPTION)
    scale = f"Lead {shortened(strip.lead_name, style.NOTE, 100)}  ·  {_MM_PER_S} mm/s  ·  {gain_text}"
    document.write(paper.right, box.top + 1, scale, style.NOTE, "right")

    axes = document.axes(paper)
    axes.set(xlim=(0, width_mm), ylim=(0, _HEIGHT_MM))
    axes.set_axis_off()
    for step_mm, colour, line_pt in ((1, _FINE, 0.3), (5, _BOLD, 0.5)):
        axes.vlines(np.arange(0, width_mm + 1, step_mm), 0, _HEIGHT_MM, color=colour, lw=line_pt, clip_on=False)
        axes.hlines(np.arange(0, _HEIGHT_MM + 1, step_mm), 0, width_mm, color=colour, lw=line_pt, clip_on=False)
    x_mm = (strip.times_s - strip.window.start_s) * _MM_PER_S
    axes.plot(x_mm, _HEIGHT_MM / 2 + (strip.values - (low + high) / 2) * gain, color=style.INK, linewidth=0.6, zorder=3)

    beats = strip.beats
    places = paper.left + (beats.times_s - strip.window.start_s) * _MM_PER_S * _PT_PER_MM
    for x, time_s, label in zip(places, beats.times_s, beats.labels, strict=True):
        type_ = replace(style.NOTE, colour=style.LABEL_COLOURS[label], bold=True)
        if time_s == strip.centre_s:
            document.fill(Box(x - 4.5, paper.top - 11, 9, 10.5), type_.colour, 0.18)
        document.write(x, paper.top - 10, Label(label).name, type_, "centre")
    for (left, right), rr_s in zip(pairwise(places), np.diff(beats.times_s), strict=True):
        if width_pt(rr_text := f"{1000 * rr_s:.0f}", style.NOTE) + 8 < right - left:
            document.write((left + right) / 2, paper.top - 10, rr_text, style.NOTE, "centre")


def _gain(reach: float, unit: str) -> tuple[float, str]:
    """Millimetres for each unit: the standard gain, or a lower one if the trace would leave the paper."""
    fitting = (_HEIGHT_MM - 1) / reach if reach else _GAINS_MM_PER_MV[0]
    if unit != "mV":
        return fitting, "amplitude not calibrated"
    gain = next((each for each in _GAINS_MM_PER_MV if each <= fitting), float(f"{0.95 * fitting:.2g}"))
    return gain, f"{gain:g} mm/mV"
