"""What the irreversibility and complexity methods all promise, whatever the series."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tachoscope.hrv.correlation_dimension import DimensionParameters, correlation_dimension
from tachoscope.hrv.dfa import DfaParameters, dfa
from tachoscope.hrv.entropy import EntropyParameters, entropy, multiscale_entropy
from tachoscope.hrv.irreversibility_profile import ProfileParameters, irreversibility_profile
from tachoscope.hrv.series import Series
from tachoscope.hrv.surrogates import SurrogateParameters, surrogate_test
from tachoscope.hrv.value import Unavailable
from tachoscope.progress import Cancelled

DEFAULTS = (EntropyParameters(), DfaParameters(), DimensionParameters())
SHAPES = {
    "noise": lambda generator, n: generator.normal(800, 40, n),
    "two values": lambda generator, n: generator.choice([800.0, 807.8125], n),
    "bigeminy": lambda _, n: 600.0 + 400 * (np.arange(n) % 2),
    "ramp": lambda _, n: 600.0 + np.arange(n),
    "step": lambda _, n: 800.0 + 100 * (np.arange(n) > n / 2),
    "spike": lambda _, n: 800.0 + 2000 * (np.arange(n) == n // 2),
    "sine": lambda _, n: 800 + 40 * np.sin(np.arange(n)),
}


def every_index(series, entropy_parameters, dfa_parameters, dimension_parameters):
    fluctuation = dfa(series, dfa_parameters)
    dimension = correlation_dimension(series, dimension_parameters)
    profile = irreversibility_profile(series, ProfileParameters(lengths=(100,), window_intervals=280))
    values = [
        *vars(entropy(series, entropy_parameters)).values(),
        *multiscale_entropy(series, entropy_parameters),
        *vars(profile.by_length[100]).values(),
        fluctuation.dfa_alpha1,
        fluctuation.dfa_alpha2,
        dimension.d2,
        dimension.d2_max,
    ]
    for index in surrogate_test(series, SurrogateParameters(count=20)).values():
        values += [index] if isinstance(index, Unavailable) else [index.value, index.low, index.high]
    return values


@pytest.mark.parametrize("rr_ms", [[], [800], [800, 810], [800] * 400, np.diff(np.arange(6000) * 290 / 360) * 1000])
def test_very_short_and_constant_series_give_reasons(rr_ms):
    assert all(isinstance(value, Unavailable) for value in every_index(Series.unbroken(rr_ms), *DEFAULTS))


def test_with_no_two_successive_intervals_only_dfa_remains():
    series = Series.unbroken(np.random.default_rng(0).normal(800, 40, 800))[np.arange(0, 800, 2)]
    fluctuation = dfa(series, DfaParameters())
    numbers = [value for value in every_index(series, *DEFAULTS) if isinstance(value, float)]
    assert numbers == [fluctuation.dfa_alpha1, fluctuation.dfa_alpha2]


@settings(max_examples=50, deadline=None, derandomize=True)
@given(
    shape=st.sampled_from(list(SHAPES)),
    count=st.sampled_from([3, 12, 50, 100, 130, 300]),
    hole_share=st.sampled_from([0, 0.02, 0.2, 0.6]),
    seed=st.integers(0, 1000),
    parameters=st.tuples(
        st.builds(EntropyParameters, st.integers(1, 5), st.floats(0.05, 1), st.integers(1, 40)),
        st.builds(DfaParameters, st.just((3, 4)) | st.just((4, 16)), st.just((5, 20)) | st.just((16, 256))),
        st.builds(
            DimensionParameters,
            st.integers(6, 24),
            st.floats(0.002, 0.05),
            st.floats(0.1, 3),
            st.sampled_from([99, 5000]),
        ),
    ),
)
def test_every_index_is_a_finite_float_or_a_reason(shape, count, hole_share, seed, parameters):
    generator = np.random.default_rng(seed)
    series = Series.unbroken(SHAPES[shape](generator, count))[np.flatnonzero(generator.random(count) >= hole_share)]
    for value in every_index(series, *parameters):
        assert isinstance(value, Unavailable) or (type(value) is float and math.isfinite(value))


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        (entropy, EntropyParameters()),
        (multiscale_entropy, EntropyParameters()),
        (correlation_dimension, DimensionParameters()),
        (correlation_dimension, DimensionParameters(windowed_above=1000)),
        (surrogate_test, SurrogateParameters(count=40)),
        (irreversibility_profile, ProfileParameters()),
    ],
)
def test_progress_rises_and_can_cancel(method, parameters):
    shares = []

    def cancel_past_a_third(share):
        shares.append(share)
        if share > 1 / 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        method(Series.unbroken(np.random.default_rng(1).normal(800, 40, 2500)), parameters, cancel_past_a_third)
    assert shares[0] == 0
    assert np.all(np.diff(shares) >= -1e-12)
