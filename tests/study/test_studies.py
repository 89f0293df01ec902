import csv
import io
import multiprocessing
import os
from pathlib import Path

import openpyxl
import pytest

from support.studies import posture_study, sinus_rr_ms, write_study
from tachoscope.__main__ import main
from tachoscope.progress import Cancelled
from tachoscope.study.runner import run_rows
from tachoscope.study.study_file import load_study

POSTURE = Path(os.environ.get("TACHOSCOPE_DATA", ".")) / "data" / "posture" / "study.csv"


def comparisons_of(record, index):
    return [test for test in record["tests"] if test["index"] == index]


def test_a_paired_study_with_a_bad_file_in_parallel(run, tmp_path):
    table = posture_study(tmp_path, 7)
    (tmp_path / "s6_standing.txt").write_text("")
    record = run(table, "--jobs", "2")
    [test] = comparisons_of(record, "mean_rr_ms")
    assert (test["test"], test["conditions"], test["n"], test["p"]) == ("wilcoxon", ["supine", "standing"], 6, 2 / 64)
    assert (record["status"], test["missing_subjects"]) == (1, ["s6"])
    assert "is empty" in record["rows"][-1]["error"]
    assert (record["rows"][0]["file"], record["rows"][0]["indices"]["mean_rr_ms"]) == (
        "s0_supine.txt",
        pytest.approx(900, abs=4),
    )
    assert "trabi" not in record


@pytest.mark.parametrize("column", ["group", "condition"])
@pytest.mark.parametrize(("names", "expected"), [("ab", "mann-whitney"), ("abc", "kruskal-wallis")])
def test_different_people_are_compared_as_independent_groups(run, tmp_path, column, names, expected):
    rows = (
        {
            "subject": f"{name}{number}",
            "condition": "rest",
            column: name,
            "rr_ms": sinus_rr_ms(40, 700 + 100 * at + 9 * number, 20, 0),
        }
        for at, name in enumerate(names)
        for number in range(4)
    )
    overall = comparisons_of(run(write_study(tmp_path, rows)), "mean_rr_ms")[0]
    assert (overall["test"], overall["conditions"], overall["p"] < 0.03) == (expected, list(names), True)


@pytest.mark.skipif(not POSTURE.exists(), reason="needs the posture recordings; set TACHOSCOPE_DATA")
def test_standing_in_ten_real_people(run):
    """The figures are from an independent calculation. They fit the intervals as given, with no correction."""
    record, corrected = run(POSTURE, "--set", "correction=none"), run(POSTURE)
    known = {"mean_rr_ms": (949, 782), "rmssd_ms": (36, 19), "sampen": (1.73, 1.15), "lf_nu": (52, 70)}
    for index, medians in known.items():
        assert [each["median"] for each in record["summaries"] if each["index"] == index] == pytest.approx(
            medians, rel=0.06
        )
        assert comparisons_of(record, index)[0]["p"] < 0.02
        assert comparisons_of(corrected, index)[0]["p"] < 0.05
    assert comparisons_of(record, "porta_pct")[0]["p"] > 0.05


def test_tables_and_workbooks_hold_the_rows_and_tests(capsys, tmp_path):
    table = posture_study(tmp_path)
    main(["study", str(table), "--jobs", "1", "--format", "csv"])
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [float(row["mean_rr_ms"]) for row in rows[:2]] == pytest.approx([900, 750], abs=4)
    main(["study", str(table), "--jobs", "1", "-o", str(tmp_path / "out.xlsx")])
    header, *tests = openpyxl.load_workbook(tmp_path / "out.xlsx")["Tests"].values
    assert next(row[header.index("p")] for row in tests if row[0] == "Mean RR") == 2 / 64


def test_cancelling_leaves_no_process(tmp_path):
    def cancel(_):
        raise Cancelled

    study = load_study(posture_study(tmp_path))
    with pytest.raises(Cancelled):
        list(run_rows(study, study.rows, 2, cancel))
    assert multiprocessing.active_children() == []
