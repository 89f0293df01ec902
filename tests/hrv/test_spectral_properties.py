"""What holds for every spectral method on any series and with any settings."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.known_spectra import RODENT_BANDS, sine_series
from tachoscope.hrv.bands import Bands
from tachoscope.hrv.heart_timing import HeartTimingParameters, heart_timing
from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.hrv.spectrum import SpectrumParameters, spectrum
from tachoscope.hrv.time_varying import TimeVaryingParameters, time_varying
from tachoscope.hrv.value import Unavailable
from tachoscope.progress import Cancelled

briefly = settings(max_examples=60, deadline=None, derandomize=True)
any_bands = st.sampled_from([Bands(), RODENT_BANDS, Bands(0.016, 0.05, 0.15, 0.35, 1, 2, 3)])


def intervals_of(rr_ms, fates):
    return Intervals(np.cumsum(rr_ms) / 1000, rr_ms, rr_ms, fates.astype(np.uint8), fates == Fate.KEPT)


@st.composite
def any_intervals(draw):
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    beats = np.arange(draw(st.sampled_from([400, 1000, 90, 25, 9, 2, 1, 0])))
    shapes = [
        random.normal(0, 0.2, len(beats)),
        0.0 * beats,
        0.1 * (beats % 2),
        0.1 * np.sin(beats),
        beats / 1000,
        0.01 * (beats == 50),
        random.choice([0, 4, -4], len(beats), p=[0.96, 0.02, 0.02]),
    ]
    rr_ms = draw(st.sampled_from([800, 100, 2500])) * np.exp(shapes[draw(st.integers(0, len(shapes) - 1))])
    lost = draw(st.sampled_from([0, 0.05, 0.3, 0.8]))
    fates = random.choice([Fate.KEPT, Fate.LEFT_OUT, Fate.GAP], len(beats), p=[1 - lost, 0.98 * lost, 0.02 * lost])
    return intervals_of(rr_ms, fates)


any_spectrum = st.builds(
    SpectrumParameters,
    method=st.sampled_from(["welch", "lomb", "ar"]),
    bands=any_bands,
    rate_hz=st.sampled_from([4.0, 1.0, 20.0]),
    window_s=st.sampled_from([300.0, 30.0, 3600.0]),
    overlap_pct=st.sampled_from([50.0, 0.0]),
    longest_hole_s=st.sampled_from([5.0, 0.0, 60.0]),
    ar_order=st.sampled_from([16, 2, 64]),
)


def assert_numbers_or_reasons(result, *other_fields):
    for name, value in vars(result).items():
        if name not in ("density", *other_fields) and not isinstance(value, Unavailable):
            assert type(value) is float
            assert 0 <= value < math.inf
    if not isinstance(result.density, Unavailable):
        assert np.isfinite(result.density.power).all()
        assert result.density.power.min() >= 0


@briefly
@given(any_intervals(), any_spectrum)
def test_spectra_are_numbers_or_reasons(intervals, parameters):
    assert_numbers_or_reasons(spectrum(intervals.series(), parameters))


@briefly
@given(any_intervals(), any_spectrum, st.integers(5, 13))
def test_heart_timing_gives_numbers_or_reasons(intervals, parameters, degree):
    result = heart_timing(intervals, HeartTimingParameters(parameters, degree))
    assert_numbers_or_reasons(result, "modulation", "bridged_times_s")
    assert all(np.isfinite(stretch.values).all() for stretch in result.modulation)


@briefly
@given(any_intervals(), any_bands, st.sampled_from([8, 2, 20]), st.sampled_from([0.96, 0.8, 0.999]))
def test_time_varying_bands_never_hold_more_than_the_total(intervals, bands, order, forgetting):
    result = time_varying(intervals.series()[:200], TimeVaryingParameters(bands, order, forgetting))
    if isinstance(result, Unavailable):
        assert "normal intervals" in result.reason
        return
    assert not np.any(result.lf_ms2 + result.hf_ms2 > result.total_ms2 * 1.001)
    assert np.array_equal(np.isfinite(result.rmssd_ms), np.isfinite(result.total_ms2))
    times_s, frequencies_hz = np.linspace(-1, result.time_s[-1] + 1, 9), np.linspace(0, bands.hf_high_hz, 16)
    for spectra in (result.ar_spectra(times_s, frequencies_hz), result.fourier_spectra(times_s, frequencies_hz)):
        assert not np.any(np.isinf(spectra) | (spectra < 0))


@pytest.mark.parametrize("analysis", ["welch", "lomb", "ar", "heart timing", "time-varying"])
def test_progress_rises_and_can_cancel_midway(analysis):
    rr_ms = np.tile(sine_series(100).rr_ms, 15)
    intervals = intervals_of(rr_ms, np.where(np.arange(len(rr_ms)) % 500 < 490, Fate.KEPT, Fate.LEFT_OUT))

    def run(progress):
        if analysis == "heart timing":
            return heart_timing(intervals, HeartTimingParameters(), progress)
        if analysis == "time-varying":
            return time_varying(intervals.series(), TimeVaryingParameters(), progress)
        return spectrum(intervals.series(), SpectrumParameters(analysis), progress)

    def cancel_midway(share_done):
        if 0 < share_done < 1:
            raise Cancelled

    shares = []
    run(shares.append)
    assert (shares[0], shares[-1]) == (0, 1)
    assert np.diff(shares).min() > -1e-12
    with pytest.raises(Cancelled):
        run(cancel_midway)
