import numpy as np
import pytest

from tachoscope.recording import Label
from tachoscope.simulate.ipfm import ipfm_beats


def test_beats_fall_where_the_integral_gains_one():
    omega = 2 * np.pi * 0.1
    times_s = ipfm_beats(lambda t: 0.2 * np.sin(omega * t), 0.8, 60).times_s
    integral = (times_s + 0.2 * (1 - np.cos(omega * times_s)) / omega) / 0.8
    assert np.diff(integral) == pytest.approx(1, abs=1e-4)


def test_only_a_supraventricular_beat_resets_the_sinus_node():
    beats = ipfm_beats(np.zeros_like, 1.0, 10, {2: Label.V, 6: Label.S}, coupling=0.6)
    assert np.diff(beats.times_s)[:8] == pytest.approx([1, 0.6, 1.4, 1, 1, 0.6, 1, 1])
