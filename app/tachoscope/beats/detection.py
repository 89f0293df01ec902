"""Decides which candidates are beats, trusting each channel as far as its beats stand out from its noise.

Beats are needed to tell how high the beats and the noise are, so the decision is made three times: first on height
alone, then with the levels, the rhythm and the shape that the round before found.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import FAINT, TINY, Array, pieces
from tachoscope.beats.candidates import Candidates, find_candidates
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.neighbours import mean_intervals_s, running_quantile, running_quantile_of
from tachoscope.beats.scales import QRS_S, WORKING_RATE_HZ, samples_of
from tachoscope.beats.selection import best_sequence
from tachoscope.beats.templates import RUNS_AT_ONCE, Stretches, models_among
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Bools, Ints

ROUNDS_WITH_RHYTHM = 2
LEVEL_BEATS = 15
"""Over how many beats the usual height and interval are taken."""
CLEAN_THRESHOLD = 0.24
"""The height, as a share of the nearby beats', at which a burst in a clean signal is as likely a beat as not."""
HIGHEST_THRESHOLD = 0.6
NOISE_FLOOR = 0.2
"""Below this share of the beats' height, less noise does not earn a channel more weight."""
SHAPE_PIECE = 1000
"""How many candidates share a template."""


@dataclass(frozen=True, eq=False)
class Detections:
    positions: Ints
    """In working samples, good to a few tens of milliseconds."""
    sizes: Array
    """Each beat's height as a multiple of its neighbours', in the lead where that is least."""
    noise: Array
    """The height of the bursts between the beats as a share of the beats', as (beat, lead). Infinite without signal."""
    contrasts: Array
    """How many times the nearby beats stand above the quiet moments, in the best channel."""
    weights: Array
    """What makes each lead's squared samples count as much as it can be trusted, as (beat, lead)."""


@dataclass(frozen=True, eq=False)
class _Channels:
    """What is believed about each channel at each candidate, as (band, lead, candidate)."""

    levels: Array
    noise: Array
    weights: Array

    @classmethod
    def weigh(cls, candidates: Candidates, levels: Array, noise_heights: Array) -> "_Channels":
        noise = noise_heights / levels
        # A lead that fades away is quiet too, but must not outvote one that still shows the beats.
        lasting = running_quantile(levels[..., ::16], 61).repeat(16, axis=-1)[..., : levels.shape[-1]]
        doubt = noise**2 + NOISE_FLOOR**2 + (0.1 * lasting / levels) ** 2
        weights = candidates.live / (doubt * np.sqrt(doubt)) + TINY**2
        return cls(levels, noise, weights / weights.sum(axis=(0, 1)))

    def combine(self, values: Array) -> Array:
        return np.einsum("blc,blc->c", self.weights, values)

    def lead_weights(self) -> Array:
        return (self.weights.sum(axis=0) / self.levels.sum(axis=0) ** 2).T


def detect(traces: Traces, progress: Progress) -> Detections:
    candidates = find_candidates(traces, part_of(progress, 0.0, 0.6))
    times_s = candidates.positions / WORKING_RATE_HZ
    channels = _Channels.weigh(candidates, candidates.levels, 3 * candidates.backgrounds)
    chosen = best_sequence(times_s, *_height_evidence(candidates, channels), None)
    shape_evidence = None
    for round_number in range(ROUNDS_WITH_RHYTHM):
        if chosen.sum() < 3:
            break
        progress(0.7 + 0.3 * round_number / ROUNDS_WITH_RHYTHM)
        channels = _learn_channels(candidates, chosen)
        if shape_evidence is None:
            shape_evidence = _shape_evidence(traces, candidates, channels, chosen, lambda _: progress(0.75))
        evidence, sharpness = _height_evidence(candidates, channels)
        beats_s = times_s[chosen]
        usual_s = np.interp(times_s, beats_s[1:-1], running_quantile(mean_intervals_s(beats_s), LEVEL_BEATS))
        chosen = best_sequence(times_s, evidence + shape_evidence, sharpness, usual_s)
    return _describe(candidates, channels, chosen)


def _height_evidence(candidates: Candidates, channels: _Channels) -> tuple[Array, Array]:
    """The log odds of each candidate from its height, and its height with stress on the upper band."""
    relative = candidates.heights / channels.levels
    # Above the plain mean, because an ectopic beat may show in only one channel.
    height = channels.combine(np.minimum(relative, 2) ** 1.5) ** (1 / 1.5)
    threshold = np.minimum(np.hypot(CLEAN_THRESHOLD, channels.combine(channels.noise)), HIGHEST_THRESHOLD)
    by_band = (channels.weights.sum(axis=0) * relative).sum(axis=1)
    sharpness = by_band[0] ** 0.2 * by_band[-1] ** 0.8
    # Where a QRS and its tall T wave are both beyond doubt by height, the sharper must win.
    ceiling = 5 + np.log(np.clip(sharpness, 0.15, 1))
    return np.clip(5 * np.log(height / threshold + TINY), -20, ceiling), sharpness


def _learn_channels(candidates: Candidates, chosen: Bools) -> _Channels:
    # Below the median, so that the level is the smaller beats' where every other beat is a large ectopic one.
    levels = running_quantile_of(candidates.heights, chosen, LEVEL_BEATS, 0.4) + FAINT
    beats = candidates.positions[chosen]
    before = np.cumsum(chosen) - 1
    distances = np.minimum(*(np.abs(beats.take(before + side, mode="clip") - candidates.positions) for side in (0, 1)))
    clear_of_beats = distances > samples_of(1.5 * QRS_S)
    bursts = running_quantile_of(candidates.heights * clear_of_beats, ~chosen, 19, 0.9)
    # With too few candidates left over, those nearest may lie far away, or be the beats themselves.
    bursts *= running_quantile(~chosen * np.float32(1), 31, 0.9)
    return _Channels.weigh(candidates, levels, np.maximum(bursts, 2 * candidates.backgrounds))


def _shape_evidence(
    traces: Traces, candidates: Candidates, channels: _Channels, chosen: Bools, progress: Progress
) -> Array:
    """Log odds from likeness to the usual beat. Only lasting noise calls for it, since ectopic beats are unlike too."""
    noise = channels.combine(channels.noise)
    need = np.clip(4 * (np.minimum(noise, running_quantile(noise, 151)) - NOISE_FLOOR), 0, 1)
    evidence = np.zeros(len(need), np.float32)
    weights = channels.lead_weights()
    runs = [
        (start + np.flatnonzero(need[start:stop]), start + np.flatnonzero(chosen[start:stop]))
        for start, stop in pieces(len(need), SHAPE_PIECE)
    ]
    runs = [(doubtful, beats) for doubtful, beats in runs if len(doubtful) and len(beats) >= 8]
    for first in range(0, len(runs), RUNS_AT_ONCE):
        progress(first / len(runs))
        batch = runs[first : first + RUNS_AT_ONCE]
        models = Stretches.around(traces, candidates.positions, weights, [models_among(beats) for _, beats in batch])
        for (doubtful, _), template in zip(batch, models.common_templates(models.real), strict=True):
            [likeness], _ = Stretches.around(traces, candidates.positions, weights, [doubtful]).match(template[None])
            evidence[doubtful] = 10 * need[doubtful] * np.maximum(likeness - 0.75, -0.18)
    return evidence


def _describe(candidates: Candidates, channels: _Channels, chosen: Bools) -> Detections:
    chosen = chosen & candidates.live.any(axis=0)
    live, levels = candidates.live[:, chosen], channels.levels[..., chosen]
    sizes = (candidates.heights[..., chosen] / levels).min(axis=0)
    least_sizes = np.where(live, sizes, np.inf).min(axis=0)
    # A jolt in one lead would otherwise drown the beat in the others.
    excess = np.maximum(sizes / (1.5 * np.maximum(least_sizes, 1)), 1)
    # A lead that has only just faded still has its weight, which comes from the beats around.
    faded = (sizes < 0.1) & (np.where(live, sizes, 0).max(axis=0) > 0.6)
    # The first beat after a quiet stretch is no spike, so its size is taken against the higher side.
    higher_levels = ndimage.maximum_filter1d(levels, LEVEL_BEATS)
    return Detections(
        positions=candidates.positions[chosen],
        sizes=np.where(live, (candidates.heights[..., chosen] / higher_levels).min(axis=0), np.inf).min(axis=0),
        noise=np.where(live, channels.noise[..., chosen].min(axis=0), np.inf).T,
        contrasts=(live * levels / (candidates.backgrounds[..., chosen] + FAINT)).max(axis=(0, 1)),
        weights=channels.lead_weights()[chosen] * (~faded / excess**3).T,
    )
