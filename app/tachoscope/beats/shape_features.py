"""Measures how each beat's QRS, P wave and T wave depart from the usual ones nearby. It decides no label.

Each lead counts by how steady it is, so the measurements mean the same for any number of leads.
"""

import numpy as np

from tachoscope.beats.arrays import FAINT, TINY, Array, Features, dots, norms, product
from tachoscope.beats.grouping import NO_GROUP
from tachoscope.beats.locating import Located
from tachoscope.beats.neighbours import intervals_before_s, running_quantile, running_quantile_of, shifted
from tachoscope.beats.timing_features import on_time
from tachoscope.beats.usual_beat import Wave, cut_waves
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats

ODD_DISTANCE = 0.4
"""In a clean signal, a QRS this far from the usual one, as a share of its size, plainly has another shape."""
ODD_SCATTERS = 2.4
"""In noise, it must also lie this many times as far as the usual beats do."""
QRS_SCATTER_BEATS = 15
SLOW_SCATTER_BEATS = 41
WITH_NEIGHBOURS = ("qrs_oddness", "qrs_surprise", "p_wide_surprise", "p_wide_gain_surprise")


def measure_shapes(found: Located, progress: Progress) -> Features:
    """Needs two beats. A surprise is a departure as a multiple of the usual beats' own, on a logarithmic scale."""
    timely, earliness = on_time(found.times_s), _rough_earliness(found.times_s)
    features: Features = {}
    for part in found.marks.parts():
        progress(part.start / len(timely))
        waves, live = cut_waves(found.traces, found.marks[part], timely[part]), found.live[part]
        models = waves.usual & timely[part]
        least_scatter = 0.004 * norms(waves.qrs.template) + FAINT
        measured = {
            **_qrs(waves.qrs, live, waves.usual, earliness[part]),
            **_p_wave("p_wide", waves.p_wide, live, models, least_scatter),
            **_p_wave("p_close", waves.p_close, live, models, least_scatter),
            "t_surprise": _slow_wave(waves.t, live, models, least_scatter)[0],
            "usual_shape": waves.usual,
        }
        for name, values in measured.items():
            if name not in features:
                features[name] = np.empty(len(timely), bool if values.dtype == bool else np.float32)
            features[name][part] = values
    features["recurring_shape"] = found.marks.groups != NO_GROUP
    for name in WITH_NEIGHBOURS:
        features[f"{name}_before"], features[f"{name}_after"] = shifted(features[name], -1), shifted(features[name], 1)
    return features


def _qrs(qrs: Wave, live: Bools, usual: Bools, earliness: Array) -> Features:
    own_sizes, sizes = norms(qrs.own) + FAINT, norms(qrs.template) + FAINT
    residues = qrs.own - qrs.template
    distances = norms(residues) / sizes
    scatters = running_quantile_of(distances.T, usual, QRS_SCATTER_BEATS, 0.6).T
    weights = live / (scatters**2 + 0.1**2) + TINY
    weights /= weights.sum(axis=1, keepdims=True)
    distance, scatter = dots(weights, distances), dots(weights, scatters)
    unlikeness = np.maximum(1 - dots(weights, dots(qrs.own, qrs.template) / (own_sizes * sizes)), 0)
    # A beat that has only grown or shrunk, as with a deep breath, is less odd than its distance says.
    oddness = distance / np.hypot(ODD_DISTANCE, ODD_SCATTERS * scatter) * np.sqrt(np.clip(10 * unlikeness, 0.25, 1))
    surprises = np.log((distances + 0.02) / (scatters + 0.02))
    greatest_surprise = np.where(live, surprises, -1).max(axis=1)
    # Size over steepness grows with the width, and needs no onset or end.
    widths = own_sizes / sizes * (norms(np.diff(qrs.template)) + FAINT) / (norms(np.diff(qrs.own)) + FAINT)
    kin, kin_earliness = _kin(residues * (np.sqrt(weights) / (sizes * (scatters + 0.02)))[..., None], earliness)
    return {
        "qrs_oddness": np.log(oddness + 0.03),
        "qrs_distance": np.log(distance + 0.02),
        "qrs_unlikeness": np.log(unlikeness + 0.003),
        "qrs_width": dots(weights, np.log(widths)),
        "qrs_size": dots(weights, np.log(own_sizes / sizes + 0.01)),
        "qrs_surprise": dots(weights, surprises),
        "qrs_greatest_surprise": greatest_surprise,
        "qrs_least_surprise": np.minimum(np.where(live, surprises, np.inf).min(axis=1), greatest_surprise),
        "qrs_kin": kin,
        "qrs_kin_earliness": kin_earliness,
    }


def _kin(residues: Array, earliness: Array) -> tuple[Array, Array]:
    """How many other beats depart from the usual in the same way, and how early they come.

    An ectopic focus repeats its shape and is mostly early. Noise does neither.
    """
    rows = residues.reshape(len(residues), -1).astype(np.float32)
    rows /= np.sqrt(dots(rows, rows) + 1)[:, None]
    kinship = np.maximum(product(rows, np.ascontiguousarray(rows.T)), np.float32(0.01))
    for _ in range(3):  # the eighth power, so that only close kin count
        kinship *= kinship
    np.fill_diagonal(kinship, 0)
    counts = kinship @ np.ones_like(earliness) + 0.05
    return np.log(counts), kinship @ earliness / counts


def _slow_wave(wave: Wave, live: Bools, models: Bools, least_scatter: Array) -> tuple[Array, Array]:
    """Each beat's surprise, and the weight that makes each (beat, lead)'s scatter 1."""
    distances = norms(wave.own - wave.template)
    scatters = running_quantile_of(distances.T, models, SLOW_SCATTER_BEATS).T + least_scatter
    precisions = live / scatters**2
    weights = precisions * dots(wave.template, wave.template) + live + TINY
    return dots(weights, np.log(distances / scatters + 0.2)) / weights.sum(axis=1), precisions


def _p_wave(name: str, wave: Wave, live: Bools, models: Bools, least_scatter: Array) -> Features:
    """The gain is 1 where the usual P wave is present, 0 where there is none, and below 0 where it is inverted."""
    surprise, precisions = _slow_wave(wave, live, models, least_scatter)
    usual_energy = dots(precisions, dots(wave.template, wave.template)) + FAINT
    shared_energy = dots(precisions, dots(wave.own, wave.template))
    likeness = shared_energy / np.sqrt(usual_energy * (dots(precisions, dots(wave.own, wave.own)) + FAINT))
    gain = np.clip(shared_energy / usual_energy, -1.5, 3)
    gain_scatter = running_quantile_of(np.abs(gain - 1), models, SLOW_SCATTER_BEATS, 0.6) + 0.03
    return {
        f"{name}_surprise": surprise,
        f"{name}_likeness": likeness,
        f"{name}_usual_likeness": running_quantile_of(likeness, models, SLOW_SCATTER_BEATS, 0.25),
        f"{name}_gain": gain,
        f"{name}_gain_surprise": np.arcsinh((gain - 1) / (2 * gain_scatter)),
    }


def _rough_earliness(times_s: Floats) -> Array:
    """0 on time, and 1 for a beat that is clearly early and followed by a longer interval."""
    before_s = intervals_before_s(times_s)
    after_s = shifted(before_s, 1)
    drop = np.log(running_quantile((before_s + after_s) / 2, 15) / before_s)
    return np.clip(5 * np.minimum(np.log(after_s / before_s), 2 * drop), -0.5, 1).astype(np.float32)
