"""Turns measurements into labels, each with a confidence and a reason."""

import numpy as np

from tachoscope.beats.arrays import Array, Features
from tachoscope.beats.measuring import Measurements
from tachoscope.beats.neighbours import running_quantile_of, shifted
from tachoscope.beats.network import Network
from tachoscope.beats.reasons import Reason
from tachoscope.recording import Beats, Floats, Ints, Label, Origin

SURE_PCT = 90
"""A normal beat with less confidence is given the reason for doubting it."""
ORDINARY_LOG_ODDS = -4.0
ORDINARY_BEATS = 61
RULE_CONFIDENCES = {Reason.PACED: 0.98, Reason.EXTRA: 0.8, Reason.MISPLACED: 0.65, Reason.OFF_PEAK: 0.8}
"""The least that a rule's verdict gets. All but pacing, which marks thousands of beats alike, should be reviewed."""

EARLY_SHORTENING = -0.05
ODD_SURPRISE = 0.7
"""About twice as far from the template as the usual beats are."""
SAME_P_WAVE = 0.6


def label_beats(times_s: Floats, measured: Measurements, network: Network) -> Beats:
    """The confidence estimates the probability that the choice between N and any other label is right."""
    logits = network.logits(measured.features)
    log_odds = np.logaddexp.reduce(logits[:, 1:], axis=1) - logits[:, Label.N]
    # In a record unlike any in training, the network may doubt every beat. The ordinary ones define normal.
    typical = running_quantile_of(log_odds, measured.ordinary, ORDINARY_BEATS)
    log_odds -= np.maximum(typical - ORDINARY_LOG_ODDS, 0)
    not_normal = 0.5 + 0.5 * np.tanh(log_odds / 2)
    for reason, least in RULE_CONFIDENCES.items():
        not_normal = np.where(measured.unclear == reason, np.maximum(not_normal, least), not_normal)

    # Timing alone cannot tell where an ectopic beat arose.
    has_shapes = "qrs_surprise" in measured.features
    other_labels = 1 + logits[:, 1:].argmax(axis=1) if has_shapes else Label.S
    labels = np.select([measured.unclear > 0, not_normal > 0.5], [Label.Q, other_labels], Label.N)
    confidences_pct = np.rint(100 * np.maximum(not_normal, 1 - not_normal))
    reasons = np.where(measured.unclear > 0, measured.unclear, _reasons(labels, measured.features))
    reasons[(labels == Label.N) & (confidences_pct >= SURE_PCT)] = Reason.NONE
    return Beats.create(times_s, labels, Origin.AUTOMATIC, confidences_pct=confidences_pct, reasons=reasons)


def _reasons(labels: Ints, features: Features) -> Array:
    """What most speaks against each beat being normal. The first that applies is given."""
    no_surprise = np.zeros(len(labels))
    odd_qrs, odd_p = (features.get(name, no_surprise) > ODD_SURPRISE for name in ("qrs_surprise", "p_close_surprise"))
    # The T wave before an early beat reaches into the stretch too, but leaves the P wave's own shape to be seen.
    odd_p &= features.get("p_close_likeness", no_surprise) < SAME_P_WAVE
    early = (features["shortening"] < EARLY_SHORTENING) | (features["drop_in_variations"] < -0.5)
    atrial, ventricular = labels == Label.S, labels == Label.V
    in_run = atrial & (shifted(atrial, -1) | shifted(atrial, 1))
    causes = [
        (labels == Label.Q, Reason.UNLIKE_ANY),
        (ventricular & early, Reason.PREMATURE_ODD_SHAPE),
        (ventricular, Reason.ODD_SHAPE),
        (in_run, Reason.PREMATURE_RUN),
        (atrial & early & odd_p, Reason.PREMATURE_ODD_P_WAVE),
        (atrial & early, Reason.PREMATURE),
        (atrial & odd_p, Reason.ODD_P_WAVE),
        (atrial & odd_qrs, Reason.ODD_SHAPE),
        (atrial, Reason.UNSTEADY_RHYTHM),
        (early, Reason.SLIGHTLY_EARLY),
        (odd_qrs, Reason.SLIGHTLY_ODD_SHAPE),
        (odd_p, Reason.SLIGHTLY_ODD_P_WAVE),
    ]
    return np.select([applies for applies, _ in causes], [reason for _, reason in causes], Reason.UNSTEADY_RHYTHM)
