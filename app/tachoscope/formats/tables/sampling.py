"""The timestamps of an ECG's samples to its rate and its pauses."""

from dataclasses import dataclass

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.tables.lags import filled, lag_floor
from tachoscope.formats.tables.table import Place
from tachoscope.recording import Floats, Ints, Samples
from tachoscope.wording import counted

_CATCH_UP_S = 5.0
_CATCH_UP_PACKETS = (16, 100_000)
_LARGEST_STRAY_S = 0.1
_LATEST_PACKET_S = 0.5
_EVEN_STEP_TOLERANCE, _LEAST_EVEN_SHARE = 0.3, 0.99
_MOST_REPEATED_SHARE = 0.002
_JUDGED_ROWS, _LONGEST_REACH_ROWS = 2_000_000, 20_000


@dataclass(frozen=True, eq=False)
class Sampling:
    rate_hz: float
    positions: Ints | None = None
    """The sample that each row is, if there are pauses."""
    warnings: tuple[str, ...] = ()

    def spread(self, values: Floats) -> Samples:
        """With NaN in the pauses."""
        if self.positions is None:
            return values.astype(np.float32)
        samples = np.full(self.positions[-1] + 1, np.nan, dtype=np.float32)
        samples[self.positions] = values
        return samples

    def time_s(self, row: int) -> float:
        return float(row if self.positions is None else self.positions[row]) / self.rate_hz


def with_pauses(rate_hz: float, lost_counts: Floats, warnings: tuple[str, ...] = ()) -> Sampling:
    """`lost_counts` gives the number of samples missing before each row."""
    lost_count = float(lost_counts.sum())
    limits.check_size((len(lost_counts) + lost_count) / rate_hz)
    limits.check_padding(lost_count, len(lost_counts))
    if not lost_count:
        return Sampling(rate_hz, None, warnings)
    gaps = f"The signal has {counted(int(np.count_nonzero(lost_counts)), 'gap')}, {lost_count / rate_hz:.3f} s in all."
    return Sampling(rate_hz, np.arange(len(lost_counts)) + np.cumsum(lost_counts).astype(np.intp), (*warnings, gaps))


def typical_step(stamps: Floats) -> float:
    """From one row to the next, in spite of rounding, bursts and pauses; 0 if the stamps do not advance."""
    stamps = stamps[:_JUDGED_ROWS]
    if np.isfinite(stamps).sum() < 2:
        return 0.0
    stamps = filled(stamps)
    steps, reach = np.diff(stamps), min(max(len(stamps) // 8, 1), _LONGEST_REACH_ROWS)
    if not np.any(steps > 0):
        return 0.0
    overall = float(np.median(stamps[reach:] - stamps[:-reach])) / reach
    ordinary = float(np.quantile(steps[steps > 0], 0.9))
    # The mean without the pauses is the more exact, but it is far too small where rows come in bursts.
    even = float(steps[np.abs(steps) < (2.5 if _is_round(ordinary) else 1.6) * ordinary].mean())
    return max(even if even > 0.5 * overall else overall, 0.0)


def sampling_of(stamps_s: Floats, place: Place) -> Sampling:
    period_s = typical_step(stamps_s)
    if not period_s > 0:
        raise TachoscopeError("The times do not advance, so they give no sampling rate. Export them with more digits.")
    stamps_s = filled(stamps_s)
    steps_s = np.diff(stamps_s)
    is_even = np.mean(np.abs(steps_s / period_s - 1) < _EVEN_STEP_TOLERANCE) > _LEAST_EVEN_SHARE
    allowed_back_s = 0.5 * period_s if is_even else max(_LATEST_PACKET_S, 3 * period_s)
    if len(back := np.flatnonzero(steps_s < -allowed_back_s)):
        raise TachoscopeError(
            f"{place(int(back[0]) + 1)}: the time is earlier than the one before. "
            "Correct or remove that row, or split the file there."
        )
    period_s, lost_counts, warnings = _period_and_losses(stamps_s, period_s)
    repeats = np.flatnonzero(steps_s == 0)
    if is_even and 0 < len(repeats) <= _MOST_REPEATED_SHARE * len(steps_s):
        warnings += (f"{place(int(repeats[0]) + 1)} has the time of the row before. If it is a copy, remove it.",)
    return with_pauses(_rounded_rate_hz(1 / period_s, len(stamps_s)), lost_counts, warnings)


def _period_and_losses(stamps_s: Floats, period_s: float) -> tuple[float, Floats, tuple[str, ...]]:
    """The period refined, the samples lost before each row, and a warning if the times do not fit them."""
    steps_s = np.diff(stamps_s)
    ends = _packet_ends(steps_s, period_s)
    ends_s = stamps_s[ends] - stamps_s[0]
    # Times rounded to about one sample skip a step now and then without any loss.
    least_s = (1.5 if _is_round(float(np.median(steps_s))) else 0.6) * period_s
    reach = int(np.clip(_CATCH_UP_S / period_s * len(ends) / len(stamps_s), *_CATCH_UP_PACKETS))
    for _ in range(2):  # the gaps depend on the period, and the period on the gaps
        lags_s = ends_s - ends * period_s
        floor_s = lag_floor(lags_s, reach)
        jitter_s = float(np.quantile(lags_s - floor_s, 0.95))
        is_gap = np.diff(floor_s, prepend=floor_s[0]) > max(least_s, 1.5 * jitter_s)
        period_s, offsets_s, strays_s = _fit(ends, ends_s, np.cumsum(is_gap), period_s)
    lost_counts = np.zeros(len(stamps_s))
    rows_after_gaps = ends[np.flatnonzero(is_gap) - 1] + 1
    lost_counts[rows_after_gaps] = np.maximum(np.diff(np.round((offsets_s - offsets_s[0]) / period_s)), 1)
    warnings: tuple[str, ...] = ()
    if (stray_s := float(np.quantile(np.abs(strays_s), 0.99))) > _LARGEST_STRAY_S + min(jitter_s, 1):
        warnings = (f"The samples were taken as evenly spaced, but their times stray from that by {stray_s:.2g} s.",)
    return period_s, lost_counts, warnings


def _packet_ends(steps_s: Floats, period_s: float) -> Ints:
    """Rows that share a timestamp are a packet, and only its last row tells the time."""
    ends, last_row = np.flatnonzero(steps_s > 0.5 * period_s), len(steps_s)
    # The last packet may be cut short, so it counts only where most rows have a time of their own.
    if len(ends) < 2 or (ends[-1] == last_row - 1 and min(ends[-1], len(ends)) > last_row / 2):
        return np.append(ends, last_row)
    return ends


def _rounded_rate_hz(rate_hz: float, sample_count: int) -> float:
    """A whole number, if that moves no sample by a quarter of a step."""
    is_whole = rate_hz > 1 and abs(round(rate_hz) / rate_hz - 1) * sample_count < 0.25
    return float(round(rate_hz)) if is_whole else float(f"{rate_hz:.8g}")


def _fit(rows: Ints, times_s: Floats, stretches: Ints, period_s: float) -> tuple[float, Floats, Floats]:
    """One period for all stretches by least squares, the offset of each stretch, and what is left over."""
    counts = np.bincount(stretches)
    mean_rows, means_s = np.bincount(stretches, rows) / counts, np.bincount(stretches, times_s) / counts
    centred_rows, centred_s = rows - mean_rows[stretches], times_s - means_s[stretches]
    if (product := float(centred_rows @ centred_s)) > 0:
        period_s = product / float(centred_rows @ centred_rows)
    return period_s, means_s - mean_rows * period_s, centred_s - centred_rows * period_s


def _is_round(step: float) -> bool:
    """A power of ten, as the last digit of rounded times gives."""
    return step > 0 and abs(np.log10(step) - round(np.log10(step))) < 1e-3
