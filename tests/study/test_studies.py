import csv
import io
import json
import multiprocessing
import os
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from support.studies import during_second_minute, posture_study, sinus_rr_ms, write_study
from tachoscope.__main__ import main
from tachoscope.errors import TachoscopeError
from tachoscope.progress import Cancelled
from tachoscope.report.findings.papers import PAPERS
from tachoscope.report.study_record import StudyResults
from tachoscope.study.file_names import fill_from_names, recordings_in, rows_for
from tachoscope.study.runner import run_rows
from tachoscope.study.study import Row
from tachoscope.study.study_file import load_study, save_study, save_table

POSTURE = Path(os.environ.get("TACHOSCOPE_DATA", ".")) / "data" / "posture" / "study.csv"
SUBJECTS = range(6)


@pytest.fixture
def run(capsys):
    def run(table, *options):
        status = main(["study", str(table), "--format", "json", "--jobs", "1", *options])
        return json.loads(capsys.readouterr().out) | {"status": status}

    return run


def comparisons_of(record, index):
    return [test for test in record["tests"] if test["index"] == index]


def finding(paper, folder, rows):
    study = load_study(write_study(folder, rows))
    results = StudyResults(study, dict(run_rows(study, study.rows, job_count=1)), None)
    found = PAPERS[paper][1](results.design, study.settings)
    return found.charts, {
        table.title: [dict(zip(table.header, row, strict=True)) for row in table.rows] for table in found.tables
    }


def where(rows, **cells):
    return [row for row in rows if all(row[key] == value for key, value in cells.items())]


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


def test_chladekovas_output(tmp_path):
    def rr_ms(condition, subject):  # standing falls in three steps and rises in one; supine is as often up as down
        steps = [830, 820, 810, 800] if condition == "standing" else [800, 815, 830, 815]
        return np.resize(steps, 1010) + np.random.default_rng(subject).normal(0, 3, 1010)

    rows = (
        {"subject": each, "condition": name, "rr_ms": rr_ms(name, each)}
        for each in SUBJECTS
        for name in ("supine", "standing")
    )
    charts, tables = finding("chladekova", tmp_path, rows)
    assert [(chart.title, chart.x.names) for chart in charts] == [
        (name, ("300", "600", "1000")) for name in ("P%", "G%", "Costa's A")
    ]
    supine, standing = (plot.y[:, 2] for plot in charts[0].plots if plot.style == "boxes")
    assert (supine, standing) == (pytest.approx([50] * 3, abs=1), pytest.approx([75] * 3, abs=1.5))
    assert [row["p"] for row in tables["Between positions"][:3]] == [2 / 64] * 3
    assert [row["Compares"] for row in where(tables["Between lengths"], Index="G%", Within="standing")] == [
        "300 / 600 / 1000", "300 / 600", "300 / 1000", "600 / 1000",
    ]  # fmt: skip


def test_boleas_output(tmp_path):
    rows = (
        {"subject": each, "condition": drug, "stage": posture, "rr_ms": sinus_rr_ms(150, mean_ms, hf_ms, each)}
        for each in SUBJECTS
        for drug, hf_ms in (("control", 40), ("atropine", 4))
        for posture, mean_ms in (("supine", 800), ("standing", 700))
    )
    charts, tables = finding("bolea", tmp_path, rows)
    assert [chart.title for chart in charts] == ["PLF", "PHF", "PLFn", "PHFn", "D2 (max)", "SampEn", "ApEn"]
    [control] = where(tables["Summary"], Index="PHF", Condition="control · supine")
    # Each interval averages the modulation over its own length, which the IPFM model undoes.
    assert control["Q1"] < control["Median"] == pytest.approx((40 / 800 / np.sinc(0.25 * 0.8)) ** 2 / 2, rel=0.12)
    assert where(tables["Tests"], Index="PHF", Compares="control · supine / atropine · supine")[0]["Effect size"] == -1


def test_karmakars_output(tmp_path):
    # Of steps +10, +20, −30 the first and last have a rise after them: GIp = (100 + 900) / 1400.
    patterns = {"atropine": [800, 820], "baseline": [800, 810, 830]}
    rows = (
        {"subject": each, "condition": name, "rr_ms": np.resize(steps, 301)}
        for each in SUBJECTS
        for name, steps in patterns.items()
    )
    charts, tables = finding("karmakar", tmp_path, rows)
    assert (charts[0].level_range, charts[0].plots[1].y) == ((49, 51), pytest.approx([100 * 10 / 14] * 6, abs=0.8))
    assert [(row["Condition"], row["Asymmetric"]) for row in tables["Asymmetric subjects"]] == [
        ("atropine", 0),
        ("baseline", 6),
    ]
    assert where(tables["Summary"], Index="Dist_sym", Condition="baseline")[0]["Mean"] == pytest.approx(
        100 * 10 / 14 - 51, abs=0.8
    )


def test_mejias_output(tmp_path):
    manoeuvres = {"standing": 750, "cold": 1000, "both": 950}
    rows = (
        {
            "subject": each,
            "condition": name,
            "onset_s": 60,
            "rr_ms": sinus_rr_ms(185, during_second_minute(900, mean_ms), 25, each),
        }
        for each in SUBJECTS
        for name, mean_ms in manoeuvres.items()
    )
    charts, tables = finding("mejia", tmp_path, rows)
    assert (len(charts), len(charts[0].x.names)) == (6, 5)
    course = where(tables["Change from control"], Index="Mean RR, course")
    assert [row["Mean"] for row in course] == pytest.approx([-150, 100, 50], rel=0.1)
    assert where(tables["Across moments"], Index="Mean RR", Within="standing", Test="Friedman")[0]["p"] < 0.001
    assert where(tables["Across manoeuvres"], Index="Mean RR, course", Test="Friedman")[0]["Statistic"] == 12


def test_matveevs_output(run, tmp_path):
    """The grip scales the whole series, up in 8 of 10 in the morning; in the afternoon up in 5 and down in 4."""
    base_ms = sinus_rr_ms(130, 800, 20, 0) - 800
    scales = {"morning": [1.3] * 8 + [0.7] * 2, "afternoon": [1.3] * 5 + [0.7] * 4 + [1]}
    rows = [
        {
            "subject": each,
            "condition": name,
            "time_of_day": time,
            "rr_ms": 800 + base_ms * (scale if name == "handgrip" else 1),
        }
        for time in scales
        for each, scale in enumerate(scales[time])
        for name in ("rest", "handgrip")
    ]
    charts, tables = finding("matveev", tmp_path, rows)
    values = {row["Index"]: row["handgrip"] for row in tables["TRABI"]}
    assert [values[name] for name in ("SDRR", "MDRR", "dSDRR", "dMDRR", "RMSSD", "LF", "HF")] == [0.25] * 7
    assert (values["VLF"], values["Subjects"], charts[1].plots[0].y[0]) == (None, 10, 0.1)
    [entry] = where(run(tmp_path / "study.csv")["trabi"], index="sdnn_ms")
    assert (entry["condition"], entry["value"]) == ("handgrip", 0.25)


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


def test_a_table_as_a_spreadsheet_saves_it_survives_both_formats(tmp_path):
    text = 'My study\r\nFile;Subject;Condition;From_s;To_s;Age\r\n\r\ndata\\a.txt;"Zoë; =1";=rest;1:00;90,5;31\r\n'
    (tmp_path / "in.csv").write_bytes(text.encode("cp1252"))
    study = load_study(tmp_path / "in.csv")
    assert study.rows == (
        Row(tmp_path / "data" / "a.txt", "Zoë; =1", "=rest", from_s=60, to_s=90.5, others=(("Age", "31"),)),
    )
    (tmp_path / "elsewhere").mkdir()
    for save, name in ((save_table, "out.csv"), (save_study, "out.tachostudy")):
        save(study, tmp_path / "elsewhere" / name)
        assert load_study(tmp_path / "elsewhere" / name) == study
    assert "../data/a.txt" in (tmp_path / "elsewhere" / "out.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("file,subject\na,b\n", "header row"),
        ("file,subject,condition,to_s\na,b,c,end\n", "Line 2"),
        ("file,subject,condition\n,b,c\n", "no file"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, content, cause):
    (tmp_path / "study.csv").write_text(content)
    with pytest.raises(TachoscopeError, match=cause):
        load_study(tmp_path / "study.csv")


def test_a_study_of_format_version_1_opens_whole():
    path = Path(__file__).resolve().parent / "samples" / "version-1.tachostudy"
    study = load_study(path)
    assert study.rows == (
        Row(path.with_name("a.tacho"), "s1", "rest", "healthy", "morning", "Control", 5, 65, 60, (("age", "31"),)),
    )
    assert (study.protocol, study.settings.preset, study.settings.hf_high_hz) == ("valsalva", "matveev", 0.35)


def test_file_names_fill_in_the_columns(tmp_path):
    (tmp_path / "healthy").mkdir()
    for name in (
        "p01_rest_am.hea",
        "p01_rest_am.dat",
        "p01_grip_pm.txt",
        "p02_rest_pm.txt",
        "p02_rest_pm.tacho",
        "p02-events.csv",
    ):
        (tmp_path / "healthy" / name).write_text("1")
    rows = rows_for(recordings_in(tmp_path))
    assert [(row.file.suffix, row.subject, row.condition, row.time_of_day) for row in rows] == [
        (".txt", "p01", "grip", "pm"),
        (".hea", "p01", "rest", "am"),
        (".tacho", "p02", "rest", "pm"),
    ]
    assert [(row.group, row.subject) for row in fill_from_names(rows, "{group}/p{subject}_*")[:1]] == [
        ("healthy", "01")
    ]
