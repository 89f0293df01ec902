import numpy as np
import pytest

from tachoscope.gui.plot.fitting import fitted_range_ms

BODY_MS = np.linspace(700, 900, 101)


def test_the_scale_reaches_an_ectopic_beat_but_not_towards_a_far_pause():
    assert fitted_range_ms(BODY_MS, np.array([500.0, 20_000.0])) == pytest.approx((500 - 28, 900 + 28))  # 7 % of 400


def test_a_single_interval_has_a_scale():
    assert fitted_range_ms(np.array([800.0]), np.empty(0)) == (790, 810)
