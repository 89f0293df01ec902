"""The ECG paper. At standard speed a small box is a "millimetre": 0.04 s wide and, at 10 mm/mV, 0.1 mV high."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_segments, pen
from tachoscope.gui.theme import colours

PX_A_MM = 4.0
STANDARD_SPEED_MM_S = 25.0
GAINS_MM_MV = (1.0, 2.5, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0)

_LARGE_BOXES_S = (0.2, 1, 5, 30, 60, 300, 1800, 3600, 21600, 86400)
_NARROWEST_LARGE_BOX_PX = 15


def large_box_s(frame: Frame) -> float:
    wide_enough = (box_s for box_s in _LARGE_BOXES_S if box_s * frame.x_scale >= _NARROWEST_LARGE_BOX_PX)
    return next(wide_enough, _LARGE_BOXES_S[-1])


def large_box_height(frame: Frame) -> float:
    """In the lead's unit."""
    return 5 * PX_A_MM / frame.y_scale


def gain_choices(reach: float) -> list[float]:
    """The usual gains, moved by a power of ten for a signal that is far from the size of an ECG in millivolts."""
    decades = 0 if 0.1 <= reach <= 20 else -round(math.log10(reach / 1.5))
    return [gain * 10.0**decades for gain in GAINS_MM_MV]


def paint_paper(painter: QPainter, frame: Frame) -> None:
    painter.fillRect(frame.rect, colours().paper)
    width_s, height = large_box_s(frame), large_box_height(frame)
    for colour, parts in ((colours().paper_fine, 5), (colours().paper_bold, 1)):
        painter.setPen(pen(colour))
        x_px = np.floor(frame.x_px(_multiples(width_s / parts, frame.left, frame.right)) + 1e-6)
        y_px = np.floor(frame.y_px(_multiples(height / parts, frame.bottom, frame.top)) + 1e-6)
        draw_segments(painter, x_px, 0, x_px, frame.height_px)
        draw_segments(painter, 0, y_px, frame.width_px, y_px)


def _multiples(step: float, low: float, high: float) -> np.ndarray:
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
