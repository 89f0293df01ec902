"""ECGs drawn from Gaussian waves, so that every R peak's time is known by construction."""

import numpy as np

from tachoscope.recording import Label, Lead

# Each wave is (delay after the R peak in s, standard deviation in s, height in mV).
NORMAL = ((-0.16, 0.022, 0.12), (-0.03, 0.008, -0.1), (0.0, 0.01, 1.0), (0.03, 0.009, -0.2), (0.25, 0.045, 0.3))
OTHER_VIEW = ((-0.16, 0.022, 0.06), (-0.012, 0.009, 0.25), (0.018, 0.012, -0.8), (0.25, 0.05, 0.2))
VENTRICULAR = ((0.0, 0.028, -1.6), (0.07, 0.025, 0.4), (0.28, 0.06, 0.6))
TALL_T = ((0.0, 0.011, 1.0), (0.28, 0.04, 1.5))
PACED = ((-0.06, 0.001, 4.0), (0.0, 0.03, -1.2), (0.3, 0.06, 0.5))


def sinus_times_s(duration_s=60.0, interval_s=0.8, seed=0):
    """Beats with breathing and a little scatter, clear of both ends."""
    numbers = np.arange(int(duration_s / interval_s) + 10)
    scatter = np.random.default_rng(seed).normal(0, 0.008, len(numbers))
    times_s = 0.5 + np.concatenate([[0], np.cumsum(interval_s * (1 + 0.03 * np.sin(numbers * 1.3) + scatter))])
    return times_s[times_s < duration_s - 0.5]


def draw(times_s, shapes=NORMAL, rate_hz=250.0, duration_s=60.0, noise_mv=0.01, seed=0):
    """Samples in mV. `shapes` is one shape, or a list with one for each beat."""
    samples = np.random.default_rng(seed).normal(0, noise_mv, round(duration_s * rate_hz))
    for time_s, shape in zip(times_s, shapes if isinstance(shapes, list) else [shapes] * len(times_s), strict=True):
        near = np.arange(max(0, int((time_s - 0.4) * rate_hz)), min(len(samples), int((time_s + 0.7) * rate_hz)))
        for delay_s, width_s, height_mv in shape:
            samples[near] += height_mv * np.exp(-0.5 * ((near / rate_hz - time_s - delay_s) / width_s) ** 2)
    return samples


def lead_of(samples, rate_hz=250.0):
    return Lead("ECG", rate_hz, np.asarray(samples, np.float32))


def labelled(findings):
    """The letter of each beat that is not N, by its number."""
    return {int(k): Label(findings.beats.labels[k]).name for k in np.flatnonzero(findings.beats.labels)}
