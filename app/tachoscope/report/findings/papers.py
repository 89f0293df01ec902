"""The general comparison and the outputs of the five papers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from tachoscope.hrv.catalogue import INDICES, Index
from tachoscope.hrv.value import Value
from tachoscope.model.settings import Settings
from tachoscope.report.charts.chart import SERIES_TONES, Chart, Plot, Scale
from tachoscope.report.charts.groups import box_chart, column_chart, mean_chart
from tachoscope.report.findings.finding import DataTable, Finding, comparison_table, summary_table
from tachoscope.study import trabi
from tachoscope.study.bedside import BEDSIDE
from tachoscope.study.design import Cells, Design, index_value
from tachoscope.study.response import MOMENTS, RESPONSE_KEYS
from tachoscope.study.row_results import RowResult
from tachoscope.study.statistics import Sample, compare
from tachoscope.wording import Cell

STUDY_INDICES: dict[str, Index] = INDICES | {index.key: index for index in BEDSIDE.values()}
_IRREVERSIBILITY_LEVELS = {"porta_pct": 50, "guzik_pct": 50, "costa_a": 0}
_BOLEA_KEYS = ("ipfm_plf", "ipfm_phf", "ipfm_plfn_pct", "ipfm_phfn_pct", "d2_max", "sampen", "apen")


def comparison(design: Design, key: str) -> Finding:
    return _compared(
        design, [key], "Boxes show the median and quartiles; dots are subjects. No adjustment is made across indices."
    )


def bolea(design: Design, _settings: Settings) -> Finding:
    about = (
        "Heart timing and complexity by drug and posture: give the drug as the condition and the posture as the stage."
    )
    return _compared(design, list(_BOLEA_KEYS), about)


def chladekova(design: Design, settings: Settings) -> Finding:
    def pick(key: str, length: int, result: RowResult) -> Value | None:
        return result.by_length.get(length, {}).get(key)

    lengths = (settings.short_length, settings.medium_length, settings.long_length)
    charts, summaries, between_levels, between_lengths = [], [], [], []
    for key, level in _IRREVERSIBILITY_LEVELS.items():
        name = INDICES[key].name
        cells = {length: design.samples(partial(pick, key, length)) for length in lengths}
        series = _by_series({f"{length}": each for length, each in cells.items()})
        charts.append(
            replace(
                box_chart(name, INDICES[key].title, series, level, linked=False),
                x=Scale("First intervals", names=tuple(map(str, lengths))),
            )
        )
        for length in lengths:
            if _has_values(cells[length]):
                summaries.append((f"{name}, {length}", cells[length]))
                between_levels += [
                    (f"{name}, {length}", *test) for test in design.comparisons(partial(pick, key, length))
                ]
        for within, samples in series.items():
            between_lengths += [
                (name, within, test)
                for test in compare({each: samples[each] for each in samples if samples[each]}, True)
            ]
    if not summaries:
        return Finding(f"No row has {lengths[0]} normal intervals. Use longer spans, or set shorter lengths.")
    tables = (
        summary_table(summaries),
        comparison_table("Between positions", between_levels),
        comparison_table("Between lengths", between_lengths),
    )
    return Finding("P%, G% and A by position, for the first intervals of each row.", tuple(charts), tables)


def karmakar(design: Design, settings: Settings) -> Finding:
    gip, distances = (_flat(design.samples(index_value(key))) for key in ("gip_pct", "dist_sym"))
    subjects = list(dict.fromkeys(subject for sample in gip.values() for subject in sample))
    if not subjects:
        return Finding("No row has a GIp.")
    plots = tuple(
        Plot(
            np.arange(len(subjects), dtype=float),
            np.array([sample.get(each, np.nan) for each in subjects]),
            "dots",
            SERIES_TONES[at % len(SERIES_TONES)],
            name,
        )
        for at, (name, sample) in enumerate(gip.items())
    )
    symmetric = (50 - settings.symmetric_range_pct, 50 + settings.symmetric_range_pct)
    by_subject = Chart("GIp", Scale("Subject", names=tuple(subjects)), Scale("GIp (%)"), plots, level_range=symmetric)
    counts: list[tuple[Cell, ...]] = [
        (name, len(sample), sum(value > 0 for value in sample.values())) for name, sample in distances.items()
    ]
    rest = _compared(design, ["gip_pct", "dist_sym"], "")
    each: list[tuple[Cell, ...]] = [
        (subject, *(sample.get(subject) for sample in gip.values())) for subject in subjects
    ]
    return Finding(
        f"A GIp outside the shaded range, {symmetric[0]:g} to {symmetric[1]:g}, is called asymmetric.",
        (by_subject, mean_chart("Dist_sym: mean and SD", "Dist_sym", {"": distances})),
        (
            DataTable("Asymmetric subjects", ("Condition", "n", "Asymmetric"), counts),
            *rest.tables,
            DataTable("GIp (%)", ("Subject", *gip), each),
        ),
    )


def mejia(design: Design, _settings: Settings) -> Finding:
    def pick(key: str, moment: int, result: RowResult) -> Value | None:
        return result.at_moments[key][moment] if result.at_moments else None

    responding = Design((row, result) for row, result in design.results if result.at_moments)
    if not responding.results:
        return Finding(
            "No row has a manoeuvre. Give each an onset, or use reviews with a baseline and a stimulus stage."
        )
    charts, summaries, across_moments, across_manoeuvres = [], [], [], []
    for key in RESPONSE_KEYS:
        index = INDICES[key]
        cells = {moment: responding.samples(partial(pick, key, at)) for at, moment in enumerate(MOMENTS.values())}
        series = _by_series(cells)
        charts.append(mean_chart(index.name, f"Change ({index.unit})" if index.unit else "Change", series))
        for at, moment in enumerate(cells):
            summaries.append((f"{index.name}, {moment.lower()}", cells[moment]))
            across_manoeuvres += [
                (f"{index.name}, {moment.lower()}", *test) for test in responding.comparisons(partial(pick, key, at))
            ]
        for within, samples in series.items():
            across_moments += [
                (index.name, within, test)
                for test in compare({each: samples[each] for each in samples if samples[each]}, True)
            ]
    tables = (
        summary_table(summaries, "Change from control"),
        comparison_table("Across moments", across_moments),
        comparison_table("Across manoeuvres", across_manoeuvres),
    )
    return Finding(
        "Mean and SD of each index's change from its control, at five moments of each manoeuvre.", tuple(charts), tables
    )


def matveev(design: Design, _settings: Settings) -> Finding:
    profiles = trabi.trabi_profiles(design)
    if not profiles:
        return Finding("Needs a condition named rest and a stimulus, each with the time of day morning and afternoon.")
    named = {" · ".join(filter(None, (profile.group, profile.condition))): profile for profile in profiles}
    series = {
        name: {**{trabi.PROFILE[key]: value for key, value in each.values.items()}, "Mean": each.mean}
        for name, each in named.items()
    }
    rows: list[tuple[Cell, ...]] = [
        (index, *(values[index] for values in series.values())) for index in (*trabi.PROFILE.values(), "Mean")
    ]
    rows.append(("Subjects", *(max(profile.counts.values()) for profile in profiles)))
    published = {
        stimulus.capitalize(): {group: means[stimulus] for group, means in trabi.PUBLISHED_MEANS.items()}
        for stimulus in ("handgrip", "valsalva")
    }
    published_rows: list[tuple[Cell, ...]] = [
        (group, *means.values()) for group, means in trabi.PUBLISHED_MEANS.items()
    ]
    return Finding(
        "TRABI describes a group, not a patient. The mean is over the indices that have a value; "
        "a short stimulus gives no VLF.",
        (column_chart("Your TRABI", "TRABI", series), column_chart("Published means", "TRABI", published)),
        (
            DataTable("TRABI", ("Index", *series), rows),
            DataTable("Published means (Matveev and Prokopova 2007)", ("Group", *published), published_rows),
        ),
    )


PAPERS: dict[str, tuple[str, Callable[[Design, Settings], Finding]]] = {
    "chladekova": ("Irreversibility (Chladekova)", chladekova),
    "bolea": ("Complexity (Bolea)", bolea),
    "karmakar": ("Asymmetry (Karmakar)", karmakar),
    "mejia": ("Manoeuvres (Mejía-Rodríguez)", mejia),
    "matveev": ("TRABI (Matveev)", matveev),
}
"""By the key of the paper's preset."""


def _compared(design: Design, keys: list[str], about: str) -> Finding:
    cells = {key: design.samples(index_value(key)) for key in keys}
    if not any(map(_has_values, cells.values())):
        return Finding("No row has a value for this.")
    charts = tuple(box_chart(STUDY_INDICES[key].name, STUDY_INDICES[key].title, cells[key]) for key in keys)
    tests = ((STUDY_INDICES[key].name, *test) for key in keys for test in design.comparisons(index_value(key)))
    return Finding(
        about,
        charts,
        (summary_table((STUDY_INDICES[key].title, cells[key]) for key in keys), comparison_table("Tests", tests)),
    )


def _has_values(cells: Cells) -> bool:
    return any(_flat(cells).values())


def _flat(cells: Cells) -> dict[str, Sample]:
    return {
        " · ".join(filter(None, (group, level))): sample
        for group, levels in cells.items()
        for level, sample in levels.items()
    }


def _by_series(by_category: dict[str, Cells]) -> dict[str, dict[str, Sample]]:
    flat = {category: _flat(cells) for category, cells in by_category.items()}
    return {name: {category: samples[name] for category, samples in flat.items()} for name in next(iter(flat.values()))}
