"""Where a beat that the user adds or drags belongs."""

import numpy as np

from tachoscope.recording import Floats, Lead, Span


def snap_to_peak(lead: Lead, time_s: float, radius_s: float, neighbours_s: Floats) -> float:
    """The QRS peak within `radius_s`, or `time_s` if there is none."""
    start = max(0, round((time_s - radius_s) * lead.rate_hz))
    stretch = lead.samples[start : max(0, round((time_s + radius_s) * lead.rate_hz) + 1)].astype(np.float64)
    if len(stretch) < 3 or np.isnan(stretch).any() or np.ptp(stretch) == 0:
        return time_s
    height = np.abs(stretch - np.median(stretch))
    peak = int(np.argmax(height[1:-1])) + 1
    before, top, after = height[peak - 1 : peak + 2]
    bend = before - 2 * top + after
    shift = np.clip(0.5 * (before - after) / bend, -0.5, 0.5) if bend < 0 else 0.0
    return float((start + peak + shift) / lead.rate_hz)


def strongest_peak(lead: Lead, within: Span, neighbours_s: Floats) -> float:
    """The most QRS-like peak in a span, or its middle if there is none."""
    return snap_to_peak(lead, within.start_s + within.duration_s / 2, within.duration_s / 2, neighbours_s)
