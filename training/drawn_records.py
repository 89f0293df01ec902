"""ECGs drawn on real sinus rhythms, with ectopic beats put in at known places.

The annotated ECG databases hold few young hearts, and hardly any deep breathing, standing up or exercise.
"""

import numpy as np
from scipy import ndimage, signal

from tachoscope.recording import Floats, Ints, Label, Lead

RATE_HZ = 200.0
LEADS = 2

Wave = tuple[float, float, Floats]
"""The delay after the R peak in s, the standard deviation in s, and the height in each lead."""


def livelier(intervals_s: Floats, random: np.random.Generator) -> Floats:
    """The rhythm at another rate and with its swings enlarged, often with deep breathing or effort on top."""
    logs = np.log(intervals_s)
    logs = logs[np.abs(logs - ndimage.median_filter(logs, 5)) < 0.25]  # the series' own artefacts
    trend = ndimage.uniform_filter1d(logs, 41)
    logs = trend + random.uniform(1, 1.8) * (logs - trend) + random.uniform(-0.2, 0.15)
    if random.random() < 0.6:
        beats_a_breath = np.exp(random.uniform(np.log(3.5), np.log(12)))
        phases = np.cumsum(2 * np.pi / beats_a_breath * np.exp(0.2 * _drift(len(logs), 5, random)))
        depths = random.uniform(0.04, 0.18) * np.exp(0.3 * _drift(len(logs), 10, random))
        # Breathing out slows the heart at once, and breathing in speeds it up more gently.
        logs += depths * (np.sin(phases) + random.uniform(0, 0.35) * np.sin(2 * phases))
    if random.random() < 0.5:
        effort = _effort(len(logs), random)
        logs = (1 - effort) * logs + effort * (np.log(0.31) + 0.1 * (logs - logs.mean()))
    return np.clip(np.exp(logs), 0.3, 1.9)


def _effort(count: int, random: np.random.Generator) -> Floats:
    """From 0 at rest to 1 at the highest rate, in bouts that set in and wear off over 4 to 80 beats."""
    levels = random.random(count // 40 + 1) * (random.random(count // 40 + 1) < 0.6)
    effort = levels.repeat(random.integers(40, 120))[:count]
    beats = np.exp(random.uniform(np.log(4), np.log(80)))
    return ndimage.uniform_filter1d(ndimage.uniform_filter1d(effort, round(beats)), round(beats / 2) + 3)


def with_ectopic_beats(intervals_s: Floats, plain_p_waves: bool, random: np.random.Generator) -> tuple[Floats, Ints]:
    """Beat times and labels, with single ectopic beats, runs and bigeminy.

    With `plain_p_waves`, the ECG will show an atrial beat by its P wave, so it need hardly be early.
    """
    intervals_s, labels = intervals_s.copy(), np.full(len(intervals_s), Label.N, np.intp)
    swing = float(np.quantile(np.abs(np.diff(np.log(intervals_s))), 0.75))
    mean_spacing = random.choice([20, 60, 200])
    first = int(random.integers(3, 20))
    while first < len(intervals_s) - 30:
        label = Label.S if random.random() < 0.7 else Label.V
        single, run, bigeminy = (1, 1), (int(random.integers(2, 9)), 1), (int(random.integers(2, 12)), 2)
        count, step = (single, run, bigeminy)[random.choice(3, p=[0.8, 0.13, 0.07])]
        beats = first + step * np.arange(count)
        sinus_s = min(intervals_s[first - 1], intervals_s[first])
        if label == Label.V:
            share = random.uniform(0.5, 0.97)
        elif plain_p_waves:
            share = random.uniform(0.75, 0.95)
        else:  # if breathing makes other beats as early, this one would only teach the network to guess
            share = random.uniform(0.5, max(0.6, 0.87 - swing))
        pauses = beats + 1 if step == 2 else beats[-1:] + 1
        # A ventricular beat leaves the sinus node's clock alone, and an atrial one resets it.
        intervals_s[pauses] += sinus_s * (1 - share) * (1 if label == Label.V else random.uniform(0, 0.9))
        intervals_s[beats] = np.maximum(sinus_s * share * random.normal(1, 0.03, count), 0.28)
        labels[beats] = label
        first = int(beats[-1] + 3 + random.exponential(mean_spacing))
    return np.cumsum(intervals_s), labels


def draw_leads(times_s: Floats, labels: Ints, plain_p_waves: bool, random: np.random.Generator) -> list[Lead]:
    """Each call draws another heart, seen through other leads and other noise."""
    shapes = _shapes(plain_p_waves, random)
    samples = np.zeros((LEADS, round((times_s[-1] + 1) * RATE_HZ)))
    cycles_s = np.minimum(signal.lfilter([0.2], [1, -0.8], np.diff(times_s, prepend=0) - 0.8) + 0.8, 1.3)
    # Breathing and posture turn the heart's axis, so each wave's height drifts on its own.
    gains = 1 + random.uniform(0.01, 0.1) * _drift((len(times_s), 5, LEADS), 1.5, random)
    for time_s, label, cycle_s, beat_gains in zip(times_s, labels, cycles_s, gains, strict=True):
        near = np.arange(max(0, int((time_s - 0.3) * RATE_HZ)), int((time_s + 0.6) * RATE_HZ))
        for (delay_s, width_s, heights), gain in zip(shapes[label], beat_gains, strict=False):
            centre_s = time_s + delay_s * (np.sqrt(cycle_s) if delay_s > 0.15 else 1)
            samples[:, near] += np.outer(gain * heights, np.exp(-0.5 * ((near / RATE_HZ - centre_s) / width_s) ** 2))
    level = np.exp(random.uniform(np.log(0.002), np.log(0.025 if plain_p_waves else 0.06)))
    loudness = level * np.exp(random.uniform(0, 0.6) * _drift(samples.shape[1] // 100 + 1, 3, random))
    noise = random.normal(size=samples.shape) + random.uniform(0, 1) * _drift(samples.shape[::-1], 15, random).T
    samples += noise * loudness.repeat(100)[: samples.shape[1]]
    return [Lead(str(number), RATE_HZ, row.astype(np.float32)) for number, row in enumerate(samples)]


def _shapes(plain_p_waves: bool, random: np.random.Generator) -> dict[int, list[Wave]]:
    def heights(low: float, high: float) -> Floats:
        return random.uniform(low, high, LEADS)

    def p_wave(low: float, high: float) -> Wave:
        return random.uniform(-0.2, -0.11), random.uniform(0.016, 0.028), heights(low, high)

    width_s = random.uniform(0.008, 0.014)
    conducted = [
        (-2.7 * width_s, 0.8 * width_s, heights(-0.2, 0)),
        (0.0, width_s, heights(0.6, 1.3)),
        (2.7 * width_s, width_s, heights(-0.6, 0)),
        (random.uniform(0.23, 0.3), random.uniform(0.035, 0.06), heights(-0.1, 0.5)),
    ]
    signs = random.choice([-1, 1], LEADS)
    wide = [
        (0.0, random.uniform(0.02, 0.035), signs * heights(0.7, 1.8)),
        (0.07, 0.025, signs * heights(-0.6, 0.2)),
        (0.28, 0.06, signs * heights(-0.6, -0.2)),
    ]
    if plain_p_waves:
        sinus_p, ectopic_p = p_wave(0.08, 0.18), p_wave(-0.15, 0.0)
    else:  # a focus near the sinus node gives the same P wave
        sinus_p = p_wave(0.0, 0.18)
        ectopic_p = sinus_p if random.random() < 0.25 else p_wave(-0.15, 0.12)
    return {Label.N: [sinus_p, *conducted], Label.S: [ectopic_p, *conducted], Label.V: wide}


def _drift(shape: int | tuple[int, ...], steps: float, random: np.random.Generator) -> Floats:
    """Noise of unit spread that is smooth over some `steps` along the first axis."""
    smooth = ndimage.gaussian_filter1d(random.normal(size=shape), steps, axis=0)
    return smooth / smooth.std()
