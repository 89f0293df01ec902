import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.files import snapshot_of
from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.series import Series
from tachoscope.hrv.time_domain import TimeDomainParameters, time_domain
from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import analyse


def indices(rr_ms):
    return time_domain(Series.unbroken(rr_ms), TimeDomainParameters())


def test_a_series_worked_by_hand():
    result = indices([800, 860, 810, 730])  # differences 60, −50, −80; their mean is −70/3
    assert result.mean_rr_ms == 800
    assert result.mean_hr_bpm == 75
    assert result.sdnn_ms == pytest.approx(math.sqrt((60**2 + 10**2 + 70**2) / 3))
    assert result.mdrr_ms == 35
    assert result.rmssd_ms == pytest.approx(math.sqrt(12500 / 3))
    assert result.sdsd_ms == pytest.approx(statistics.stdev([60, -50, -80]))
    assert result.dmdrr_ms == pytest.approx((250 + 80 + 170) / 9)
    assert result.nn50 == 2
    assert result.pnn50_pct == pytest.approx(200 / 3)
    assert result.nn50_per_min == pytest.approx(2 / (3.2 / 60))


def test_exactly_50_ms_on_a_sample_grid_is_not_nn50():
    assert analyse(snapshot_of(np.tile([288, 306], 500) * 1000 / 360)).values["nn50"] == 0


def test_a_triangular_histogram_gives_its_own_base():
    bin_ms = 1000 / 128
    rr_ms = np.repeat(np.arange(100, 107), [2, 4, 6, 8, 6, 4, 2]) * bin_ms
    assert indices(rr_ms).triangular_index == 32 / 8
    assert indices(rr_ms).tinn_ms == 8 * bin_ms


def test_five_minute_segments():
    rr_ms = np.concatenate([np.tile([mean - 10, mean + 10], 150_000 // mean) for mean in (600, 750, 1000)])
    assert indices(rr_ms).sdann_ms == pytest.approx(statistics.stdev([600, 750, 1000]))
    assert indices(rr_ms).sdnn_index_ms == pytest.approx(10, abs=0.02)
    assert "3 segments" in indices(rr_ms[:-100]).sdann_ms.reason


def test_deceleration_and_acceleration_capacity():
    # Anchors: 820 lengthens, 815 shortens, and 900 lengthens by more than 5 %.
    result = indices([800, 810, 820, 815, 900, 900])
    assert result.dc_ms == pytest.approx((820 + 815 - 810 - 800) / 4)
    assert result.ac_ms == pytest.approx((815 + 900 - 820 - 810) / 4)


@given(
    st.lists(st.sampled_from([100, 800, 800, 810, 2000, 9000]), min_size=1, max_size=30),
    st.text("NNNVS", max_size=2),
    st.sampled_from(["exclude", "linear", "spline", "none"]),
    st.booleans(),
)
def test_an_index_is_a_finite_number_or_a_reason(rr_ms, labels, correction, detrend):
    values = analyse(snapshot_of(rr_ms, labels, correction=correction, detrend=detrend)).values
    assert set(values) <= set(INDICES)
    for value in values.values():
        assert value.reason if isinstance(value, Unavailable) else math.isfinite(value)
