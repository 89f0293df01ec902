import numpy as np
import pytest

from tachoscope.model.trace import Trace, filtered_lead
from tachoscope.recording import Lead, Span


@pytest.mark.parametrize("window_s", [2, 30, 200, 3000])
def test_no_peak_vanishes_and_the_cost_follows_the_pixels(window_s):
    samples = np.zeros(1_500_000, dtype=np.float32)
    samples[[1001, 1203]] = 3, -2
    times_s, values = Trace(Lead("II", 500, samples)).outline(Span(1, 1 + window_s), 400)
    assert (values.max(), values.min()) == (3, -2)
    assert times_s[values.argmax()] == pytest.approx(1001 / 500, abs=window_s / 400)
    assert len(values) <= 8 * 400


def test_the_filter_removes_wander_and_hum_with_no_delay():
    times_s = np.arange(700 * 250) / 250
    wanted = np.sin(2 * np.pi * 8 * times_s)
    samples = wanted + 2 * np.sin(2 * np.pi * 0.05 * times_s) + np.sin(2 * np.pi * 50 * times_s)
    samples[:100] = np.nan
    filtered = filtered_lead(Lead("II", 250, samples.astype(np.float32))).samples
    assert np.isnan(filtered[:100]).all()
    assert np.abs(filtered - wanted)[2000:-2000].max() < 0.02
