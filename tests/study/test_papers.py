"""Each paper's figures and tables, from simulated studies whose answers are known."""

import numpy as np
import pytest

from support.studies import during_second_minute, sinus_rr_ms, write_study
from tachoscope.report.findings.papers import PAPERS
from tachoscope.report.study_record import StudyResults
from tachoscope.study.runner import run_rows
from tachoscope.study.study_file import load_study

SUBJECTS = range(6)


def finding(paper, folder, rows):
    study = load_study(write_study(folder, rows))
    results = StudyResults(study, dict(run_rows(study, study.rows, job_count=1)), None)
    found = PAPERS[paper][1](results.design, study.settings)
    return found.charts, {
        table.title: [dict(zip(table.header, row, strict=True)) for row in table.rows] for table in found.tables
    }


def where(rows, **cells):
    return [row for row in rows if all(row[key] == value for key, value in cells.items())]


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
