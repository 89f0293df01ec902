"""Chooses and weighs the beats of an example that a network is trained on."""

from dataclasses import dataclass

import numpy as np
from tests.validation.score_beats import pair_up

from tachoscope.beats.arrays import Array
from tachoscope.recording import Bools, Floats, Label, overlapping
from training.examples import ALTERED, BEAT_TIMES, SECOND_LEAD, Example

DATABASE_WEIGHTS = {"nstdb": 0.3, "nsr2db": 0.15, "chf2db": 0.1}
"""The noise stress records repeat two ECGs, and one day-long series has as many beats as all of `mitdb`."""
INPUT_WEIGHTS = {SECOND_LEAD: 0.6, ALTERED: 0.6}
NO_SINUS_WEIGHT = 0.3
EASY_SHARE = 0.07
"""Of the plainly normal beats only this share is taken, and each counts for those left out."""
MOST_OF_A_LABEL = 150
"""Where a record has more ectopic beats of one label, they are thinned out too."""


@dataclass(frozen=True, eq=False)
class TrainingSet:
    rows: Array
    """As (beat, feature)."""
    answers: Bools
    """The labels that count as right, as (beat, label)."""
    weights: Floats


def training_set_of(example: Example, random: np.random.Generator) -> TrainingSet:
    times_s, reference, features = example.times_s, example.reference, example.measured.features
    true, found = pair_up(reference.times_s, times_s)
    labels = np.full(len(times_s), Label.Q)  # a detection that is no beat
    labels[found] = reference.labels[true]
    usable = ~overlapping(times_s, times_s, [*reference.unscored, *example.exclusions])
    usable[found[reference.labels[true] == Label.Q]] = False  # pacing is left to its rule
    if example.given == BEAT_TIMES:
        usable &= example.measured.unclear == 0

    answers = labels[:, None] == np.arange(len(Label))
    no_sinus = overlapping(times_s, times_s, reference.without_sinus_beats)
    # An early beat in atrial fibrillation is called N, which must not teach that early beats are normal.
    answers[no_sinus & (labels <= Label.S), : Label.S + 1] = True

    record_weight = DATABASE_WEIGHTS.get(example.database, 1) * INPUT_WEIGHTS.get(example.given, 1)
    weights = np.where(no_sinus, NO_SINUS_WEIGHT, 1) * record_weight

    easy = (labels == Label.N) & (features["earliness"] < 0.3) & (features.get("qrs_surprise", 0) < 0.7)
    easy &= np.abs(features["rebound_in_variations"]) < 1.5
    common = np.sqrt(np.minimum(MOST_OF_A_LABEL / np.bincount(labels)[labels], 1))
    chances = np.select([easy, labels > Label.N], [EASY_SHARE, common], 1)
    chances *= np.where(no_sinus, NO_SINUS_WEIGHT, 1) * np.sqrt(DATABASE_WEIGHTS.get(example.database, 1))
    taken = usable & (random.random(len(times_s)) < chances)
    rows = np.array([values[taken] for values in features.values()], np.float32).T
    return TrainingSet(rows, answers[taken], (weights / chances)[taken])
