import csv
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import wfdb

from support.files import snapshot_of, write_rr
from tachoscope.errors import TachoscopeError
from tachoscope.formats.writers.annotations import annotation_bytes
from tachoscope.model import beat_edits
from tachoscope.model.methods import run_spectrum, run_time_varying
from tachoscope.model.opening import open_example, open_review
from tachoscope.model.review import Review
from tachoscope.progress import Cancelled, ignore_progress
from tachoscope.recording import Beats
from tachoscope.report.corrections import corrections_in
from tachoscope.report.exports import EXPORTS
from tachoscope.report.methods_text import methods_paragraph


def export(review, kind):
    return EXPORTS[kind].make(review, ignore_progress)


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def with_settings(review, **changes):
    return Review(replace(review.state, settings=review.state.settings.changed(changes)))


def review_of(rr_ms, labels=""):
    return Review(snapshot_of(rr_ms, labels))


def read_annotations(folder, content):
    (folder / "out.rev").write_bytes(content)
    return wfdb.rdann(str(folder / "out"), "rev")


def test_results_hold_the_numbers_of_the_window_and_names_stay_text(edited):
    shown = {key: edited.analysis.values[key] for key in ("nn_count", "rmssd_ms", "gip_pct")}
    shown["hf_ms2"] = run_spectrum(edited.analysis, ignore_progress).hf_ms2
    [record] = json.loads(export(edited, "json"))
    rows = csv_rows(export(edited, "csv"))
    header, *cells = openpyxl.load_workbook(io.BytesIO(export(edited, "xlsx")))["Results"].rows
    columns = [cell.value for cell in header]

    for key, value in shown.items():
        assert record["indices"][key] == value
        assert float(rows[0][key]) == value
        assert cells[0][columns.index(key)].value == pytest.approx(value, rel=1e-12)
    assert [row["stage"] for row in rows] == ["", "'=1+1", "Στάση <b> $x^2$"]
    assert [(row[1].value, row[1].data_type) for row in cells[1:]] == [("=1+1", "s"), ("Στάση <b> $x^2$", "s")]
    assert [stage["name"] for stage in record["stages"]] == ["=1+1", "Στάση <b> $x^2$"]


def test_curves_are_those_of_the_window(edited):
    shown, rows = run_time_varying(edited.analysis, ignore_progress), csv_rows(export(edited, "curves"))
    for key in ("time_s", "rmssd_ms", "lf_hf"):
        np.testing.assert_array_equal([float(row[key] or "nan") for row in rows], getattr(shown, key))
    with pytest.raises(TachoscopeError, match="no time-varying curves"):
        export(review_of([800, 810, 790]), "curves")


def test_rr_text_has_one_column_unless_there_is_a_hole():
    review = review_of([800, 810, 500, 1100, 840, 850], "NNNV")
    replaced = np.loadtxt(io.BytesIO(export(with_settings(review, correction="linear"), "rr")))
    assert replaced.tolist() == [800, 810, 820, 830, 840, 850]
    left_out = np.loadtxt(io.BytesIO(export(review, "rr")), skiprows=1)
    assert left_out.tolist() == [[0.8, 0.8], [1.61, 0.81], [4.05, 0.84], [4.9, 0.85]]


@pytest.mark.parametrize("correction", ["exclude", "spline", "none"])
def test_rr_text_read_back_gives_the_same_indices(edited, tmp_path, correction):
    review = with_settings(edited, correction=correction)
    (tmp_path / "rr.txt").write_bytes(export(review, "rr"))
    again = with_settings(open_review(tmp_path / "rr.txt"), correction="none")
    for key in ("nn_count", "sdnn_ms", "rmssd_ms", "sd1_ms"):
        assert again.analysis.values[key] == pytest.approx(review.analysis.values[key], abs=1e-3)


def test_rr_text_is_read_back_with_a_hole_after_every_interval(tmp_path):
    normal_ms, rr_ms, labels = [800 + 15 * (at % 7) for at in range(40)], [], "N"
    for at, value_ms in enumerate(normal_ms):
        ectopic_count = 1 + at % 3
        rr_ms += [value_ms, *[500] * ectopic_count, 1100]
        labels += "N" + "V" * ectopic_count + "N"
    (tmp_path / "rr.txt").write_bytes(export(review_of(rr_ms, labels), "rr"))
    again = with_settings(open_review(tmp_path / "rr.txt"), correction="none")
    assert again.analysis.series.rr_ms == pytest.approx(normal_ms)
    assert len(again.state.recording.gaps) == 39


def test_beats_and_annotations_carry_the_edits_and_the_original_symbols(record, edited, tmp_path):
    _, samples, symbols = record
    samples = np.delete(samples, 330)
    symbols = ["S" if at in (61, 300) else symbol for at, symbol in enumerate(symbols) if at != 330]

    marks = read_annotations(tmp_path, export(edited, "wfdb"))
    assert (marks.fs, marks.sample.tolist(), marks.symbol) == (250, samples.tolist(), symbols)
    rows = csv_rows(export(edited, "beats"))
    assert [float(row["time_s"]) for row in rows] == pytest.approx(samples / 250)
    assert [row["label"] for row in rows] == [{"L": "N", "A": "S", "F": "V"}.get(each, each) for each in symbols]
    assert [row["usable"] == "0" for row in rows] == [130 < sample / 250 < 134 for sample in samples]


def test_annotations_of_an_rr_file_have_their_own_time_base(tmp_path):
    rr_ms = [800.4, 810.2, 790.7, 805.1]
    write_rr(tmp_path / "rr.txt", rr_ms)
    marks = read_annotations(tmp_path, export(open_review(tmp_path / "rr.txt"), "wfdb"))
    assert 1000 * np.diff(marks.sample) / marks.fs == pytest.approx(rr_ms, abs=0.01)


def test_annotations_reach_across_a_gap_of_days(tmp_path):
    times_s = [0.00015, 1.0, 3 * 86400.0]
    marks = read_annotations(tmp_path, annotation_bytes(Beats.create(times_s), None))
    assert marks.sample / marks.fs == pytest.approx(times_s, abs=1e-4)


def test_audit_trail_lists_each_edit(record, edited):
    rows = csv_rows(export(edited, "audit"))
    assert [row["action"] for row in rows] == [edit.name for edit in edited.done]
    assert [row["changes"] for row in rows] == ["2 N → S", "1 V kept", "1 removed", "4.0 s excluded"]
    assert float(rows[2]["from_s"]) == record[1][330] / 250


def test_only_real_deletions_count_as_deleted():
    review = review_of([800] * 20)
    review.apply(beat_edits.move_beats(review.state, [3, 4], 0.05))
    review.apply(beat_edits.add_beat(review.state, 8.4))
    review.apply(beat_edits.move_beats(review.state, [11], 0.05))
    review.apply(beat_edits.delete_beats(review.state, [11, 15]))
    assert corrections_in(review.state, review.done).deleted_by_hand == 1


def test_methods_follow_the_origins_and_the_settings(edited):
    text = export(edited, "methods").decode()
    for fact in (
        "250 Hz",
        "Of 369 beats, 366 were taken",
        "2 were added, moved or relabelled",
        "4.0 s by hand",
        "Welch",
    ):
        assert fact in text
    assert "automatically" not in text
    other = methods_paragraph(with_settings(edited, preset="kubios", spectrum="ar", ar_order=12).state)
    for fact in ("cubic-spline interpolation", "λ = 500", "order 12"):
        assert fact in other
        assert fact not in text


def test_methods_say_who_found_the_beats(record):
    assert "detected and labelled automatically" in methods_paragraph(open_review(record[0], redetect=True).state)


@pytest.mark.parametrize("kind", [kind for kind in EXPORTS if kind != "xlsx"])
def test_only_simulated_data_is_labelled_so(kind):
    state = open_example().state.with_span(0, 60)
    real = replace(state, recording=replace(state.recording, simulated=False, name="r", assumptions=()))
    label = b"simulated data" if kind in ("csv", "json") else b"simulated"
    assert label in export(Review(state), kind).lower()
    assert label not in export(Review(real), kind).lower()


@pytest.mark.parametrize("kind", ["xlsx", "curves"])
def test_long_exports_can_be_cancelled(edited, kind):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        EXPORTS[kind].make(edited, cancel)
