import numpy as np
import pytest

from tachoscope.hrv.irreversibility_profile import ProfileParameters, irreversibility_profile
from tachoscope.hrv.series import Series


def noise_ms(count):
    return np.random.default_rng(0).normal(800, 25, count)


def indices_of(differences):
    d = differences[differences != 0]
    porta = np.mean(d < 0)
    return [100 * porta, 100 * np.sum(d[d > 0] ** 2) / np.sum(d**2), 2 * porta - 1, np.sum(d**3) / np.sum(d**2) ** 1.5]


def row_of(curves, row):
    return [curves.porta_pct[row], curves.guzik_pct[row], curves.costa_a[row], curves.ehlers[row]]


def test_each_length_takes_the_first_intervals():
    rr_ms = noise_ms(700).round()
    by_length = irreversibility_profile(Series.unbroken(rr_ms), ProfileParameters()).by_length
    for length in (300, 600):
        assert list(vars(by_length[length]).values()) == pytest.approx(indices_of(np.diff(rr_ms[:length])))
    assert all("1,000" in value.reason for value in vars(by_length[1000]).values())


def test_no_lag_reaches_across_a_hole():
    rr_ms = noise_ms(36)
    curves = irreversibility_profile(Series.unbroken(rr_ms)[np.r_[0:15, 17:36]], ProfileParameters()).multiscale
    assert curves.x.tolist() == list(range(1, 21))
    for lag in range(1, 19):
        differences = np.concatenate([run[lag:] - run[:-lag] for run in (rr_ms[:15], rr_ms[17:])])
        assert row_of(curves, lag - 1) == pytest.approx(indices_of(differences))
    assert np.isnan(curves.porta_pct[18:]).all()


def test_the_window_slides_by_one_interval():
    rr_ms = noise_ms(80)
    curves = irreversibility_profile(Series.unbroken(rr_ms), ProfileParameters(window_intervals=50)).sliding
    assert len(curves.x) == 31
    for start in range(31):
        window = rr_ms[start : start + 50]
        assert row_of(curves, start) == pytest.approx(indices_of(np.diff(window)))
        assert curves.x[start] == pytest.approx((rr_ms[:start].sum() + window.sum() / 2) / 1000)


def test_a_long_course_is_thinned_and_blank_across_a_gap():
    whole = Series.unbroken(noise_ms(6000))
    curves = irreversibility_profile(whole[np.r_[0:2500, 3000:6000]], ProfileParameters()).sliding
    in_gap = (curves.x > whole.times_s[2499]) & (curves.x < whole.times_s[3000])
    assert len(curves.x) <= 2001
    assert np.all(np.diff(curves.x) > 0)
    assert in_gap.sum() == 1
    assert np.array_equal(np.isnan(curves.porta_pct), in_gap)


@pytest.mark.parametrize("rate_hz", [128, 250, 360, 1000])
@pytest.mark.parametrize("off_grid", [0, 40])
def test_histogram_bins_are_whole_steps_of_the_recording(rate_hz, off_grid):
    rr_ms = np.round(noise_ms(2000) * rate_hz / 1000) * 1000 / rate_hz
    rr_ms[:off_grid] = noise_ms(off_grid)
    edges_ms, counts = irreversibility_profile(Series.unbroken(rr_ms), ProfileParameters()).histogram
    steps = (edges_ms[1] - edges_ms[0]) * rate_hz / 1000
    assert steps == pytest.approx(round(steps))
    assert edges_ms == pytest.approx(-edges_ms[::-1])
    assert len(counts) in range(15, 62, 2)
    assert counts.tolist() == np.histogram(np.diff(rr_ms), edges_ms)[0].tolist()
    assert counts.sum() == 1999


def test_histogram_finds_128_hz_behind_whole_milliseconds():
    rr_ms = np.round(np.round(noise_ms(2000) * 0.128) / 0.128)
    edges_ms, _ = irreversibility_profile(Series.unbroken(rr_ms), ProfileParameters()).histogram
    assert np.diff(edges_ms) == pytest.approx(1000 / 128, rel=2e-3)


def test_a_missed_beat_counts_in_the_end_bins_and_does_not_widen_the_others():
    rr_ms = np.round(noise_ms(2000) * 0.128) / 0.128
    rr_ms[500] *= 2
    edges_ms, counts = irreversibility_profile(Series.unbroken(rr_ms), ProfileParameters()).histogram
    assert np.diff(edges_ms) == pytest.approx(1000 / 128)
    assert (counts[0], counts[-1], counts.sum()) == (1, 1, 1999)
