"""The rules that turn measurements into labels, each with a confidence and a reason."""

from dataclasses import replace

import numpy as np

from tachoscope.beats.reasons import Reason
from tachoscope.beats.shape_features import ShapeFeatures
from tachoscope.beats.timing_rule import TimingVerdict, judge_timing
from tachoscope.recording import Beats, Bools, Floats, Label, Origin

ODD_DISTANCE = 0.4
"""In a clean signal, a QRS this far from the usual one, as a share of its size, has another shape."""
ODD_SCATTERS = 2.4
"""In noise, it must also lie this many times as far as the usual beats do."""
WIDE = 1.2
DOUBT = 0.75
"""A normal beat that comes this close to a limit is given the reason for doubting it."""


def label_from_timing(times_s: Floats, verdict: TimingVerdict) -> Beats:
    # Without a shape to show a ventricular beat that is hardly early, its compensating pause must do.
    verdict = replace(verdict, earliness=np.maximum(verdict.earliness, verdict.compensation))
    return _decide(times_s, verdict, np.zeros(len(times_s)), np.zeros(len(times_s), bool))


def label_from_ecg(times_s: Floats, broken: Bools, shapes: ShapeFeatures) -> Beats:
    """`broken` marks the intervals across a gap."""
    oddness = shapes.distances / np.hypot(ODD_DISTANCE, ODD_SCATTERS * shapes.scatter)
    # A beat that has only grown or shrunk, as with a deep breath, is less odd than its distance says.
    oddness *= np.sqrt(np.clip(10 * (1 - shapes.correlations), 0.25, 1))
    verdict = judge_timing(times_s, broken, oddness <= 1)
    # An early beat is ectopic already, and less of a difference makes it ventricular.
    oddness /= 1 - 0.4 * np.clip(verdict.earliness, 0, 1) ** 2
    return _decide(times_s, verdict, oddness, shapes.recurring | (shapes.widths > WIDE))


def _decide(times_s: Floats, verdict: TimingVerdict, oddness: Floats, like_a_beat: Bools) -> Beats:
    """`oddness` is 1 at the limit of the usual shape. The first rule that applies wins."""
    odd, early = oddness > 1, verdict.earliness > 1
    rules = [
        (odd & (early | verdict.in_run), Label.V, Reason.PREMATURE_ODD_SHAPE, oddness),
        (odd & like_a_beat, Label.V, Reason.ODD_SHAPE, oddness),
        (verdict.extra, Label.Q, Reason.EXTRA, 1.3),
        (odd, Label.Q, Reason.UNLIKE_ANY, 1.15),
        (verdict.misplaced, Label.Q, Reason.MISPLACED, 1.15),
        (early, Label.S, Reason.PREMATURE, verdict.earliness),
        (verdict.in_run, Label.S, Reason.PREMATURE_RUN, 1.3),
        (verdict.earliness > np.maximum(oddness, DOUBT), Label.N, Reason.SLIGHTLY_EARLY, verdict.earliness),
        (oddness > DOUBT, Label.N, Reason.SLIGHTLY_ODD_SHAPE, oddness),
    ]
    conditions, labels, reasons, measures = (list(column) for column in zip(*rules, strict=True))
    measure = np.select(conditions, measures, np.maximum(oddness, verdict.earliness))
    # 50 at the limit, and about 97 at half or twice the limit.
    confidences_pct = np.rint(100 / (1 + np.exp(-5 * np.abs(np.log(np.maximum(measure, 0.01))))))
    return Beats.create(
        times_s,
        labels=np.select(conditions, labels, Label.N),
        origins=Origin.AUTOMATIC,
        confidences_pct=confidences_pct,
        reasons=np.select(conditions, reasons, Reason.NONE),
    )
