from dataclasses import replace

import numpy as np
import pytest
import wfdb

from tachoscope.model import beat_edits, span_edits
from tachoscope.model.opening import open_review
from tachoscope.model.review import Review
from tachoscope.model.stages import Stage
from tachoscope.recording import Label, Span

RATE_HZ = 250
SPECIAL_BEATS = {20: "L", 60: "V", 61: "R", 120: "A", 200: "F", 250: "V"}


@pytest.fixture(scope="session")
def record(tmp_path_factory):
    """Five minutes of spikes, annotated by the wfdb package: the header, each beat's sample, and its symbol."""
    folder, random = tmp_path_factory.mktemp("record"), np.random.default_rng(3)
    steps = 200 + 10 * np.sin(np.arange(370) * 1.3) + random.normal(0, 3, 370)
    samples = np.cumsum(np.round(steps)).astype(int)
    symbols = [SPECIAL_BEATS.get(at, "N") for at in range(len(samples))]
    signal = np.zeros(300 * RATE_HZ)
    signal[samples] = 1
    signal = np.convolve(signal, np.hanning(11), "same")[:, None]
    wfdb.wrsamp("smith", RATE_HZ, ["mV"], ["II"], signal, fmt=["16"], write_dir=str(folder))
    wfdb.wrann("smith", "atr", samples, symbols, write_dir=str(folder))
    return folder / "smith.hea", samples, symbols


@pytest.fixture(scope="session")
def edited(record):
    """Two beats relabelled, one deleted, one confirmed and 4 s excluded; and two stages with awkward names."""
    review = open_review(record[0])
    review.apply(beat_edits.label_beats(review.state, [61, 300], Label.S))
    review.apply(beat_edits.label_beats(review.state, [60], Label.V))
    review.apply(beat_edits.delete_beats(review.state, [330]))
    review.apply(span_edits.exclude_spans(review.state, [Span(130, 134)]))
    stages = (Stage(0, 100, "=1+1", role="baseline"), Stage(100, 200, "Στάση <b> $x^2$", "orange", "stimulus"))
    settings = review.state.settings.changed({"surrogate_count": 20})
    return Review(replace(review.state, stages=stages, settings=settings), review.source, review.done)
