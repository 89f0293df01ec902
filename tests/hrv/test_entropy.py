import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from tachoscope.hrv.entropy import EntropyParameters, entropy, multiscale_entropy
from tachoscope.hrv.series import Series
from tachoscope.hrv.template_matching import count_matches
from tachoscope.hrv.value import Unavailable


def match_counts(runs, length, radius, spare=0):
    """Every template against every other. `spare` more values must follow a template in its run."""
    templates = np.array([run[i : i + length] for run in runs for i in range(len(run) - length - spare + 1)])
    return np.count_nonzero(cdist(templates, templates, "chebyshev") <= radius, axis=1)


def sampen_by_definition(runs, m, radius):
    return math.log((match_counts(runs, m, radius, spare=1) - 1).sum() / (match_counts(runs, m + 1, radius) - 1).sum())


def apen_by_definition(runs, m, radius):
    short, long = match_counts(runs, m, radius), match_counts(runs, m + 1, radius)
    return np.log(short / len(short)).mean() - np.log(long / len(long)).mean()


def series_of(runs):
    values = np.concatenate([np.append(run, 0.0) for run in runs])
    return Series.unbroken(values)[np.flatnonzero(values)]


@pytest.mark.parametrize(("m", "tolerance_sd"), [(1, 0.05), (2, 0.2), (3, 0.5), (5, 1.0)])
@pytest.mark.parametrize("step_ms", [1e-9, 1000 / 128])
def test_entropies_equal_their_definitions_on_a_series_with_holes(m, tolerance_sd, step_ms):
    generator = np.random.default_rng(m)
    values = np.round(generator.normal(800, 40, 1300) / step_ms) * step_ms
    runs = np.split(values, [1, 3, 6, 200, 204, 750, 1298])
    radius = tolerance_sd * values.std(ddof=1)
    result = entropy(series_of(runs), EntropyParameters(m, tolerance_sd))
    assert result.sampen == pytest.approx(sampen_by_definition(runs, m, radius), rel=1e-12)
    assert result.apen == pytest.approx(apen_by_definition(runs, m, radius), rel=1e-12)


@pytest.mark.parametrize(("step", "radius"), [(1.0, 3.0), (0.1, 0.3), (1000 / 360, 2000 / 360), (1.0, 39.0)])
def test_distances_at_the_radius_are_judged_as_the_definition_judges_them(step, radius):
    values = np.random.default_rng(1).integers(0, 40, 2600) * step
    starts = np.arange(len(values) - 2)
    matches = count_matches(values, starts, starts < starts[-1], 3, radius)
    assert np.array_equal(matches.short, match_counts([values], 3, radius))
    assert np.array_equal(matches.long[:-1], match_counts([values], 4, radius))


def test_coarse_graining_starts_afresh_after_a_hole_and_keeps_the_tolerance():
    values = np.random.default_rng(2).normal(800, 40, 900)
    runs = np.split(values, [100, 102, 503])
    means = [run[: len(run) // 3 * 3].reshape(-1, 3).mean(axis=1) for run in runs]
    curve = multiscale_entropy(series_of(runs), EntropyParameters(largest_scale=3))
    radius = 0.2 * values.std(ddof=1)
    assert curve[0] == pytest.approx(sampen_by_definition(runs, 2, radius))
    assert curve[2] == pytest.approx(sampen_by_definition(means, 2, radius))


def test_multiscale_entropy_of_white_noise_falls_as_theory_says():
    series = Series.unbroken(np.random.default_rng(3).normal(800, 40, 30_000))
    # Two means of `scale` values differ with variance 2 / scale; SampEn is −ln of their chance to lie within r.
    theory = [-math.log(math.erf(0.2 * math.sqrt(scale) / 2)) for scale in range(1, 21)]
    assert multiscale_entropy(series, EntropyParameters()) == pytest.approx(theory, abs=0.07)


def test_scales_with_too_few_points_say_so():
    curve = multiscale_entropy(Series.unbroken(np.random.default_rng(4).normal(800, 40, 350)), EntropyParameters())
    assert len(curve) == 20
    assert isinstance(curve[3], float)
    assert "the span has 15" in curve[19].reason


def test_without_a_match_there_is_no_sample_entropy_but_an_approximate_one():
    result = entropy(Series.unbroken(600 + 20 * np.arange(20)), EntropyParameters(tolerance_sd=0.05))
    assert isinstance(result.sampen, Unavailable)
    assert result.apen == pytest.approx(math.log(18 / 19))
