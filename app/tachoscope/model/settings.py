"""Every parameter of the analysis. The keys are public: they appear in `--set`, JSON and review files."""

import difflib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace

from tachoscope.errors import TachoscopeError
from tachoscope.hrv.intervals import Correction
from tachoscope.model.parameter import Parameter, SettingValue, setting

INTERVALS = "Intervals"
TIME = "Time domain"
ASYMMETRY = "Asymmetry"


# fmt: off
@dataclass(frozen=True)
class Settings:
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
    warn_above_pct: float = setting(
        5.0, INTERVALS, "Warn above", "Results carry a warning when more intervals were left out or replaced.",
        unit="%", limits=(0, 100))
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
    # fmt: on

    def as_dict(self) -> dict[str, SettingValue]:
        return asdict(self)

    def changed(self, changes: Mapping[str, object]) -> "Settings":
        """These settings with some values changed. Raises `TachoscopeError` for a wrong key or value."""
        accepted: dict[str, SettingValue] = {key: _parameter(key).accept(key, given) for key, given in changes.items()}
        settings = replace(self, **accepted)  # type: ignore[arg-type]
        for lower, upper in _ORDERED:
            if getattr(settings, lower) >= getattr(settings, upper):
                raise TachoscopeError(
                    f"{PARAMETERS[lower].label} ({lower}) must be below {PARAMETERS[upper].label} ({upper})."
                )
        return settings

    def differences_from(self, other: "Settings") -> dict[str, SettingValue]:
        return {key: value for key, value in self.as_dict().items() if value != getattr(other, key)}


PARAMETERS: dict[str, Parameter] = {field.name: field.metadata["parameter"] for field in fields(Settings)}
_ORDERED = [("shortest_nn_ms", "longest_nn_ms")]


def _parameter(key: str) -> Parameter:
    if key not in PARAMETERS:
        alike = difflib.get_close_matches(key, PARAMETERS, 1)
        hint = f"Did you mean {alike[0]}?" if alike else f"The settings are: {', '.join(PARAMETERS)}."
        raise TachoscopeError(f"There is no setting {key!r}. {hint}")
    return PARAMETERS[key]
