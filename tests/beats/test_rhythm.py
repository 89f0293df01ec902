import subprocess
import sys

import numpy as np
import pytest

from support.drawn_ecg import sinus_times_s
from tachoscope.beats.automatic import label_by_timing
from tachoscope.beats.rhythm import rhythm_warnings
from tachoscope.recording import Beats, Label

NUMBERS = np.arange(300)
SCATTER = np.random.default_rng(0).normal(size=300)
FIBRILLATION_S = np.cumsum(0.7 * np.exp(0.2 * SCATTER))


@pytest.mark.parametrize("beats", [Beats.create(FIBRILLATION_S), label_by_timing(FIBRILLATION_S).beats])
def test_patternless_intervals_are_warned_of_with_or_without_labels(beats):
    (warning,) = rhythm_warnings(beats)
    assert "atrial fibrillation" in warning


@pytest.mark.parametrize(
    "beats", [Beats.create(np.cumsum(0.857 + 0.0005 * SCATTER)), Beats.create(sinus_times_s(240), Label.Q)]
)
def test_a_fixed_rate_or_paced_labels_are_warned_of(beats):
    (warning,) = rhythm_warnings(beats)
    assert "pacemaker" in warning


@pytest.mark.parametrize("beats_a_breath", [3.5, 4.3, 6, 10.5, 14])
def test_deep_breathing_is_not(beats_a_breath):
    intervals_s = 0.95 + 0.2 * np.sin(2 * np.pi * NUMBERS / beats_a_breath) + 0.015 * SCATTER
    assert rhythm_warnings(Beats.create(np.cumsum(intervals_s))) == []


def test_nor_is_sinus_rhythm_bigeminy_or_a_handful_of_beats():
    bigeminy = Beats.create(np.cumsum(np.resize([1.1, 0.5], 300) + 0.03 * SCATTER), np.resize([Label.N, Label.V], 300))
    for beats in (Beats.create(sinus_times_s(240)), bigeminy, Beats.create(FIBRILLATION_S[:20]), Beats.create([])):
        assert rhythm_warnings(beats) == []


def test_what_the_first_window_needs_does_not_load_scipy():
    code = "import sys, tachoscope.beats.rhythm, tachoscope.beats.reasons; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
