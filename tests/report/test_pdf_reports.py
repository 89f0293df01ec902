import io
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from pypdf import PdfReader

from support.files import snapshot_of
from tachoscope.hrv.value import Unavailable
from tachoscope.model.review import Review
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import Cancelled, ignore_progress
from tachoscope.recording import Beats, Event, Label, Recording, Span
from tachoscope.report.charts.chart import Scale
from tachoscope.report.ecg_strips import typical_strips
from tachoscope.report.normal_values import normal_values_for
from tachoscope.report.options import ReportOptions
from tachoscope.report.pdf.document import Box, open_document
from tachoscope.report.pdf.ecg_paper import draw_strips
from tachoscope.report.pdf.frame import draw_axes
from tachoscope.report.pdf.review import review_report
from tachoscope.report.pdf.study import study_report
from tachoscope.report.pdf.table import draw_table
from tachoscope.report.pdf.thinning import thinned_line
from tachoscope.report.study_record import StudyResults
from tachoscope.study.row_results import RowResult
from tachoscope.study.study import Row, Study

TITLE = "Иванова Mejía =1+1 <b> $x^2$"


def page_texts(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def tiny_review(**facts):
    recording = Recording("Jane Doe.txt", "rr", 2.4, files=(Path("/ward/Jane Doe.txt"),), **facts)
    return Review(Snapshot(recording, Beats.create([0, 0.8, 1.61, 2.4])))


@pytest.fixture(scope="module")
def full_report(edited):
    recording = replace(edited.state.recording, start_time=datetime(2021, 3, 4, 9), markers=(Event(5, "Ann coughs"),))
    comment = " ".join(f"слово{number}" for number in range(1200))
    review = Review(replace(edited.state, recording=recording, comment=comment), done=edited.done)
    return review_report([review], ReportOptions("letter", True, TITLE, normal_values=True))


def test_page_one_has_the_numbers_of_the_window_and_who_corrected_what(edited, full_report):
    first, values = page_texts(full_report)[0], edited.analysis.values
    for text in (
        f"RMSSD (ms) {values['rmssd_ms']:.1f} 42 ± 15",
        f"GIp (%) {values['gip_pct']:.1f}",
        f"Increasing {values['cloud_increasing']}",
        "363 N, 3 S, 3 V, 0 Q",
        "Corrected automatically 0 beats",
        "2 changed or added, 1 deleted",
        "Confirmed by hand 1 beat",
        "4 s by hand",
        "Nunan",
        "smith",
        "2021-03-04",
    ):
        assert text in first


def test_text_stays_text_and_flows_over_pages(full_report):
    pages = page_texts(full_report)
    whole = " ".join(pages)
    assert re.findall(r"слово(\d+)", whole) == [str(number) for number in range(1200)]
    for text in ("Στάση <b> $x^2$", "Ann coughs", "Response to the manoeuvre", "Ventricular beat at", "Settings and"):
        assert text in whole
    for number, page in enumerate(pages, 1):
        assert TITLE in page
        assert f"Page {number} of {len(pages)}" in page
        assert "Not a certified medical device" in page
        assert "SIMULATED" not in page


def test_pages_are_vector_with_truetype_on_the_chosen_paper(full_report):
    for page in PdfReader(io.BytesIO(full_report)).pages:
        assert (page.mediabox.width, page.mediabox.height) == (612, 792)
        has_spectrograms = "Autoregressive spectrogram" in page.extract_text()
        assert len(images_on(page)) == (4 if has_spectrograms else 0)  # each with its colour bar
        assert all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts_of(page))
    assert matplotlib.rcParams["pdf.fonttype"] == matplotlib.rcParamsOrig["pdf.fonttype"]


def images_on(page):
    """All pages share one list of resources, so only their drawing commands tell."""
    names = (operands[0] for operands, operator in page.get_contents().operations if operator == b"Do")
    return [page.images[name].image for name in names if page["/Resources"]["/XObject"][name]["/Subtype"] == "/Image"]


def fonts_of(page):
    return [font.get_object() for font in page["/Resources"]["/Font"].values()]


def test_the_spectrograms_show_a_change_of_breathing_where_it_happens():
    ends_s, rr_ms, random = [0.0], [], np.random.default_rng(0)
    while ends_s[-1] < 600:
        hz = 0.1 if ends_s[-1] < 300 else 0.3
        rr_ms.append(800 + 40 * np.sin(2 * np.pi * hz * ends_s[-1]) + random.normal(0, 8))
        ends_s.append(ends_s[-1] + rr_ms[-1] / 1000)
    content = review_report([Review(snapshot_of(rr_ms, surrogate_most_intervals=100))], ReportOptions())
    pictures = [image for page in PdfReader(io.BytesIO(content)).pages for image in images_on(page) if image.height > 1]
    assert len(pictures) == 2
    for picture in pictures:
        brightness = np.asarray(picture.convert("L"), dtype=float)  # rows run from 0.5 Hz down to 0
        for first, last, hz in ((0.2, 0.4, 0.1), (0.7, 0.9, 0.3)):
            mean = brightness[:, round(first * picture.width) : round(last * picture.width)].mean(axis=1)
            brightest = np.flatnonzero(mean > mean.max() - 1).mean()
            assert 0.5 * (1 - (brightest + 0.5) / picture.height) == pytest.approx(hz, abs=0.01)


def test_an_index_that_no_stage_gives_is_explained_once(full_report):
    stages = " ".join(page_texts(full_report)).partition("In brackets")[2].partition("Response to the")[0]
    table, _, reasons = stages.partition("No stage gives the following")
    assert ("RMSSD (ms)" in table, "VLF" in table) == (True, False)  # 100 s is too short for VLF
    assert reasons.count("VLF needs") == 1


@pytest.mark.parametrize(
    ("scale", "limits", "expected"),
    [
        (Scale(""), (0, 1.3e6), ["0", "500 k", "1 M"]),
        (Scale("", "log"), np.log10([150, 6000]), ["300", "1,000", "3,000"]),
    ],
)
def test_an_axis_has_several_ticks_in_one_notation(scale, limits, expected):
    with open_document(ReportOptions()) as document:
        document.new_page()
        axes = draw_axes(document, Box(50, 50, 200, 55), Scale(""), scale, (0, 1), limits)
        assert [label.get_text() for label in axes.get_yticklabels()] == expected


def test_three_simulated_intervals_make_a_labelled_report_that_names_nobody():
    warnings = ("Jane Doe.txt is cut short.", "Jane Doe.atr is damaged.", *(f"Fault {at}." for at in range(40)))
    review = tiny_review(
        simulated=True, warnings=warnings, start_time=datetime(2021, 3, 4), markers=(Event(1, "Ann coughs"),)
    )
    content = review_report([review], ReportOptions())
    pages = page_texts(content)
    whole = " ".join(pages) + str(PdfReader(io.BytesIO(content)).metadata)
    assert not re.search("Jane|Doe|2021|Ann coughs|Published", whole)
    assert all("SIMULATED DATA" in page for page in pages)
    assert "Mean RR (ms) 800.0" in pages[0]
    assert "is cut short" in pages[0]
    assert "Fault 39." in pages[1]
    assert "Needs at least" in pages[1]


def test_a_cancelled_report_does_not_block_the_next():
    def cancel_while_drawing(share):
        if share > 0.65:
            raise Cancelled

    for _ in range(2):
        with pytest.raises(Cancelled):
            review_report([tiny_review()], ReportOptions(), cancel_while_drawing)


@pytest.mark.parametrize(
    ("changes", "duration_s", "count", "source"),
    [
        ({}, 300, 300, "Nunan"),
        ({}, 86_000, 86_000, "Task Force"),
        ({}, 1800, 1800, None),
        ({}, 300, 100, None),
        ({"preset": "kubios"}, 300, 300, None),
        ({"preset": "matveev"}, 300, 300, None),
    ],
)
def test_published_values_need_a_comparable_span(changes, duration_s, count, source):
    found = normal_values_for(Settings().changed(changes), Span(0, duration_s), {"nn_count": count, "mean_rr_ms": 1000})
    assert source in found.source if source else isinstance(found, Unavailable)


def test_strips_run_at_25_mm_a_second(edited):
    strip = next(strip for strip in typical_strips(edited.state) if strip.label == Label.V)
    with open_document(ReportOptions()) as document:
        document.new_page()
        draw_strips(document, [strip])
        [page] = PdfReader(io.BytesIO(document.finish("", ignore_progress))).pages
    paths = []

    def follow(operator, operands, *_):
        if operator == b"m":
            paths.append([])
        if operator in (b"m", b"l"):
            paths[-1].append([float(each) * 25.4 / 72 for each in operands])

    page.extract_text(visitor_operand_before=follow)
    x_mm, y_mm = np.array(max(paths, key=len)).T
    assert np.ptp(y_mm) == pytest.approx(10, abs=0.05)  # the spikes are 1 mV tall
    assert np.diff(x_mm[y_mm > y_mm.max() - 0.05]) == pytest.approx(25 * np.diff(strip.beats.times_s), abs=0.05)


def test_a_thinned_day_keeps_its_peaks_and_its_holes():
    x, y = np.arange(100_000.0), np.zeros(100_000)
    y[[123, 77_777]], y[40_000:50_000] = (5, -3), np.nan
    thin_x, thin_y = thinned_line(x, y, None, 500)
    assert len(thin_x) <= 2000
    assert (np.nanmin(thin_y), np.nanmax(thin_y)) == (-3, 5)
    assert np.isnan(thin_y[(thin_x > 40_200) & (thin_x < 49_800)]).all()


def test_a_table_too_wide_and_too_long_loses_no_cell():
    rows = [[f"r{row}c{column}x" for column in range(14)] for row in range(64)]
    with open_document(ReportOptions()) as document:
        document.new_page()
        draw_table(document, rows)
        pages = page_texts(document.finish("", ignore_progress))
    assert set(re.findall(r"r\d+c\d+x", " ".join(pages))) == {cell for row in rows for cell in row}
    assert all("r0c0x" in page for page in pages)


@pytest.mark.parametrize("identifiers", [False, True])
def test_study_report_gives_the_test_and_names_subjects_only_if_asked(identifiers):
    by_row = {
        Row(Path(f"/ward/Jones{at}.txt"), condition=condition): RowResult(
            values={"rmssd_ms": 40.0 + at - drop * (at + 1), "corrected_pct": at / 2}, span=Span(0, 60), simulated=True
        )
        for at in range(6)
        for condition, drop in (("лёжа", 0), ("$x^2$", 2))
    }
    by_row[Row(Path("/ward/Jones9.txt"), condition="лёжа")] = RowResult("/ward/Jones9.txt was not found.")
    pages = page_texts(study_report(StudyResults(Study(tuple(by_row)), by_row, None), ReportOptions("a4", identifiers)))
    whole = " ".join(pages)
    assert "RMSSD лёжа / $x^2$ Wilcoxon 6 0 0.031" in whole  # six differences of one sign: 2 / 2**6
    assert "RMSSD (ms) лёжа 6 42.5" in whole
    assert ("Row 13: /ward/Jones9.txt was not found" if identifiers else "Row 13: The file could not") in whole
    assert ("Jones" in whole) == identifiers
    assert all("SIMULATED DATA" in page for page in pages)
