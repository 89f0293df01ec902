"""Rank tests and summaries of samples that are keyed by subject."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
from scipy import stats

from tachoscope.recording import Floats

Sample = Mapping[str, float]
"""One value for each subject."""

TEST_NAMES = {
    "wilcoxon": "Wilcoxon",
    "friedman": "Friedman",
    "mann-whitney": "Mann-Whitney",
    "kruskal-wallis": "Kruskal-Wallis",
}
_FEWEST_SUBJECTS = 3
_LARGEST_EXACT = 60
_LILLIEFORS_DRAWS = 9999
_FEWEST_FOR_LILLIEFORS = 4
_LEVEL = 0.05
_TIED_TO_DIGITS = 9
_NO_DIFFERENCE = "The conditions are the same in every subject."


@dataclass(frozen=True)
class Summary:
    n: int
    median: float
    q1: float
    q3: float
    mean: float
    sd: float | None
    lilliefors_p: float | None
    """Small where the values are not normally distributed. It needs four values that are not all alike."""


@dataclass(frozen=True)
class Comparison:
    test: str
    conditions: tuple[str, ...]
    n: int
    """Subjects in the test."""
    statistic: float | None = None
    p: float | None = None
    p_holm: float | None = None
    """For a pairwise comparison that follows an overall test."""
    effect: str = ""
    effect_size: float | None = None
    missing_subjects: tuple[str, ...] = ()
    note: str = ""


def values_of(sample: Sample) -> Floats:
    return np.array(list(sample.values()), dtype=np.float64)


def summarise(sample: Sample) -> Summary:
    values = values_of(sample)
    q1, median, q3 = map(float, np.percentile(values, [25, 50, 75]))
    sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
    p = lilliefors_p(values) if sd and len(values) >= _FEWEST_FOR_LILLIEFORS else None
    return Summary(len(values), median, q1, q3, float(values.mean()), sd, p)


def lilliefors_distance(samples: Floats) -> Floats:
    """Kolmogorov's distance from the normal distribution with each row's own mean and SD."""
    count = samples.shape[-1]
    scores = (np.sort(samples) - samples.mean(axis=-1, keepdims=True)) / samples.std(axis=-1, ddof=1, keepdims=True)
    gaps = stats.norm.cdf(scores) - np.arange(count) / count
    return np.maximum(gaps, 1 / count - gaps).max(axis=-1)


def lilliefors_p(values: Floats) -> float:
    """By seeded simulation, as Lilliefors made his table.

    SciPy's `goodness_of_fit` simulates anew for each of a study's hundreds of samples; here those of a size share one.
    """
    as_far_count = int(np.count_nonzero(_null_distances(len(values)) >= lilliefors_distance(values)))
    return (1 + as_far_count) / (1 + _LILLIEFORS_DRAWS)


@cache
def _null_distances(count: int) -> Floats:
    return lilliefors_distance(np.random.default_rng(count).normal(size=(_LILLIEFORS_DRAWS, count)))


def compare(samples: Mapping[str, Sample], paired: bool) -> list[Comparison]:
    """The test that suits the design and, for more than two samples, each pair with Holm's adjustment."""
    if len(samples) < 2:
        return []
    of_two, of_many = (_wilcoxon, _friedman) if paired else (_mann_whitney, _kruskal_wallis)
    if len(samples) == 2:
        return [of_two(samples)]
    pairs = [of_two({name: samples[name] for name in pair}) for pair in combinations(samples, 2)]
    adjusted = iter(holm([pair.p for pair in pairs if pair.p is not None]))
    return [of_many(samples), *(pair if pair.p is None else replace(pair, p_holm=next(adjusted)) for pair in pairs)]


def holm(p_values: Sequence[float]) -> list[float]:
    """SciPy adjusts only for the false discovery rate."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum(np.maximum.accumulate(np.take(p_values, order) * np.arange(len(p_values), 0, -1)), 1)
    return adjusted.tolist()


def _complete(test: str, samples: Mapping[str, Sample]) -> tuple[Comparison, Floats | None]:
    """The subjects that every sample has, as rows; None if they are too few."""
    subjects = list(dict.fromkeys(subject for sample in samples.values() for subject in sample))
    complete = [subject for subject in subjects if all(subject in sample for sample in samples.values())]
    result = Comparison(
        test, tuple(samples), len(complete), missing_subjects=tuple(each for each in subjects if each not in complete)
    )
    if len(complete) < _FEWEST_SUBJECTS:
        return replace(result, note=f"Too few subjects: the test needs {_FEWEST_SUBJECTS} with every condition."), None
    return result, np.array([[sample[subject] for sample in samples.values()] for subject in complete])


def _wilcoxon(samples: Mapping[str, Sample]) -> Comparison:
    result, table = _complete("wilcoxon", samples)
    if table is None:
        return result
    differences = _rounded(table[:, 1] - table[:, 0], table)
    differences = differences[differences != 0]
    if not len(differences):
        return replace(result, note=_NO_DIFFERENCE)
    ranks = stats.rankdata(np.abs(differences))
    rising, total = float(ranks[differences > 0].sum()), float(ranks.sum())
    statistic = min(rising, total - rising)
    if len(ranks) <= _LARGEST_EXACT:
        p = _exact_signed_rank_p(ranks, statistic)
    else:
        p = float(stats.wilcoxon(differences, method="asymptotic").pvalue)
    note = _note_on_power(2 ** len(ranks))
    size = 2 * rising / total - 1
    return replace(result, statistic=statistic, p=p, effect="rank-biserial r", effect_size=size, note=note)


def _exact_signed_rank_p(ranks: Floats, statistic: float) -> float:
    """Counts every assignment of signs. SciPy's exact method does not allow tied ranks, and its other one is slow."""
    shares = np.zeros(round(2 * ranks.sum()) + 1)
    shares[0] = 1
    for doubled in np.round(2 * ranks).astype(np.intp):
        shares = (shares + np.roll(shares, doubled)) / 2
    return min(2 * float(shares[: round(2 * statistic) + 1].sum()), 1.0)


def _friedman(samples: Mapping[str, Sample]) -> Comparison:
    result, table = _complete("friedman", samples)
    if table is None:
        return result
    table = _rounded(table, table)
    if not np.ptp(table, axis=1).any():
        return replace(result, note=_NO_DIFFERENCE)
    statistic, p = map(float, stats.friedmanchisquare(*table.T))
    size = statistic / (result.n * (len(samples) - 1))
    return replace(result, statistic=statistic, p=p, effect="Kendall's W", effect_size=size)


def _independent(test: str, samples: Mapping[str, Sample]) -> tuple[Comparison, list[Floats]]:
    """No groups where the test cannot be made."""
    groups = list(map(values_of, samples.values()))
    result = Comparison(test, tuple(samples), sum(map(len, groups)))
    if min(map(len, groups)) < _FEWEST_SUBJECTS:
        return replace(result, note=f"Too few subjects: the test needs {_FEWEST_SUBJECTS} in each group."), []
    pooled = np.concatenate(groups)
    if not np.ptp(_rounded(pooled, pooled)):
        return replace(result, note="All subjects have the same value."), []
    return result, [_rounded(group, pooled) for group in groups]


def _mann_whitney(samples: Mapping[str, Sample]) -> Comparison:
    result, groups = _independent("mann-whitney", samples)
    if not groups:
        return result
    first, second = groups
    is_exact = result.n <= _LARGEST_EXACT and len(np.unique(np.concatenate(groups))) == result.n
    statistic, p = map(float, stats.mannwhitneyu(first, second, method="exact" if is_exact else "asymptotic"))
    note = _note_on_power(math.comb(result.n, len(first)))
    size = 1 - 2 * statistic / (len(first) * len(second))
    return replace(result, statistic=statistic, p=p, effect="rank-biserial r", effect_size=size, note=note)


def _kruskal_wallis(samples: Mapping[str, Sample]) -> Comparison:
    result, groups = _independent("kruskal-wallis", samples)
    if not groups:
        return result
    statistic, p = map(float, stats.kruskal(*groups))
    return replace(result, statistic=statistic, p=p, effect="ε²", effect_size=statistic / (result.n - 1))


def _note_on_power(arrangement_count: int) -> str:
    """The smallest two-sided p is that of the two most extreme arrangements."""
    return f"Too few subjects for any result to reach p < {_LEVEL}." if 2 / arrangement_count >= _LEVEL else ""


def _rounded(values: Floats, scale_from: Floats) -> Floats:
    """So that values which differ only by rounding tie."""
    largest = float(np.abs(scale_from).max())
    return np.round(values, _TIED_TO_DIGITS - 1 - math.floor(math.log10(largest))) if largest else values
