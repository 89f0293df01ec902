"""The report on a study."""

from collections import Counter, defaultdict
from dataclasses import replace

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Unavailable
from tachoscope.model.settings import Settings
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.report.anonymity import anonymous_study
from tachoscope.report.charts.chart import Chart
from tachoscope.report.charts.groups import BOXES
from tachoscope.report.findings.comparisons import compared, has_values
from tachoscope.report.findings.finding import DataTable, Finding, TableRows
from tachoscope.report.findings.papers import PAPERS, bolea
from tachoscope.report.methods_text import settings_paragraph
from tachoscope.report.normal_values import NormalValues, normal_values_for
from tachoscope.report.options import ReportOptions
from tachoscope.report.pdf import style
from tachoscope.report.pdf.charts import draw_charts
from tachoscope.report.pdf.document import GUTTER_PT, Document, open_document
from tachoscope.report.pdf.frame import LEFT_PT, RIGHT_PT
from tachoscope.report.pdf.lettering import width_pt
from tachoscope.report.pdf.settings import draw_settings
from tachoscope.report.pdf.table import draw_table
from tachoscope.report.study_results import StudyResults
from tachoscope.study.bedside import BEDSIDE_INDICES
from tachoscope.study.design import Design, index_value
from tachoscope.wording import Cell, counted, format_span

_MAIN_KEYS = ("mean_hr_bpm", "sdnn_ms", "rmssd_ms", "lf_ms2", "hf_ms2", "lf_hf", *BEDSIDE_INDICES)
_CHART_HEIGHT_PT, _WIDE_CHART_HEIGHT_PT = 160.0, 185.0
_MAIN = "Main comparisons"
_MOST_ROWS = 60
_STATISTICS = (
    "Each subject gave one value for each condition; repeated rows were averaged. Conditions in the same subjects were "
    "compared by Wilcoxon's signed-rank test or, if more than two, by Friedman's test, in the subjects who had them "
    "all. Independent groups were compared by the Mann-Whitney test or, if more than two, by the Kruskal-Wallis test. "
    "After an overall test, each pair was compared with Holm's adjustment. Tests were two-sided, and no adjustment "
    "was made across indices. Effect sizes are the rank-biserial r, Kendall's W and ε². Lilliefors' test of normality "
    "is given for information, and did not choose the test."
)


def study_report(results: StudyResults, options: ReportOptions, progress: Progress = ignore_progress) -> bytes:
    if not options.identifiers:
        results = anonymous_study(results)
    design, settings = results.design, results.study.settings
    title = options.title.strip() or "Heart rate variability study"
    main_keys = [key for key in _MAIN_KEYS if has_values(design.samples(index_value(key)))]
    findings = {_MAIN: compared(design, main_keys, BOXES)}
    for at, (name, make) in enumerate(PAPERS.values()):
        progress(0.3 * at / len(PAPERS))
        finding = make(design, settings)
        # In the window, Bolea's text says how to fill in the table, which is no news to the reader of a report.
        findings[name] = replace(finding, about=BOXES) if make is bolea and finding.charts else finding

    shown_in_full = (_MAIN, *(name for key, (name, _) in PAPERS.items() if key == settings.preset))
    with open_document(options) as document:
        table_name = [results.table_path.name] if results.table_path else []
        document.begin(title, table_name, design.is_simulated)
        _draw_design(document, results, design)
        for at, (name, finding) in enumerate(findings.items()):
            progress(0.3 + 0.3 * at / len(findings))
            if finding.charts:
                _draw_finding(document, name, finding, in_full=name in shown_in_full)
        if options.normal_values:
            _draw_published(document, design, settings)
        _draw_rows(document, results, design)
        if lacking := [f"{name}: {finding.about}" for name, finding in findings.items() if not finding.charts]:
            document.heading("Analyses that do not apply", 30)
            document.paragraph("\n".join(lacking), style.NOTE)
        document.heading("Methods")
        document.paragraph(settings_paragraph(settings))
        document.heading("Statistics")
        document.paragraph(_STATISTICS)
        draw_settings(document, settings)
        return document.finish(title, part_of(progress, 0.6, 1))


def _draw_design(document: Document, results: StudyResults, design: Design) -> None:
    subjects = {row.subject for row, _ in design.results}
    document.heading("Design")
    facts = f"{counted(len(subjects), 'subject')} in {counted(len(results.study.rows), 'row')}."
    document.paragraph(facts + ("" if document.options.identifiers else " Subjects are numbered in the rows' order."))
    warnings = design.warnings
    if waiting_count := len(results.study.rows) - len(design.results):
        warnings.append(f"Not computed, and missing from the statistics: {counted(waiting_count, 'row')}.")
    if warned_count := sum(bool(result.warnings) for _, result in design.results):
        warnings.append(f"There are notes on {counted(warned_count, 'row')}; they follow the table of rows.")
    for warning in warnings:
        document.paragraph(f"Warning: {warning}", style.WARNING_NOTE)
    share = INDICES["corrected_pct"].format
    rows: TableRows = [
        (group, level, len(sample), share(sum(sample.values()) / len(sample)), share(max(sample.values())))
        for group, levels in design.samples(index_value("corrected_pct")).items()
        for level, sample in levels.items()
        if sample
    ]
    if rows:
        header = ("Group", "Condition", "Subjects", "Corrected, mean (%)", "Corrected, highest (%)")
        draw_table(document, DataTable("", header, rows).texts())


def _draw_finding(document: Document, name: str, finding: Finding, in_full: bool) -> None:
    document.heading(name, _CHART_HEIGHT_PT + 50)
    document.paragraph(finding.about, style.NOTE)
    fitting_count = int((document.body.width + GUTTER_PT) // (max(map(_wanted_pt, finding.charts)) + GUTTER_PT))
    column_count = max(min(fitting_count, 3, len(finding.charts)), 1)
    draw_charts(
        document, finding.charts, column_count, _WIDE_CHART_HEIGHT_PT if column_count == 1 else _CHART_HEIGHT_PT
    )
    for table in finding.tables:
        table, untested = _without_untested(table)
        if not table.rows and not untested:
            continue
        is_drawn = bool(table.rows) and (in_full or len(table.rows) <= _MOST_ROWS)
        document.heading(table.title, 60 if is_drawn else 12, style.CAPTION)
        if is_drawn:
            _draw_with_footnotes(document, table)
        elif table.rows:
            where = "are in the study's workbook, and in a report made with this paper's preset"
            document.paragraph(f"Its {len(table.rows):,} rows {where}.", style.NOTE)
        for remark, count in untested.items():
            document.paragraph(f"{counted(count, 'test')} could not be made. {remark}", style.NOTE)


def _wanted_pt(chart: Chart) -> float:
    """The width at which the categories' names stand side by side, and the legend takes two lines at most."""
    words_pt = [width_pt(word, style.NOTE) for name in chart.x.names for word in name.split()]
    legend_pt = sum(width_pt(name, style.NOTE) + 15 for name in {plot.name for plot in chart.plots if plot.name})
    return max(LEFT_PT + RIGHT_PT + (len(chart.x.names) + 0.1) * (max(words_pt, default=0) + 3), legend_pt / 1.5)


def _without_untested(table: DataTable) -> tuple[DataTable, Counter[Cell]]:
    """Tests with no p are only counted, by their reason."""
    if "p" not in table.header:
        return table, Counter()
    p_at, remark_at = table.header.index("p"), table.header.index("Remark")
    untested = Counter(row[remark_at] for row in table.rows if row[p_at] is None)
    return replace(table, rows=[row for row in table.rows if row[p_at] is not None]), untested


def _draw_with_footnotes(document: Document, table: DataTable) -> None:
    """Remarks are long and often alike, so they stand under the table."""
    header, *rows = table.texts()
    remarks = list(dict.fromkeys(row[-1] for row in rows if row[-1])) if header[-1] == "Remark" else []
    if remarks:
        header[-1] = "Note"
        rows = [[*row[:-1], f"[{remarks.index(row[-1]) + 1}]" if row[-1] else ""] for row in rows]
    draw_table(document, [header, *rows])
    if remarks:
        document.paragraph("\n".join(f"[{at}] {text}" for at, text in enumerate(remarks, 1)), style.NOTE)


def _draw_published(document: Document, design: Design, settings: Settings) -> None:
    """Only if one set suits every row."""
    found = [normal_values_for(settings, result.span, result.values) for _, result in design.results if result.span]
    document.heading("Published values", 30)
    lacking = next((each for each in found if isinstance(each, Unavailable)), None)
    if found and isinstance(published := found[0], NormalValues) and all(each == published for each in found):
        rows = ([INDICES[key].title, published.text_of(key)] for key in published.values)
        draw_table(document, [["Index", "Published"], *rows], document.take(0, 2)[0])
        document.paragraph(published.caption, style.NOTE)
    else:
        reason = lacking.reason if lacking else "no one set suits the spans of all rows."
        document.paragraph(f"No published values are shown: {reason}", style.NOTE)


def _draw_rows(document: Document, results: StudyResults, design: Design) -> None:
    keys = ("nn_count", "corrected_pct", "mean_rr_ms", "rmssd_ms")
    header = ("Row", "File", "Subject", "Group", "Condition", "Analysed", *(INDICES[key].title for key in keys))
    rows: TableRows = []
    numbers = (number for number, row in enumerate(results.study.rows, 1) if row in results.by_row)
    numbers_by_notice = defaultdict(list)
    for number, (row, result) in zip(numbers, design.results, strict=True):
        span = result.span and format_span(result.span.start_s, result.span.end_s)
        figures = (INDICES[key].format(result.values.get(key)) for key in keys)
        file = row.file.name if document.options.identifiers else ""
        rows.append((number, file, row.subject, row.group, design.level_of(row), span or "–", *figures))
        for notice in (result.error,) if result.error else result.warnings:
            numbers_by_notice[notice].append(str(number))
    if rows:
        document.heading("Rows")
        draw_table(document, DataTable("", header, rows).texts())
    for notice, own in numbers_by_notice.items():
        document.paragraph(f"Row{'s' if len(own) > 1 else ''} {', '.join(own)}: {notice}", style.WARNING_NOTE)
