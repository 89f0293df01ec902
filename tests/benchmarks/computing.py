"""Detection and indices, beside the open tools that people use for them."""

import warnings

import numpy as np
from measuring import Line, side_by_side, whole_process
from recordings import RATE_HZ, healthy_rr_ms, joined_ecg

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.hrv.entropy import EntropyParameters, entropy
from tachoscope.hrv.series import Series
from tachoscope.model.analysis import analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import ignore_progress
from tachoscope.recording import Beats, Recording

_OURS = "import sys; from tachoscope.__main__ import main; assert main(['beats', sys.argv[1], '-o', sys.argv[2]]) == 0"
_NEUROKIT = f"""import sys, wfdb, neurokit2 as nk
ecg = wfdb.rdrecord(sys.argv[1][:-4], channels=[0]).p_signal[:, 0]
nk.ecg_peaks(nk.ecg_clean(ecg, sampling_rate={RATE_HZ}), sampling_rate={RATE_HZ}, correct_artifacts=True)"""


def whole_day(folder):
    day = joined_ecg(folder, "day")
    (our_s, our_mb), (their_s, their_mb) = whole_process(_OURS, day, folder / "out"), whole_process(_NEUROKIT, day)
    yield Line("Read, detect and label 24 h, whole process", our_s, their_s, "wfdb and NeuroKit2", 1 / 4)
    yield Line("Its peak memory", our_mb, their_mb, "the same", 1 / 3, "MB")


def ten_days(folder):
    day_s, _ = whole_process(_OURS, joined_ecg(folder, "day"), folder / "out")
    long_s, long_mb = whole_process(_OURS, joined_ecg(folder, "ten-days", copies=10), folder / "out")
    yield Line("The same for ten days, 1.1 million beats", long_s, day_s, "one day", 13)
    yield Line("Its peak memory", long_mb, 1500, "the limit", 1, "MB")


def detection(folder):
    import sleepecg

    from tachoscope.beats.automatic import detect_times_s

    [lead] = read_recording(joined_ecg(folder, "day"), ReadOptions()).leads
    samples = lead.samples.astype(np.float64)
    times = side_by_side(
        lambda: detect_times_s([lead]), lambda: sleepecg.detect_heartbeats(samples, RATE_HZ), repeats=3
    )
    yield Line("Detection alone, 24 h", *times, "SleepECG", 1)


def indices(_folder):
    import neurokit2

    warnings.simplefilter("ignore")
    all_times_s = np.cumsum(healthy_rr_ms(5000)) / 1000
    for minutes, factor, repeats in ((5, 5, 5), (30, 30, 1)):
        times_s = all_times_s[all_times_s <= 60 * minutes]
        state, peaks = (
            Snapshot(Recording("", "rr", 60 * minutes), Beats.create(times_s)),
            np.round(times_s * 1000).astype(int),
        )
        times = side_by_side(
            lambda state=state: compute_all_values(analyse(state), ignore_progress),
            lambda peaks=peaks: neurokit2.hrv(peaks, sampling_rate=1000),
            repeats=repeats,
        )
        yield Line(f"Every scalar index, {minutes} min", *times, "`neurokit2.hrv`", 1 / factor)


def sample_entropy(_folder):
    import antropy

    rr_ms = healthy_rr_ms(100_000)
    # As if timed between the samples: equal intervals would make our count easier.
    rr_ms = rr_ms + np.random.default_rng(0).uniform(-3.9, 3.9, len(rr_ms))
    series, found = Series.unbroken(rr_ms), []
    times = side_by_side(
        lambda: found.append(entropy(series, EntropyParameters()).sampen),
        lambda: found.append(antropy.sample_entropy(rr_ms)),
        repeats=1,
    )
    assert np.isclose(found[0], found[1], rtol=1e-3), found
    yield Line("Exact SampEn, 100,000 beats", *times, "antropy", 1 / 5)
