"""The sections of a review's report that follow its first page."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from tachoscope.hrv.catalogue import GROUPS, INDICES, IRREVERSIBILITY
from tachoscope.hrv.value import Unavailable
from tachoscope.model import methods
from tachoscope.model.stages import ROLES
from tachoscope.report.charts import complexity, irreversibility, spectra
from tachoscope.report.charts.chart import Scale
from tachoscope.report.charts.response import response_chart
from tachoscope.report.charts.trends import TABLE_KEYS, trend_chart, trend_texts
from tachoscope.report.pdf import style
from tachoscope.report.pdf.charts import CHART_HEIGHT_PT, draw_charts
from tachoscope.report.pdf.document import Document
from tachoscope.report.pdf.ecg_paper import STRIP_HEIGHT_PT, draw_strips
from tachoscope.report.pdf.table import Texts, draw_columns, draw_side_by_side, draw_table
from tachoscope.report.review_content import ReviewContent
from tachoscope.report.stage_tables import response_texts, stage_indices, stage_texts
from tachoscope.study.response import RESPONSE_KEYS, run_response
from tachoscope.study.stage_results import run_stages
from tachoscope.study.trends import run_trends
from tachoscope.wording import format_time

_CURVE_HEIGHT_PT = 100.0
_SMALL_CHART_HEIGHT_PT = 125.0


def all_indices(document: Document, content: ReviewContent) -> None:
    document.heading("All indices", keep_pt=260)
    columns: list[list[Texts]] = [[], [], []]
    for group, indices in sorted(GROUPS.items(), key=lambda entry: -len(entry[1])):
        rows = [[group, ""], *([index.title, index.format(content.values[index.key])] for index in indices)]
        min(columns, key=lambda tables: sum(map(len, tables))).append(rows)
    draw_columns(document, columns, [1] * len(columns))
    _reasons(document, ((INDICES[key].name, value) for key, value in content.values.items()))


def heart_timing(document: Document, content: ReviewContent) -> None:
    result, settings = content.results[methods.run_heart_timing], content.analysis.state.settings
    document.heading("Heart timing", CHART_HEIGHT_PT)
    draw_charts(document, [spectra.modulation_chart(result), spectra.modulation_spectrum_chart(result, settings)])


def time_irreversibility(document: Document, content: ReviewContent) -> None:
    profile, tests = content.results[methods.run_profile], content.results[methods.run_surrogates]
    range_pct = content.analysis.state.settings.surrogate_range_pct
    document.heading("Irreversibility", 110)
    test_rows = [["Index", "Value", f"{range_pct:g} % of surrogates", "Lies"]]
    for key, test in tests.items():
        index = INDICES[key]
        outcome = (
            ["–", "not tested"]
            if isinstance(test, Unavailable)
            else [f"{index.format(test.low)} to {index.format(test.high)}", "outside" if test.is_outside else "inside"]
        )
        test_rows.append([index.name, index.format(content.values[key]), *outcome])
    length_rows = [["First intervals", *(f"{length:,}" for length in profile.by_length)]]
    length_rows += [
        [index.name, *(index.format(getattr(result, index.key)) for result in profile.by_length.values())]
        for index in GROUPS[IRREVERSIBILITY]
    ]
    draw_side_by_side(document, [test_rows, length_rows], (5, 4))
    document.paragraph(
        "A value outside the surrogates' range speaks for irreversibility; a reversible series gives one in "
        f"{100 - range_pct:g} % of tests.",
        style.NOTE,
    )
    lengths = ((f"First {length:,}", result.porta_pct) for length, result in profile.by_length.items())
    _reasons(document, ((INDICES[key].name, test) for key, test in tests.items()), "Test of ")
    _reasons(document, lengths)
    choice = next(iter(irreversibility.CURVE_CHOICES))
    histogram = irreversibility.difference_histogram(profile)
    draw_charts(document, [histogram, irreversibility.multiscale_chart(profile, choice)], 2, _SMALL_CHART_HEIGHT_PT)
    draw_charts(document, [irreversibility.course_chart(profile, choice)], 1, _CURVE_HEIGHT_PT)


def complexity_charts(document: Document, content: ReviewContent) -> None:
    dimension = content.results[methods.run_dimension]
    document.heading("Complexity", CHART_HEIGHT_PT)
    charts = [
        complexity.multiscale_entropy_chart(content.results[methods.run_multiscale_entropy]),
        complexity.dfa_chart(content.results[methods.run_dfa]),
        complexity.correlation_sums_chart(dimension),
        complexity.saturation_chart(dimension),
    ]
    draw_charts(document, charts)


def stages(document: Document, content: ReviewContent) -> None:
    if not (results := content.results.get(run_stages)):
        return
    document.heading("Stages", 90)
    rows = [["Stage", "Role", "From", "To", "Warnings"]]
    for result in results:
        span = result.analysis.state.analysed_span
        times = map(format_time, (span.start_s, span.end_s))
        rows.append([result.stage.name, ROLES[result.stage.role], *times, " ".join(result.analysis.warnings) or "None"])
    draw_table(document, rows)
    lacking = [
        index
        for index in stage_indices(results)
        if all(isinstance(result.values.get(index.key), Unavailable) for result in results)
    ]
    shown = [index for index in stage_indices(results) if index not in lacking]
    document.paragraph("In brackets: the change from the baseline.", style.NOTE)
    draw_table(document, stage_texts(results, shown))
    for result in results:
        _reasons(document, ((index.name, result.values.get(index.key)) for index in shown), f"{result.stage.name} · ")
    if lacking:
        document.paragraph(
            f"No stage gives the following. The reasons are those of {results[0].stage.name}.", style.NOTE
        )
        _reasons(document, ((index.name, results[0].values[index.key]) for index in lacking))


def response(document: Document, content: ReviewContent) -> None:
    result = content.results.get(run_response)
    if not any(stage.role == "stimulus" for stage in content.analysis.state.stages) or result is None:
        return
    document.heading("Response to the manoeuvre", 110)
    if isinstance(result, Unavailable):
        document.paragraph(result.reason, style.NOTE)
        return
    document.paragraph(f"Changes from the mean of {result.control.name}, at five moments.", style.NOTE)
    draw_table(document, response_texts(result))
    draw_charts(document, [response_chart(result, key) for key in RESPONSE_KEYS], height_pt=_SMALL_CHART_HEIGHT_PT)


def trends(document: Document, content: ReviewContent) -> None:
    if not (bins := content.results.get(run_trends)):
        return
    document.heading("Trends", 2 * _SMALL_CHART_HEIGHT_PT)
    keys = ("mean_hr_bpm", "sdnn_ms", "rmssd_ms", "lf_hf")
    charts = [replace(trend_chart(bins, key, None), y=Scale(INDICES[key].title)) for key in keys]
    draw_charts(document, charts, height_pt=_SMALL_CHART_HEIGHT_PT)
    draw_table(document, trend_texts(bins, TABLE_KEYS, None))


def ecg_strips(document: Document, content: ReviewContent) -> None:
    if not content.strips:
        return
    document.heading("Typical beats", STRIP_HEIGHT_PT + 25)
    document.paragraph(
        "The beats most like the median shape of their label, unfiltered, with RR intervals in ms. "
        "The small squares are 1 mm when printed at 100 %.",
        style.NOTE,
    )
    draw_strips(document, content.strips)


def markers(document: Document, content: ReviewContent) -> None:
    events = content.analysis.state.recording.markers
    if events and document.options.identifiers:
        document.heading("Event markers")
        draw_table(document, [["Time", "Text"], *([format_time(event.time_s), event.text] for event in events)])


def _reasons(document: Document, named_values: Iterable[tuple[str, object]], lead_in: str = "") -> None:
    """Why values are missing, each reason once."""
    names_by_reason = defaultdict(list)
    for name, value in named_values:
        if isinstance(value, Unavailable):
            names_by_reason[value.reason].append(name)
    if lines := [f"{lead_in}{', '.join(names)}: {reason}" for reason, names in names_by_reason.items()]:
        document.paragraph("\n".join(lines), style.NOTE)
