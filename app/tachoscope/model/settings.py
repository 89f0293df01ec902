"""Every parameter of the analysis. The keys are public: they appear in `--set`, JSON and review files."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Literal

from tachoscope.errors import TachoscopeError
from tachoscope.hrv.intervals import Correction
from tachoscope.model.parameter import Parameter, SettingValue, setting
from tachoscope.model.presets import PRESETS

INTERVALS = "Intervals"
TIME = "Time domain"
ASYMMETRY = "Asymmetry"
IRREVERSIBILITY = "Irreversibility"
BANDS = "Bands"
SPECTRUM = "Spectrum"
TIME_VARYING = "Time-varying"
ENTROPY = "Entropy and DFA"
DIMENSION = "Correlation dimension"
TESTS = "Bedside tests"
OUTPUT = "Output"


# fmt: off
@dataclass(frozen=True)
class Settings:
    preset: str = setting(
        "standard", "", "Preset", "The preset that the other settings started from.",
        choices={key: preset.name for key, preset in PRESETS.items()})

    correction: Correction = setting(
        "exclude", INTERVALS, "Correction",
        "What becomes of intervals that are not normal: left out, replaced by linear or spline interpolation, "
        "or used as given (ectopic beats and excluded spans too). Gaps always break the series.",
        choices={"exclude": "Exclude", "linear": "Linear", "spline": "Spline", "none": "None"})
    longest_replaced_run: int = setting(
        4, INTERVALS, "Longest replaced run", "Linear and spline correction leave longer runs out.",
        unit="intervals", limits=(1, 20))
    shortest_nn_ms: float = setting(
        250.0, INTERVALS, "Shortest NN interval", "A shorter interval is not normal.", unit="ms", limits=(20, 2000))
    longest_nn_ms: float = setting(
        3000.0, INTERVALS, "Longest NN interval", "A longer interval is not normal.", unit="ms", limits=(100, 10000))
    heart_speed: float = setting(
        1.0, INTERVALS, "Heart speed",
        "How many times faster than a human's the heart is, for finding and labelling beats.",
        unit="×", limits=(0.5, 12))
    last_s: float = setting(
        0.0, INTERVALS, "Analyse only the last", "Use only the end of the analysis span; 0 uses all of it.",
        unit="s", limits=(0, 86400))
    warn_above_pct: float = setting(
        5.0, INTERVALS, "Warn above", "Results carry a warning when more intervals were left out or replaced.",
        unit="%", limits=(0, 100))
    suspect_below_pct: float = setting(
        90.0, INTERVALS, "Suspect below", "An automatic label that is less sure than this joins the queue of suspects.",
        unit="%", limits=(50, 100))
    detrend: bool = setting(
        False, INTERVALS, "Detrend", "Remove slow trends by smoothness priors before the analysis. It lowers SDNN.")
    detrend_lambda: float = setting(
        500.0, INTERVALS, "Detrending lambda", "Smoothness of the trend on the 4 Hz series; 500 cuts near 0.035 Hz.",
        limits=(1, 100000))

    nn50_threshold_ms: float = setting(
        50.0, TIME, "NN50 threshold", "Successive differences beyond this count towards NN50.",
        unit="ms", limits=(1, 500))
    histogram_bin_ms: float = setting(
        1000 / 128, TIME, "Histogram bin", "Bin width for the triangular index and TINN.", unit="ms", limits=(1, 100))
    segment_s: float = setting(
        300.0, TIME, "Segment length", "Segments for SDANN and the SDNN index.", unit="s", limits=(10, 3600))
    anchor_limit_pct: float = setting(
        5.0, TIME, "Largest anchor change",
        "Deceleration and acceleration capacity ignore changes of the interval above this.", unit="%", limits=(1, 100))

    neutral_tolerance_ms: float = setting(
        0.0, ASYMMETRY, "Neutral tolerance",
        "Intervals this close count as equal in the clouds and the asymmetry and irreversibility indices.",
        unit="ms", limits=(0, 100))
    symmetric_range_pct: float = setting(
        1.0, ASYMMETRY, "Symmetric range", "GIp within this distance of 50 is called symmetric.",
        unit="%", limits=(0, 25))

    short_length: int = setting(
        300, IRREVERSIBILITY, "Short series", "The indices are also given for this many first intervals of the span.",
        unit="intervals", limits=(10, 100000))
    medium_length: int = setting(
        600, IRREVERSIBILITY, "Medium series", "The second such length.", unit="intervals", limits=(10, 100000))
    long_length: int = setting(
        1000, IRREVERSIBILITY, "Long series", "The third such length.", unit="intervals", limits=(10, 100000))
    largest_lag: int = setting(
        20, IRREVERSIBILITY, "Largest lag", "The multiscale curve runs from lag 1 to this.", unit="beats",
        limits=(2, 100))
    sliding_length: int = setting(
        300, IRREVERSIBILITY, "Sliding window", "Length of the window for the course over time.",
        unit="intervals", limits=(20, 10000))
    surrogate_count: int = setting(
        250, IRREVERSIBILITY, "Surrogates", "Number of IAAFT surrogate series in the significance test.",
        limits=(20, 2000))
    surrogate_range_pct: float = setting(
        95.0, IRREVERSIBILITY, "Surrogate range", "The central share of the surrogates that an index must leave.",
        unit="%", limits=(50, 99.9))
    surrogate_seed: int = setting(
        0, IRREVERSIBILITY, "Random seed", "The same seed gives the same surrogates.", limits=(0, 999999))
    surrogate_most_intervals: int = setting(
        5000, IRREVERSIBILITY, "Test up to", "A longer series is not tested: it is slow, and hardly stationary.",
        unit="intervals", limits=(100, 200000))

    vlf_low_hz: float = setting(0.0, BANDS, "VLF from", "Lower edge of VLF.", unit="Hz", limits=(0, 5))
    lf_low_hz: float = setting(0.04, BANDS, "LF from", "Edge between VLF and LF.", unit="Hz", limits=(0.001, 5))
    hf_low_hz: float = setting(0.15, BANDS, "HF from", "Edge between LF and HF.", unit="Hz", limits=(0.01, 5))
    hf_high_hz: float = setting(0.4, BANDS, "HF to", "Upper edge of HF.", unit="Hz", limits=(0.05, 5))
    hf_needs_s: float = setting(
        60.0, BANDS, "HF needs", "Shortest stretch that gives HF power.", unit="s", limits=(5, 3600))
    lf_needs_s: float = setting(
        120.0, BANDS, "LF needs", "Shortest stretch that gives LF power.", unit="s", limits=(5, 3600))
    vlf_needs_s: float = setting(
        270.0, BANDS, "VLF needs", "Shortest stretch that gives VLF power.", unit="s", limits=(5, 3600))

    spectrum: Literal["welch", "lomb", "ar"] = setting(
        "welch", SPECTRUM, "Spectral method", "How the spectrum of the intervals is estimated.",
        choices={"welch": "Welch", "lomb": "Lomb-Scargle", "ar": "Autoregressive"})
    resampling_hz: float = setting(
        4.0, SPECTRUM, "Resampling rate", "Rate of the even series for Welch, AR and heart timing.",
        unit="Hz", limits=(1, 20))
    spectrum_window_s: float = setting(
        300.0, SPECTRUM, "Window", "Length of each Hann window, if the span is as long.", unit="s", limits=(10, 3600))
    spectrum_overlap_pct: float = setting(
        50.0, SPECTRUM, "Overlap", "How far successive windows overlap.", unit="%", limits=(0, 90))
    longest_hole_s: float = setting(
        5.0, SPECTRUM, "Longest bridged hole", "A longer hole in the series ends a window, or a time-varying estimate.",
        unit="s", limits=(0, 30))
    ar_order: int = setting(16, SPECTRUM, "AR order", "Order of Burg's autoregressive model.", limits=(2, 64))
    spline_degree: int = setting(
        5, SPECTRUM, "Heart-timing spline degree", "Degree of the spline through the beat count.", limits=(5, 13))
    mean_rate_cutoff_hz: float = setting(
        0.03, SPECTRUM, "Mean-rate cut-off", "Slower changes of the heart rate count as its mean, not as m(t).",
        unit="Hz", limits=(0.005, 0.4))

    rls_order: int = setting(
        8, TIME_VARYING, "Model order", "Order of the recursive autoregressive model.", limits=(2, 20))
    rls_forgetting: float = setting(
        0.96, TIME_VARYING, "Forgetting factor",
        "Nearer to 1 is smoother, and lags more: by about 1 / (1 − factor) beats.",
        limits=(0.8, 0.999))
    rls_cutoff_hz: float = setting(
        0.035, TIME_VARYING, "Detrending cut-off", "Slower changes are removed before the model is fitted.",
        unit="Hz", limits=(0.005, 0.4))
    mean_window_s: float = setting(
        25.0, TIME_VARYING, "Mean RR window", "Length of the centred window for mean RR.", unit="s", limits=(2, 600))
    fourier_window_s: float = setting(
        60.0, TIME_VARYING, "Spectrogram window", "Length of the Fourier spectrogram's window.", unit="s",
        limits=(5, 600))

    entropy_dimension: int = setting(
        2, ENTROPY, "Template length m", "Intervals in each pattern that the entropies compare.", limits=(1, 5))
    entropy_tolerance_sd: float = setting(
        0.2, ENTROPY, "Tolerance r", "Patterns this close match.", unit="SD", limits=(0.05, 1))
    largest_scale: int = setting(
        20, ENTROPY, "Largest scale", "Multiscale entropy runs from scale 1 to this.", unit="beats", limits=(2, 40))
    dfa_short_from: int = setting(4, ENTROPY, "DFA α1 from", "Smallest box for α1.", unit="beats", limits=(3, 256))
    dfa_short_to: int = setting(12, ENTROPY, "DFA α1 to", "Largest box for α1.", unit="beats", limits=(3, 256))
    dfa_long_from: int = setting(13, ENTROPY, "DFA α2 from", "Smallest box for α2.", unit="beats", limits=(3, 256))
    dfa_long_to: int = setting(64, ENTROPY, "DFA α2 to", "Largest box for α2.", unit="beats", limits=(3, 256))

    d2_largest_dimension: int = setting(
        16, DIMENSION, "Largest embedding m", "Embedding dimensions run from 1 to this.", limits=(6, 24))
    d2_radius_step: float = setting(
        0.01, DIMENSION, "Radius step", "Step of the radius, as a share of the series' range.", limits=(0.002, 0.05))
    d2_largest_radius: float = setting(
        3.0, DIMENSION, "Largest radius", "End of the radii, on the same scale.", limits=(1, 5))
    d2_windowed_above: int = setting(
        5000, DIMENSION, "Use windows above", "A longer series gets the median over windows.",
        unit="intervals", limits=(200, 20000))
    d2_window_s: float = setting(300.0, DIMENSION, "Window", "Length of those windows.", unit="s", limits=(20, 3600))

    breath_s: float = setting(
        10.0, TESTS, "Length of a deep breath", "In and out, for the E:I ratio; 10 s is six breaths a minute.",
        unit="s", limits=(4, 20))

    time_varying: bool = setting(
        False, OUTPUT, "Time-varying curves", "Outputs include the beat-by-beat curves.")
    trends: bool = setting(False, OUTPUT, "Trends", "Outputs include the indices for each step of the trends.")
    trend_step: str = setting(
        "hour", OUTPUT, "Step of the trends", "The stretch of time that each entry of the trends covers.",
        choices={"hour": "By the hour", "5min": "By 5 minutes"})
    details: bool = setting(
        False, OUTPUT, "Details", "Outputs include the surrogate test, the table of lengths and the multiscale curves.")
    # fmt: on

    @property
    def lengths(self) -> tuple[int, int, int]:
        """The numbers of first intervals for which irreversibility is given too."""
        return self.short_length, self.medium_length, self.long_length

    def as_dict(self) -> dict[str, SettingValue]:
        return dict(vars(self))

    def changed(self, changes: Mapping[str, object]) -> "Settings":
        """These settings with some values changed. Raises `TachoscopeError` for a wrong key or value.

        Naming a preset starts again from that preset.
        """
        if "preset" not in changes:
            return self.with_values(changes)
        preset = PRESETS[str(PARAMETERS["preset"].accept("preset", changes["preset"]))]
        return Settings().with_values({**preset.settings, **changes})

    def with_values(self, changes: Mapping[str, object]) -> "Settings":
        """As `changed`, but a preset's name is only recorded: what is stored must not move when a preset does."""
        accepted: dict[str, SettingValue] = {key: _parameter(key).accept(key, given) for key, given in changes.items()}
        settings = replace(self, **accepted)  # type: ignore[arg-type]
        for lower, upper in _ORDERED:
            if getattr(settings, lower) >= getattr(settings, upper):
                raise TachoscopeError(
                    f"{PARAMETERS[lower].label} ({lower}) must be below {PARAMETERS[upper].label} ({upper})."
                )
        if 2 * settings.hf_high_hz > settings.resampling_hz:
            raise TachoscopeError("Resampling rate (resampling_hz) must be at least twice HF to (hf_high_hz).")
        return settings

    def differences_from(self, other: "Settings") -> dict[str, SettingValue]:
        return {key: value for key, value in self.as_dict().items() if value != getattr(other, key)}


PARAMETERS: dict[str, Parameter] = {field.name: field.metadata["parameter"] for field in fields(Settings)}
_ORDERED = [
    ("shortest_nn_ms", "longest_nn_ms"),
    *pairwise(["short_length", "medium_length", "long_length"]),
    *pairwise(["vlf_low_hz", "lf_low_hz", "hf_low_hz", "hf_high_hz"]),
    ("dfa_short_from", "dfa_short_to"),
    ("dfa_long_from", "dfa_long_to"),
]


def _parameter(key: str) -> Parameter:
    if key not in PARAMETERS:
        alike = difflib.get_close_matches(key, PARAMETERS, 1)
        hint = f"Did you mean {alike[0]}?" if alike else f"The settings are: {', '.join(PARAMETERS)}."
        raise TachoscopeError(f"There is no setting {key!r}. {hint}")
    return PARAMETERS[key]
