"""Against examples worked by hand."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

from tachoscope.study.statistics import compare, holm, lilliefors_distance, lilliefors_p, summarise
from tachoscope.study.trabi import trabi_value


def samples(**columns):
    return {name: dict(enumerate(values)) for name, values in columns.items()}


def test_wilcoxon():
    # Differences 1, 2, −3, 4, 5, 6: the falling ranks sum to 3, and 5 of the 64 sign patterns give that or less.
    [test] = compare(samples(a=[10] * 6, b=[11, 12, 7, 14, 15, 16]), paired=True)
    assert (test.test, test.n, test.statistic, test.p) == ("wilcoxon", 6, 3, 10 / 64)
    assert test.effect_size == pytest.approx((18 - 3) / 21)


def test_wilcoxon_stays_exact_with_ties_and_drops_zeros():
    differences = [0.1, 0.1, -0.1, 0.3, 0.3, 0.5, -0.7, 0.9, 0]
    ranks = [2, 2, 2, 4.5, 4.5, 6, 7, 8]
    as_extreme = sum(np.dot(signs, ranks) <= 9 for signs in product((0, 1), repeat=8))
    before = np.arange(9) * 0.7  # so that the ties survive only if rounding is allowed for
    [test] = compare(samples(a=before, b=before + differences), paired=True)
    assert (test.statistic, test.p) == (9, pytest.approx(2 * as_extreme / 256))


def test_friedman_then_pairs_with_holm():
    # Rank sums 5, 7 and 12: 12 / (4·3·4) · (25 + 49 + 144) − 3·4·4 = 6.5, with 2 degrees of freedom.
    overall, *pairs = compare(samples(a=[1, 1, 1, 2], b=[2, 2, 2, 1], c=[3, 4, 5, 6]), paired=True)
    assert (overall.test, overall.statistic, overall.p) == ("friedman", 6.5, pytest.approx(math.exp(-6.5 / 2)))
    assert overall.effect_size == 6.5 / 8
    assert [(pair.conditions, pair.p, pair.p_holm) for pair in pairs] == [
        (("a", "b"), 10 / 16, 10 / 16),
        (("a", "c"), 2 / 16, 6 / 16),
        (("b", "c"), 2 / 16, 6 / 16),
    ]


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_mann_whitney():
    # One pair is out of order; 2 of the 70 ways to split eight ranks are as extreme on that side.
    [test] = compare(samples(a=[1, 2, 3, 5], b=[4, 6, 7, 8]), paired=False)
    assert (test.test, test.n, test.statistic, test.p) == ("mann-whitney", 8, 1, pytest.approx(4 / 70))
    assert test.effect_size == 14 / 16


def test_kruskal_wallis():
    # Rank sums 6, 15 and 24: 12 / (9·10) · (36 + 225 + 576) / 3 − 30 = 7.2.
    overall, *pairs = compare(samples(a=[1, 2, 3], b=[4, 5, 6], c=[7, 8, 9]), paired=False)
    assert (overall.test, overall.statistic, overall.p) == (
        "kruskal-wallis",
        pytest.approx(7.2),
        pytest.approx(math.exp(-3.6)),
    )
    assert "Too few subjects" in pairs[0].note


def test_too_few_subjects_get_a_message_and_the_missing_are_named():
    [test] = compare({"a": {"ann": 1, "bo": 2, "cy": 3}, "b": {"ann": 2, "bo": 4}}, paired=True)
    assert (test.p, test.n, test.missing_subjects) == (None, 2, ("cy",))
    assert "Too few subjects" in test.note


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("count", [2, 3])
def test_identical_samples_give_a_reason(paired, count):
    overall, *_ = compare(dict.fromkeys("abc"[:count], dict.fromkeys(range(5), 0.0)), paired)
    assert (overall.p, "same" in overall.note) == (None, True)


def test_quartiles():
    summary = summarise(dict(enumerate([1, 2, 3, 4, 10])))
    assert (summary.n, summary.q1, summary.median, summary.q3, summary.mean) == (5, 2, 3, 4, 4)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_lilliefors_agrees_with_scipys_general_test(power):
    values = np.random.default_rng(2).normal(3, 1, 20) ** power
    other = stats.goodness_of_fit(stats.norm, values, statistic="ks", n_mc_samples=3000, rng=0)
    assert lilliefors_distance(values) == pytest.approx(other.statistic)
    assert lilliefors_p(values) == pytest.approx(other.pvalue, abs=0.03)


def test_trabi():
    # Morning: 8 up and 2 down. Afternoon: 5 up, 4 down and a tie. |6 − 1| / 20.
    rest = dict.fromkeys(range(11), 50.0)
    morning, afternoon = dict(enumerate([60] * 8 + [40] * 2)), dict(enumerate([60] * 5 + [40] * 4 + [50, 60]))
    assert trabi_value((rest, rest), (morning, afternoon)) == (0.25, 10)
