"""The response to a manoeuvre (Mejía-Rodríguez): each time-varying index less its control mean, at five moments."""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.methods import run_time_varying
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage, baseline_of
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats, Span

RESPONSE_KEYS = ("mean_rr_ms", "rmssd_ms", "lf_ms2", "hf_ms2", "total_ms2", "lf_hf")
MOMENTS = {
    "start": "Start",
    "course": "Course",
    "end": "End",
    "early_recovery": "Early recovery",
    "late_recovery": "Late recovery",
}
_AVERAGED_S = 5.0
_INSET_S = 5.0
_EARLY_RECOVERY_S, _LATE_RECOVERY_S = 10.0, 50.0
_RECOVERY_S = 60.0
_RUN_IN_S = 60.0


@dataclass(frozen=True, eq=False)
class Response:
    control: Stage
    stimulus: Stage
    time_s: Floats
    joined: Bools
    changes: dict[str, Floats]
    moments_s: tuple[float, ...]
    at_moments: dict[str, list[Value]]


def run_response(analysis: Analysis, progress: Progress) -> Response | Unavailable:
    return response_of(analysis.state, progress)


def response_of(state: Snapshot, progress: Progress) -> Response | Unavailable:
    control = baseline_of(state.stages)
    stimulus = next((stage for stage in state.stages if stage.role == "stimulus"), None)
    if control is None or stimulus is None or control == stimulus:
        return Unavailable("Needs a baseline and a stimulus stage. Apply a protocol, or give two stages these roles.")
    shown = Span(min(control.start_s, stimulus.start_s), max(control.end_s, stimulus.end_s + _RECOVERY_S))
    # Beats around the test, where there are any, settle the model and the trend before it starts.
    context = Span(shown.start_s - _RUN_IN_S, shown.end_s + _RUN_IN_S)
    curves = run_time_varying(analyse(state.with_exact_span(context)), progress)
    if isinstance(curves, Unavailable):
        return curves
    time_s, moments_s = curves.time_s, _moments_s(stimulus)
    in_control = (time_s >= control.start_s) & (time_s <= control.end_s)
    if not np.isfinite(curves.total_ms2[in_control]).any():
        return Unavailable(f"The stage {control.name} has too few successive normal intervals to be a control.")
    changes = {key: getattr(curves, key) - _finite_mean(getattr(curves, key)[in_control]) for key in RESPONSE_KEYS}
    at_moments = {key: [_around(time_s, changes[key], moment_s) for moment_s in moments_s] for key in RESPONSE_KEYS}
    first, stop = np.searchsorted(time_s, [shown.start_s, shown.end_s])
    drawn = {key: values[first:stop] for key, values in changes.items()}
    joined = curves.joined[first : max(stop - 1, first)]
    return Response(control, stimulus, time_s[first:stop], joined, drawn, moments_s, at_moments)


def _moments_s(stimulus: Span) -> tuple[float, ...]:
    start_s, end_s = stimulus.start_s, stimulus.end_s
    inset_s = min(_INSET_S, stimulus.duration_s / 2)
    during_s = start_s + inset_s, (start_s + end_s) / 2, end_s - inset_s
    return *during_s, end_s + _EARLY_RECOVERY_S, end_s + _LATE_RECOVERY_S


def _finite_mean(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if len(finite) else np.nan


def _around(time_s: Floats, values: Floats, moment_s: float) -> Value:
    mean = _finite_mean(values[np.abs(time_s - moment_s) <= _AVERAGED_S / 2])
    if np.isnan(mean):
        return Unavailable(f"No normal beat with an estimate lies within {_AVERAGED_S / 2:g} s of this moment.")
    return mean
