"""Beats from an annotation file, joined to their recording."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tachoscope.formats import limits
from tachoscope.recording import Beats, Floats, Label, Origin, Recording
from tachoscope.wording import counted

_SYMBOLS = {Label.N: "NLRBej", Label.S: "AaJSn", Label.V: "VEFr", Label.Q: "/fQ?"}
LABEL_OF_SYMBOL = {symbol: label for label, symbols in _SYMBOLS.items() for symbol in symbols}
BEAT_SYMBOLS = tuple(LABEL_OF_SYMBOL)
DETECTED_INSTEAD = "The beats were detected from the signal instead."


def beats_of_marks(times_s: Floats, symbols: NDArray[np.str_]) -> Beats:
    """The marks whose WFDB symbol stands for a beat. One beat may be marked once for each lead."""
    labels = np.full(len(symbols), -1)
    for label, its_symbols in _SYMBOLS.items():
        labels[np.isin(symbols, list(its_symbols))] = label
    is_beat = (labels >= 0) & (times_s >= 0)
    limits.check_size(beat_count=int(is_beat.sum()))
    beat_times_s, first = np.unique(times_s[is_beat], return_index=True)
    return Beats.create(beat_times_s, labels[is_beat][first], Origin.FILE, symbols[is_beat][first])


def with_beats(recording: Recording, beats: Beats, labelled: bool) -> Recording:
    """There must be at least one beat. Without leads, the recording ends with its last beat or marker."""
    if not recording.leads:
        end_s = max([float(beats.times_s[-1]), *(marker.time_s for marker in recording.markers)])
        recording = replace(recording, duration_s=end_s)
    within = beats[beats.inside(recording.extent)]
    if outside_count := len(beats) - len(within):
        recording = recording.with_warning(f"Dropped {counted(outside_count, 'annotated beat')} outside the signal.")
    return replace(recording, beats=within, beats_are_labelled=labelled) if len(within) else recording
