"""The general comparison and the outputs of the five papers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Value
from tachoscope.model.settings import Settings
from tachoscope.report.charts.chart import SERIES_TONES, Chart, Plot, Scale
from tachoscope.report.charts.groups import BOXES, box_chart, column_chart, mean_chart
from tachoscope.report.charts.response import change_title
from tachoscope.report.findings.comparisons import STUDY_INDICES as STUDY_INDICES
from tachoscope.report.findings.comparisons import RepeatedMeasures, compared, flat, summary_and_tests
from tachoscope.report.findings.finding import DataTable, Finding, TableRows, comparison_table, summary_table
from tachoscope.study import trabi
from tachoscope.study.design import Design, index_value, joined_name
from tachoscope.study.response import MOMENTS, RESPONSE_KEYS
from tachoscope.study.row_results import RowResult

_IRREVERSIBILITY_LEVELS = {"porta_pct": 50, "guzik_pct": 50, "costa_a": 0}
_BOLEA_KEYS = ("ipfm_plf", "ipfm_phf", "ipfm_plfn_pct", "ipfm_phfn_pct", "d2_max", "sampen", "apen")
_BOLEA_ABOUT = (
    "Heart timing and complexity by drug and posture: give the drug as the condition and the posture as the stage."
)


def comparison(design: Design, key: str) -> Finding:
    return compared(design, [key], f"{BOXES} No adjustment is made across indices.")


def bolea(design: Design, _settings: Settings) -> Finding:
    return compared(design, _BOLEA_KEYS, _BOLEA_ABOUT)


def chladekova(design: Design, settings: Settings) -> Finding:
    def pick(key: str, length: int, result: RowResult) -> Value | None:
        return result.by_length.get(length, {}).get(key)

    measures, charts = RepeatedMeasures(design), []
    for key, level in _IRREVERSIBILITY_LEVELS.items():
        index = INDICES[key]
        series = measures.add(index.name, {str(length): partial(pick, key, length) for length in settings.lengths})
        chart = box_chart(index.name, index.title, series, level, linked=False)
        charts.append(replace(chart, x=replace(chart.x, title="First intervals")))
    if not measures.summaries:
        return Finding(
            f"No row has {settings.short_length} normal intervals. Use longer spans, or set shorter lengths."
        )
    tables = (
        summary_table(measures.summaries),
        comparison_table("Between positions", measures.between_conditions),
        comparison_table("Between lengths", measures.between_categories),
    )
    return Finding("P%, G% and A by position, for the first intervals of each row.", tuple(charts), tables)


def karmakar(design: Design, settings: Settings) -> Finding:
    keys = ("gip_pct", "dist_sym")
    gip, distances = (flat(design.samples(index_value(key))) for key in keys)
    subjects = tuple(dict.fromkeys(subject for sample in gip.values() for subject in sample))
    if not subjects:
        return Finding("No row has a GIp.")
    places = np.arange(len(subjects), dtype=float)
    plots = tuple(
        Plot(places, np.array([sample.get(subject, np.nan) for subject in subjects]), "dots", tone, name)
        for (name, sample), tone in zip(gip.items(), cycle(SERIES_TONES))
    )
    symmetric = (50 - settings.symmetric_range_pct, 50 + settings.symmetric_range_pct)
    charts = (
        Chart("GIp", Scale("Subject", names=subjects), Scale("GIp (%)"), plots, level_range=symmetric),
        mean_chart("Dist_sym: mean and SD", "Dist_sym", {"": distances}),
    )
    counts: TableRows = [
        (name, len(sample), sum(value > 0 for value in sample.values())) for name, sample in distances.items()
    ]
    by_subject: TableRows = [(subject, *(sample.get(subject) for sample in gip.values())) for subject in subjects]
    tables = (
        DataTable("Asymmetric subjects", ("Condition", "n", "Asymmetric"), counts),
        *summary_and_tests(design, keys),
        DataTable("GIp (%)", ("Subject", *gip), by_subject),
    )
    about = f"A GIp outside the shaded range, {symmetric[0]:g} to {symmetric[1]:g}, is called asymmetric."
    return Finding(about, charts, tables)


def mejia(design: Design, _settings: Settings) -> Finding:
    def pick(key: str, moment: int, result: RowResult) -> Value | None:
        return result.at_moments[key][moment]

    responding = Design((row, result) for row, result in design.results if result.at_moments)
    if not responding.results:
        return Finding(
            "No row has a manoeuvre. Give each an onset, or use reviews with a baseline and a stimulus stage."
        )
    measures, charts = RepeatedMeasures(responding), []
    for key in RESPONSE_KEYS:
        index = INDICES[key]
        series = measures.add(index.name, {name: partial(pick, key, at) for at, name in enumerate(MOMENTS.values())})
        charts.append(mean_chart(index.name, change_title(index), series))
    tables = (
        summary_table(measures.summaries, "Change from control"),
        comparison_table("Across moments", measures.between_categories),
        comparison_table("Across manoeuvres", measures.between_conditions),
    )
    about = "Mean and SD of each index's change from its control, at five moments of each manoeuvre."
    return Finding(about, tuple(charts), tables)


def matveev(design: Design, _settings: Settings) -> Finding:
    profiles = trabi.trabi_profiles(design)
    if not profiles:
        return Finding("Needs a condition named rest and a stimulus, each with the time of day morning and afternoon.")
    named = {joined_name(profile.group, profile.condition): profile for profile in profiles}
    series = {
        name: {**{trabi.PROFILE[key]: value for key, value in each.values.items()}, "Mean": each.mean}
        for name, each in named.items()
    }
    rows: TableRows = [
        (index, *(values[index] for values in series.values())) for index in (*trabi.PROFILE.values(), "Mean")
    ]
    rows.append(("Subjects", *(max(profile.counts.values()) for profile in profiles)))
    published = {
        stimulus.capitalize(): {group: means[stimulus] for group, means in trabi.PUBLISHED_MEANS.items()}
        for stimulus in ("handgrip", "valsalva")
    }
    published_rows: TableRows = [(group, *means.values()) for group, means in trabi.PUBLISHED_MEANS.items()]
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
