"""The methods paragraph of a paper, written from what a review holds."""

import numpy as np

from tachoscope.hrv.intervals import Fate
from tachoscope.model.analysis import intervals_in
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Origin
from tachoscope.report.corrections import corrections_in
from tachoscope.version import __version__
from tachoscope.wording import counted, format_time

_OPENING = f"Heart rate variability was analysed with Tachoscope {__version__}."


def methods_paragraph(state: Snapshot) -> str:
    sentences = [
        *(["The data were simulated."] if state.recording.simulated else []),
        _OPENING,
        _source(state),
        *_beat_origins(state),
        *_interval_rules(state.settings),
        _interval_counts(state),
        *_index_methods(state.settings),
    ]
    if state.stages:
        stages = (f"{each.name} ({format_time(each.start_s)} to {format_time(each.end_s)})" for each in state.stages)
        sentences.append(f"The indices were also computed for each stage: {', '.join(stages)}.")
    return " ".join(sentences)


def settings_paragraph(settings: Settings) -> str:
    """The part that holds for every recording of a study."""
    return " ".join([_OPENING, *_interval_rules(settings), *_index_methods(settings)])


def _source(state: Snapshot) -> str:
    recording, span = state.recording, state.analysed_span
    what = {"ecg": "an ECG", "rr": "a series of RR intervals", "beats": "a series of beat times"}[recording.kind]
    rate = f", sampled at {recording.rate_hz:.6g} Hz" if recording.kind == "ecg" and recording.rate_hz else ""
    part = "all of it" if span == recording.extent else f"{format_time(span.start_s)} to {format_time(span.end_s)}"
    return f"The recording was {what} lasting {format_time(recording.duration_s)} (h:mm:ss){rate}; {part} was analysed."


def _beat_origins(state: Snapshot) -> list[str]:
    found = corrections_in(state)
    counts = found.by_origin
    fates = {
        Origin.FILE: "taken with {their} from the source file",
        Origin.AUTOMATIC: _automatic_work(state),
        Origin.MANUAL: "added, moved or relabelled by hand",
        Origin.CONFIRMED: "inspected and accepted unchanged",
    }
    parts = [
        ("all were " if 1 < count == sum(counts.values()) else f"{count:,} {'was' if count == 1 else 'were'} ")
        + fates[origin].format(their="its label" if count == 1 else "their labels")
        for origin, count in counts.items()
        if count
    ]
    sentences = [f"Of {counted(sum(counts.values()), 'beat')}, {_listed(parts)}."] if parts else []
    excluded = {"automatically": found.excluded_automatically_s, "by hand": found.excluded_by_hand_s}
    if marked := [f"{duration_s:,.1f} s {how}" for how, duration_s in excluded.items() if duration_s]:
        sentences.append(f"Stretches were marked for exclusion: {_listed(marked)}.")
    return sentences


def _automatic_work(state: Snapshot) -> str:
    recording = state.recording
    if recording.kind != "ecg":
        return "labelled automatically by timing"
    automatic_s = state.beats.times_s[state.beats.origins == Origin.AUTOMATIC]
    if recording.beats is not None and np.isin(automatic_s, recording.beats.times_s).all():
        return "taken from the source file and labelled automatically by shape and timing"
    # The detector places its marks between the samples. On the grid, they came with the file.
    samples = automatic_s * (recording.rate_hz or 1)
    if recording.beats is None and np.allclose(samples, np.round(samples), rtol=0, atol=1e-6):
        return "labelled automatically by shape and timing"
    return "detected and labelled automatically by shape and timing"


def _interval_rules(settings: Settings) -> list[str]:
    rule = (
        f"An interval was normal (NN) if it joined two normal beats, lasted {settings.shortest_nn_ms:g} to "
        f"{settings.longest_nn_ms:g} ms and touched no gap or excluded stretch."
    )
    if settings.correction == "none":
        correction = "No correction was made: the other intervals were used too, except across gaps."
    elif settings.correction == "exclude":
        correction = "The other intervals were left out, and no successive difference was taken across them."
    else:
        correction = (
            f"Runs of up to {counted(settings.longest_replaced_run, 'other interval')} were replaced by "
            f"{'linear' if settings.correction == 'linear' else 'cubic-spline'} interpolation; "
            "longer ones were left out."
        )
    detrending = (
        f"The series was detrended by smoothness priors (λ = {settings.detrend_lambda:g}, at 4 Hz)."
        if settings.detrend
        else "The series was not detrended."
    )
    last = f"At most the last {settings.last_s:g} s of a chosen span were used."
    return [*([last] if settings.last_s else []), rule, correction, detrending]


def _interval_counts(state: Snapshot) -> str:
    _, intervals = intervals_in(state, state.analysed_span)
    if not len(intervals):
        return "The span held no interval."
    shares = {"left out": int(np.sum(~intervals.is_used)), "replaced": int(np.sum(intervals.fates == Fate.REPLACED))}
    parts = [
        f"{count:,} ({100 * count / len(intervals):.1f} %) {'was' if count == 1 else 'were'} {fate}"
        for fate, count in shares.items()
        if count
    ]
    return f"Of {counted(len(intervals), 'interval')}, {_listed(parts) or 'none was left out or replaced'}."


def _index_methods(settings: Settings) -> list[str]:
    resampled = f"after cubic-spline resampling at {settings.resampling_hz:g} Hz"
    method = {
        "welch": f"Welch's method with Hann windows {resampled}",
        "ar": f"Burg's autoregressive method of order {settings.ar_order} {resampled}",
        "lomb": "the Lomb-Scargle periodogram of the uneven intervals",
    }[settings.spectrum]
    ties = f"intervals within {settings.neutral_tolerance_ms:g} ms" if settings.neutral_tolerance_ms else "exact ties"
    return [
        f"Time-domain indices followed the Task Force (1996), with an NN50 threshold of "
        f"{settings.nn50_threshold_ms:g} ms.",
        f"Spectra were estimated by {method}, in segments of up to {settings.spectrum_window_s:g} s with "
        f"{settings.spectrum_overlap_pct:g} % overlap; the bands were {settings.vlf_low_hz:g}–{settings.lf_low_hz:g} Hz"
        f" (VLF), {settings.lf_low_hz:g}–{settings.hf_low_hz:g} Hz (LF) and "
        f"{settings.hf_low_hz:g}–{settings.hf_high_hz:g} Hz (HF).",
        f"The heart-timing signal used a spline of degree {settings.spline_degree}, with changes below "
        f"{settings.mean_rate_cutoff_hz:g} Hz as the mean rate.",
        f"Time-varying indices came from a recursive autoregressive model of order {settings.rls_order} with a "
        f"forgetting factor of {settings.rls_forgetting:g}, fitted after removing changes below "
        f"{settings.rls_cutoff_hz:g} Hz.",
        f"Asymmetry (GIp) and irreversibility (Porta's P%, Guzik's G%, Costa's A, Ehlers' index) counted {ties} as "
        f"equal; where tested, they were compared with the central {settings.surrogate_range_pct:g} % of "
        f"{settings.surrogate_count} IAAFT surrogates.",
        f"Sample and approximate entropy used m = {settings.entropy_dimension} and "
        f"r = {settings.entropy_tolerance_sd:g} SD, detrended fluctuation analysis used boxes of "
        f"{settings.dfa_short_from}–{settings.dfa_short_to} (α1) and {settings.dfa_long_from}–{settings.dfa_long_to} "
        f"beats (α2), and the correlation dimension used embeddings up to m = {settings.d2_largest_dimension}.",
    ]


def _listed(parts: list[str]) -> str:
    return "".join(parts) if len(parts) < 2 else f"{', '.join(parts[:-1])}, and {parts[-1]}"
