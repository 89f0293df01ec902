import numpy as np

from tachoscope.recording import Label
from tachoscope.simulate.example import example_recording


def test_the_example_has_its_r_peaks_at_its_beats():
    recording = example_recording()
    lead, beats = recording.leads[0], recording.beats
    assert recording.simulated
    assert set(beats.labels) == {Label.N, Label.S, Label.V}
    centres = np.round(beats.times_s * lead.rate_hz).astype(int)
    offsets = lead.samples[centres[:, None] + np.arange(-40, 41)].argmax(axis=1) - 40
    assert np.abs(offsets).max() <= 2
