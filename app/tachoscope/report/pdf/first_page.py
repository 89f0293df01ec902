"""The first page of a review's report, which stands alone."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.intervals import Fate
from tachoscope.hrv.value import Unavailable
from tachoscope.model.methods import run_spectrum
from tachoscope.model.settings import PARAMETERS
from tachoscope.recording import Origin
from tachoscope.report.charts.spectra import spectrum_chart
from tachoscope.report.normal_values import NormalValues, normal_values_for
from tachoscope.report.pdf import style
from tachoscope.report.pdf.charts import draw_chart
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.lettering import shortened, wrapped
from tachoscope.report.pdf.poincare import draw_poincare
from tachoscope.report.pdf.table import columns_height_pt, draw_side_by_side
from tachoscope.report.pdf.tachogram import draw_tachogram
from tachoscope.report.review_content import ReviewContent
from tachoscope.report.source_text import source_warnings
from tachoscope.wording import counted, format_time

_MAIN_INDICES = {
    "Time domain": ("mean_hr_bpm", "mean_rr_ms", "sdnn_ms", "rmssd_ms", "pnn50_pct", "triangular_index", "sdann_ms"),
    "Spectrum": ("vlf_ms2", "lf_ms2", "hf_ms2", "total_ms2", "lf_nu", "hf_nu", "lf_hf"),
    "Nonlinear": ("sd1_ms", "sd2_ms", "gip_pct", "porta_pct", "guzik_pct", "sampen", "dfa_alpha1"),
}
_LEAST_FIGURES_PT, _MOST_FIGURES_PT = 285.0, 450.0
_TACHOGRAM_SHARE = 0.39
_LONGEST_FACT_PT = 240.0


def draw_first_page(document: Document, content: ReviewContent) -> list[str]:
    """Gives the notices that found no room on it."""
    analysis = content.analysis
    facts = [_recording_rows(content, document.options.identifiers), _quality_rows(content)]
    draw_side_by_side(document, facts, (2, 3))
    state, asks_for_published = analysis.state, document.options.normal_values
    published = normal_values_for(state.settings, state.analysed_span, content.values) if asks_for_published else None
    tables = [_index_rows(content, group, published) for group in _MAIN_INDICES]
    footnote = _footnote(content, published)
    shares = [len(rows[0]) ** 1.5 for rows in tables]  # a column of published values needs room
    indices_pt = columns_height_pt(document, [[rows] for rows in tables], shares)
    indices_pt += len(wrapped(footnote, style.NOTE, document.body.width)) * style.NOTE.line_pt + 4
    room_pt = document.body.bottom - document.y - indices_pt
    left_over = _draw_notices(document, _notices(content), room_pt - _LEAST_FIGURES_PT)

    figures_pt = min(document.body.bottom - document.y - indices_pt, _MOST_FIGURES_PT)
    draw_tachogram(document, document.take(_TACHOGRAM_SHARE * figures_pt)[0], state)
    left, right = document.take((1 - _TACHOGRAM_SHARE) * figures_pt, 2)
    draw_poincare(document, left, analysis)
    draw_chart(document, right, spectrum_chart(content.results[run_spectrum], state.settings))
    draw_side_by_side(document, tables, shares)
    if footnote:
        document.paragraph(footnote, style.NOTE)
    return left_over


def _recording_rows(content: ReviewContent, identifiers: bool) -> list[list[str]]:
    state = content.analysis.state
    span, facts = state.analysed_span, dict(content.source_facts)
    if identifiers:
        facts = {"File": state.recording.name, **facts}
    else:
        facts.pop("Started", None)
    facts["Analysed"] = f"{format_time(span.start_s)} to {format_time(span.end_s)}"
    preset, correction = (PARAMETERS[key].show(getattr(state.settings, key)) for key in ("preset", "correction"))
    facts["Preset"] = preset
    facts["Correction"] = f"{correction}, detrended" if state.settings.detrend else correction
    return [["Recording", ""], *([name, shortened(text, style.CELL, _LONGEST_FACT_PT)] for name, text in facts.items())]


def _quality_rows(content: ReviewContent) -> list[list[str]]:
    found, intervals = content.corrections, content.analysis.intervals
    left_out, replaced = int(np.sum(~intervals.is_used)), int(np.sum(intervals.fates == Fate.REPLACED))
    share = INDICES["corrected_pct"].format(content.values["corrected_pct"])
    by_hand = f"{found.by_origin[Origin.MANUAL]:,} changed or added, {found.deleted_by_hand:,} deleted"
    return [
        ["Data quality", ""],
        ["Beats in the span", ", ".join(f"{count:,} {label.name}" for label, count in found.by_label.items())],
        ["Not normal in the file", counted(found.flagged_in_file, "beat")],
        ["Corrected automatically", f"{counted(found.flagged_automatically, 'beat')} labelled not normal"],
        ["Corrected by hand", by_hand],
        ["Confirmed by hand", counted(found.by_origin[Origin.CONFIRMED], "beat")],
        [
            "Excluded",
            f"{found.excluded_automatically_s:,.0f} s automatically, {found.excluded_by_hand_s:,.0f} s by hand",
        ],
        ["NN intervals", f"{len(content.analysis.series):,} of {len(intervals):,}"],
        ["Left out or replaced", f"{share} % ({left_out:,} left out, {replaced:,} replaced)"],
    ]


def _index_rows(content: ReviewContent, group: str, published: NormalValues | Unavailable | None) -> list[list[str]]:
    keys = _MAIN_INDICES[group]
    rows = [[group, ""], *([INDICES[key].title, INDICES[key].format(content.values[key])] for key in keys)]
    if isinstance(published, NormalValues) and published.values.keys() & keys:
        for row, text in zip(rows, ["Published", *map(published.text_of, keys)], strict=True):
            row.append(text)
    return rows


def _footnote(content: ReviewContent, published: NormalValues | Unavailable | None) -> str:
    lacks_some = any(isinstance(content.values[key], Unavailable) for keys in _MAIN_INDICES.values() for key in keys)
    parts = ["A dash marks an index that cannot be computed; the next page says why."] if lacks_some else []
    if isinstance(published, Unavailable):
        parts.append(f"No published values are shown: {published.reason}")
    elif published:
        parts.append(published.caption)
    return " ".join(parts)


def _notices(content: ReviewContent) -> list[str]:
    recording = content.analysis.state.recording
    return [
        *(f"Warning: {text}" for text in (*content.analysis.warnings, *source_warnings(recording))),
        *(f"Assumed: {text}" for text in recording.assumptions),
        *([recording.missing_trace] if recording.missing_trace else []),
    ]


def _draw_notices(document: Document, notices: list[str], room_pt: float) -> list[str]:
    type_, body = style.WARNING_NOTE, document.body
    blocks = [wrapped(text, type_, body.width - 12) for text in notices]
    line_counts, most_lines = np.cumsum([len(block) for block in blocks]), (room_pt - 14) // type_.line_pt
    shown_count = len(blocks) if np.all(line_counts <= most_lines) else int(np.sum(line_counts < most_lines))
    lines = [(line, text) for block, text in zip(blocks[:shown_count], notices, strict=False) for line in block]
    if left_over := notices[shown_count:]:
        lines.append((f"See the next page for {counted(len(left_over), 'more notice')}.", "Warning"))
    if lines:
        box = Box(body.left, document.y, body.width, len(lines) * type_.line_pt + 7)
        has_warning = any(text.startswith("Warning") for _, text in lines)
        document.fill(box, style.WARNING_TINT if has_warning else style.GRID)
        for number, (line, text) in enumerate(lines):
            colour = style.WARNING if text.startswith("Warning") else style.MUTED
            document.write(box.left + 6, box.top + 3.5 + number * type_.line_pt, line, replace(type_, colour=colour))
        document.y = box.bottom + 4
    document.y += 3
    return left_over
