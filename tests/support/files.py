"""Recordings that the tests make for themselves."""

import numpy as np
import wfdb

from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Beats, Label, Recording
from tachoscope.simulate.ecg import synthesise_ecg

RATE_HZ = 360


def beats_of(rr_ms, labels=""):
    times_s = np.concatenate([[0], np.cumsum(rr_ms)]) / 1000
    return Beats.create(times_s, [Label[letter] for letter in labels.ljust(len(times_s), "N")])


def snapshot_of(rr_ms, labels="", gaps=(), **settings):
    beats = beats_of(rr_ms, labels)
    recording = Recording("test", "rr", float(beats.times_s[-1]), gaps=tuple(gaps))
    return Snapshot(recording, beats, settings=Settings(**settings))


def breathing_rr_ms(count=120, seed=0):
    beats = np.arange(count)
    return np.round(850 + 40 * np.sin(beats * 1.3) + np.random.default_rng(seed).normal(0, 8, count))


def write_rr(path, rr_ms):
    path.write_text("".join(f"{value:.10g}\n" for value in rr_ms))
    return path


def clinic_beats():
    """Two minutes on the sample grid: breathing, three equal long intervals, and a V beat every 20 or so."""
    samples = np.round(breathing_rr_ms(140) * RATE_HZ / 1000)
    samples[50:53] = 350
    labels = np.full(len(samples) + 1, Label.N)
    for beat in (6, 27, 70, 95, 118):
        samples[beat - 1 : beat + 1] = 200 + beat % 9, 410 - beat % 7
        labels[beat] = Label.V
    return Beats.create((180 + np.concatenate([[0], np.cumsum(samples)])) / RATE_HZ, labels)


def write_record(folder, beats=None, name="rec", annotate=True, change=None, **header):
    """A two-lead WFDB record. `change` may alter the array of samples, one column a lead, in place."""
    beats = clinic_beats() if beats is None else beats
    leads = synthesise_ecg(beats, beats.times_s[-1] + 0.6, RATE_HZ, noise_mv=0.005, seed=1)
    signal = np.column_stack([lead.samples for lead in leads]).astype(float)
    if change:
        change(signal)
    header = {"units": ["mV", "mV"], "sig_name": ["II", "V1"], "adc_gain": [1000, 1000], **header}
    wfdb.wrsamp(name, RATE_HZ, p_signal=signal, fmt=["16", "16"], baseline=[0, 0], write_dir=str(folder), **header)
    if annotate:
        symbols = ["NAVQ"[label] for label in beats.labels]
        wfdb.wrann(name, "atr", np.round(beats.times_s * RATE_HZ).astype(int), symbols, write_dir=str(folder))
    return folder / f"{name}.hea"
