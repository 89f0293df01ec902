import numpy as np
import pytest

from tachoscope.hrv.iaaft import iaaft_surrogates
from tachoscope.hrv.irreversibility import irreversibility
from tachoscope.hrv.ring_filling import Ring
from tachoscope.hrv.series import Series
from tachoscope.hrv.surrogates import SurrogateParameters, surrogate_test


def linear_process(generator, count=200):
    """Gaussian noise through a resonance near 0.08 cycles a beat."""
    lags = np.arange(80)
    response = 0.9**lags * np.cos(2 * np.pi * 0.08 * lags)
    return 800 + np.convolve(generator.normal(0, 15, count + 79), response, "valid")


SPOILERS = {
    "plain": Series.unbroken,
    "128 Hz": lambda rr_ms: Series.unbroken(np.round(rr_ms * 0.128) / 0.128),
    "trend": lambda rr_ms: Series.unbroken(rr_ms + np.linspace(0, 250, len(rr_ms))),
    "holes": lambda rr_ms: Series.unbroken(rr_ms)[np.flatnonzero(np.arange(len(rr_ms)) % 17 > 1)],
}


@pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
def test_about_one_linear_process_in_twenty_is_called_irreversible(spoil):
    generator = np.random.default_rng(0)
    results = [
        surrogate_test(spoil(linear_process(generator)), SurrogateParameters(count=20, seed=seed))
        for seed in range(100)
    ]
    alarms = [sum(result[key].is_outside for result in results) for key in ("porta_pct", "guzik_pct", "gip_pct")]
    # With a true rate of 5 %, counts beyond these limits have a chance of less than 1 in 100.
    assert max(alarms) <= 12
    assert 5 <= sum(alarms) <= 28


@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_sawtooth_is_irreversible(seed):
    rr_ms = 750 + 12 * (np.arange(300) % 7) + np.random.default_rng(seed).normal(0, 6, 300)
    result = surrogate_test(Series.unbroken(rr_ms), SurrogateParameters(count=100))
    assert all(index.is_outside for index in result.values())
    assert result["porta_pct"].value < result["porta_pct"].low


def test_surrogates_keep_the_values_and_nearly_the_spectrum_but_not_the_order():
    generator = np.random.default_rng(1)
    rr_ms = linear_process(generator, 1000)
    surrogates = iaaft_surrogates(Ring(Series.unbroken(rr_ms)), 20, generator)

    def band_powers(values):
        return (np.abs(np.fft.rfft(values)[..., 1:]) ** 2).reshape(-1, 10, 50).sum(axis=2)

    assert np.all(np.sort(surrogates) == np.sort(rr_ms))
    assert band_powers(surrogates).mean(axis=0) == pytest.approx(band_powers(rr_ms)[0], rel=0.15)
    assert np.abs(np.corrcoef(rr_ms, surrogates)[0, 1:]).max() < 0.4


def test_steps_across_holes_do_not_roughen_the_surrogates():
    generator = np.random.default_rng(2)
    smooth_ms = 800 + np.convolve(generator.normal(0, 10, 1000), np.hanning(12), "valid")
    series = Series.unbroken(smooth_ms)[np.flatnonzero(np.arange(len(smooth_ms)) % 20 > 3)]
    differences_ms = np.diff(iaaft_surrogates(Ring(series), 20, generator))[:, series.unbroken_starts(2)]
    assert differences_ms.std() == pytest.approx(series.differences_ms().std(), rel=0.08)


def test_the_range_holds_the_asked_share_and_follows_the_seed():
    series = Series.unbroken(linear_process(np.random.default_rng(3)))
    first, again, other = (
        surrogate_test(series, SurrogateParameters(99, seed, confidence_pct=80, tolerance_ms=4))["guzik_pct"]
        for seed in (1, 1, 2)
    )
    assert first.value == irreversibility(series, 4).guzik_pct
    assert [first.low, first.high] == pytest.approx(np.sort(first.surrogate_values)[[9, 89]])
    assert np.array_equal(first.surrogate_values, again.surrogate_values)
    assert first.low != other.low


@pytest.mark.parametrize(("count", "limit"), [(49, "at least 50"), (5001, "at most 5,000")])
def test_outside_its_lengths_the_test_says_why_it_does_not_apply(count, limit):
    result = surrogate_test(Series.unbroken(linear_process(np.random.default_rng(4), count)), SurrogateParameters())
    assert list(result) == ["porta_pct", "guzik_pct", "costa_a", "ehlers", "gip_pct"]
    assert all(limit in index.reason for index in result.values())
