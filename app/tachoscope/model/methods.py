"""The costly analyses, each a pure function of an `Analysis`. This is where settings become a method's parameters."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tachoscope.hrv import correlation_dimension as d2
from tachoscope.hrv import dfa, entropy, heart_timing, irreversibility_profile, spectrum, surrogates, time_varying
from tachoscope.hrv.bands import Bands
from tachoscope.hrv.catalogue import INDICES, values_in
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import Analysis
from tachoscope.model.settings import Settings
from tachoscope.progress import Progress, in_steps

Method = Callable[[Analysis, Progress], Any]


def run_spectrum(analysis: Analysis, progress: Progress) -> spectrum.Spectrum:
    return spectrum.spectrum(analysis.series, _spectrum_parameters(analysis.state.settings), progress)


def run_heart_timing(analysis: Analysis, progress: Progress) -> heart_timing.HeartTiming:
    settings = analysis.state.settings
    parameters = heart_timing.HeartTimingParameters(
        _spectrum_parameters(settings), settings.spline_degree, settings.mean_rate_cutoff_hz
    )
    return heart_timing.heart_timing(analysis.intervals, parameters, progress)


def run_time_varying(analysis: Analysis, progress: Progress) -> time_varying.TimeVarying | Unavailable:
    settings = analysis.state.settings
    parameters = time_varying.TimeVaryingParameters(
        bands=_bands(settings),
        order=settings.rls_order,
        forgetting=settings.rls_forgetting,
        detrend_cutoff_hz=settings.rls_cutoff_hz,
        mean_window_s=settings.mean_window_s,
        longest_hole_s=settings.longest_hole_s,
        fourier_window_s=settings.fourier_window_s,
    )
    return time_varying.time_varying(analysis.series, parameters, progress, analysis.state.recording.gaps)


def run_surrogates(analysis: Analysis, progress: Progress) -> dict[str, surrogates.SurrogateRange | Unavailable]:
    settings = analysis.state.settings
    parameters = surrogates.SurrogateParameters(
        count=settings.surrogate_count,
        seed=settings.surrogate_seed,
        confidence_pct=settings.surrogate_range_pct,
        tolerance_ms=settings.neutral_tolerance_ms,
        most_intervals=settings.surrogate_most_intervals,
    )
    return surrogates.surrogate_test(analysis.series, parameters, progress)


def run_profile(analysis: Analysis, progress: Progress) -> irreversibility_profile.IrreversibilityProfile:
    settings = analysis.state.settings
    parameters = irreversibility_profile.ProfileParameters(
        settings.neutral_tolerance_ms, settings.lengths, settings.largest_lag, settings.sliding_length
    )
    return irreversibility_profile.irreversibility_profile(analysis.series, parameters, progress)


def run_entropy(analysis: Analysis, progress: Progress) -> entropy.Entropy:
    return entropy.entropy(analysis.series, _entropy_parameters(analysis.state.settings), progress)


def run_multiscale_entropy(analysis: Analysis, progress: Progress) -> list[Value]:
    return entropy.multiscale_entropy(analysis.series, _entropy_parameters(analysis.state.settings), progress)


def run_dfa(analysis: Analysis, _progress: Progress) -> dfa.Dfa:
    settings = analysis.state.settings
    boxes = (settings.dfa_short_from, settings.dfa_short_to), (settings.dfa_long_from, settings.dfa_long_to)
    return dfa.dfa(analysis.series, dfa.DfaParameters(*boxes))


def run_dimension(analysis: Analysis, progress: Progress) -> d2.CorrelationDimension:
    settings = analysis.state.settings
    parameters = d2.DimensionParameters(
        settings.d2_largest_dimension,
        settings.d2_radius_step,
        settings.d2_largest_radius,
        settings.d2_windowed_above,
        settings.d2_window_s,
    )
    return d2.correlation_dimension(analysis.series, parameters, progress)


INDEX_METHODS: tuple[Method, ...] = (run_spectrum, run_heart_timing, run_dfa, run_entropy, run_dimension)
"""Those with indices in the catalogue, quickest first."""


def all_values(analysis: Analysis, results: Mapping[Method, object]) -> dict[str, Value]:
    """The cheap indices and those of the given results, in the catalogue's order."""
    values = analysis.values | values_in(*results.values())
    return {key: values[key] for key in INDICES if key in values}


def run_methods(analysis: Analysis, methods: Sequence[Method], progress: Progress) -> dict[Method, Any]:
    return {method: method(analysis, step) for method, step in in_steps(methods, progress)}


def compute_all_values(
    analysis: Analysis, progress: Progress, methods: Sequence[Method] = INDEX_METHODS
) -> dict[str, Value]:
    return all_values(analysis, run_methods(analysis, methods, progress))


def _bands(settings: Settings) -> Bands:
    edges_hz = (settings.vlf_low_hz, settings.lf_low_hz, settings.hf_low_hz, settings.hf_high_hz)
    return Bands(*edges_hz, settings.hf_needs_s, settings.lf_needs_s, settings.vlf_needs_s)


def _spectrum_parameters(settings: Settings) -> spectrum.SpectrumParameters:
    return spectrum.SpectrumParameters(
        method=settings.spectrum,
        bands=_bands(settings),
        rate_hz=settings.resampling_hz,
        window_s=settings.spectrum_window_s,
        overlap_pct=settings.spectrum_overlap_pct,
        longest_hole_s=settings.longest_hole_s,
        ar_order=settings.ar_order,
    )


def _entropy_parameters(settings: Settings) -> entropy.EntropyParameters:
    return entropy.EntropyParameters(settings.entropy_dimension, settings.entropy_tolerance_sd, settings.largest_scale)
