import csv
import io
import json
import math
import subprocess
import sys

import openpyxl
import pytest

import tachoscope
from support.files import breathing_rr_ms, clinic_beats, write_record, write_rr
from tachoscope.cli.main import SUBCOMMANDS
from tachoscope.model import span_edits
from tachoscope.model.opening import open_example, open_review
from tachoscope.model.review_file import save_review
from tachoscope.recording import Label, Span


@pytest.fixture
def small(tmp_path):
    return write_rr(tmp_path / "small.txt", [800, 810, 830, 800])


def test_json_has_the_promised_keys(run, small):
    status, out, _ = run("analyze", small, "--format", "json")
    [record] = json.loads(out)
    assert status == 0
    assert set(record) >= {"file", "version", "settings", "source", "beat_count", "indices", "unavailable", "warnings"}
    assert record["source"].items() >= {"kind": "rr", "channel": None, "rate_hz": None, "duration_s": 3.24}.items()
    assert record["indices"]["rmssd_ms"] == pytest.approx(math.sqrt(1400 / 3))
    assert set(record["unavailable"]) == {key for key, value in record["indices"].items() if value is None}
    assert record == tachoscope.analyze(small)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_is_reported_and_the_others_still_run(run, small, tmp_path, jobs):
    (tmp_path / "empty.txt").touch()
    status, out, err = run("analyze", tmp_path / "empty.txt", small, "--format", "json", "--jobs", jobs)
    failed, worked = json.loads(out)
    assert (status, set(failed), worked["beat_count"]) == (1, {"file", "error"}, 5)
    assert "is empty" in failed["error"]
    assert "is empty" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "corection=none"], "Did you mean correction"),
        (["--set", "detrend=maybe"], "true or false"),
        (["--set", "shortest_nn_ms=900", "--set", "longest_nn_ms=800"], "must be below"),
        (["--from", "20", "--to", "10"], "end after it starts"),
        (["--format", "xlsx"], "-o OUT.xlsx"),
        (["--rate", "0"], "above 0"),
        (["--protocol", "", "--onset", "1"], "There is no protocol"),
        (["-o", "."], "is a folder"),
    ],
)
def test_a_wrong_call_exits_with_2(run, small, options, message):
    status, out, err = run("analyze", small, *options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_misspelt_subcommand_is_named(run, small):
    status, _, err = run("analyse", small)
    assert (status, "did you mean analyze?" in err) == (2, True)


@pytest.mark.parametrize("command", SUBCOMMANDS)
def test_help_fits_a_terminal(run, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, _ = run(command, "--help")
    assert (status, out.split()[:3]) == (0, ["usage:", "tachoscope", command])
    assert max(map(len, out.splitlines())) <= 80


def test_a_missing_folder_is_told_before_any_file_is_read(run, tmp_path):
    status, _, err = run("analyze", tmp_path / "absent.txt", "-o", tmp_path / "nowhere" / "out.json")
    assert (status, "There is no folder" in err, "absent.txt" in err) == (1, True, False)


def test_the_api_refuses_an_unknown_kind(small):
    with pytest.raises(tachoscope.TachoscopeError, match="ecg, rr, beats"):
        tachoscope.analyze(small, kind="ppg")


@pytest.mark.parametrize("name", ["rec.hea", "rec.dat", "rec.atr"])
def test_no_part_of_a_record_is_overwritten(run, tmp_path, name):
    header, output = write_record(tmp_path), tmp_path / name
    save_review(open_review(header), tmp_path / "review.tacho")
    (tmp_path / "study.csv").write_text("file,subject,condition\nreview.tacho,a,rest\n")
    before = output.read_bytes()
    for command, file in (("analyze", "rec.hea"), ("analyze", "review.tacho"), ("study", "study.csv")):
        assert run(command, tmp_path / file, "--format", "csv", "-o", output)[0] == 2
    assert output.read_bytes() == before


def test_a_reviews_beats_do_not_replace_its_recording(run, tmp_path):
    path = write_rr(tmp_path / "rr.csv", breathing_rr_ms())
    save_review(open_review(path), tmp_path / "rr.tacho")
    before = path.read_bytes()
    assert (run("beats", tmp_path / "rr.tacho", "-o", tmp_path)[0], path.read_bytes()) == (2, before)


def test_earlier_results_are_replaced(run, small):
    for kind, name in (("csv", "small.csv"), ("wfdb", "small.rev")):
        assert [run("export", small, kind, "-o", small.with_name(name))[0] for _ in range(2)] == [0, 0]


def test_a_stages_warnings_show_in_the_table(run, tmp_path):
    path = write_rr(tmp_path / "rr.txt", [1000] * 70 + [4000] * 3 + [1000] * 110)
    out = run("analyze", path, "--protocol", "cold-face", "--onset", 60)[1]
    assert "Warning: Cold face: 5.9 % of the intervals" in out  # 3 of 48 + 3


def test_an_input_is_never_overwritten(run, tmp_path):
    path = write_rr(tmp_path / "rr.csv", breathing_rr_ms())
    before = path.read_bytes()
    assert run("beats", path, "-o", tmp_path)[0] == run("analyze", path, "-o", path)[0] == 2
    assert path.read_bytes() == before


def test_a_saved_review_brings_its_span_and_settings_unless_overridden(run, tmp_path):
    review = open_review(write_record(tmp_path))
    review.apply(span_edits.set_analysis_span(review.state, Span(10, 70)))
    review.apply(span_edits.change_settings(review.state, review.state.settings.changed({"correction": "linear"})))
    save_review(review, tmp_path / "rec.tacho")

    def indices(*arguments):
        return json.loads(run("analyze", *arguments, "--format", "json")[1])[0]["indices"]

    assert indices(review.path) == indices(tmp_path / "rec.hea", "--from", 10, "--to", "1:10", "--correction", "linear")
    assert indices(review.path, "--correction", "exclude")["nn_count"] == indices(review.path)["nn_count"] - 4


def test_tables_hold_the_numbers_and_keep_names_as_text(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_rr(tmp_path / "=1+1.txt", [800, 810, 830, 800])
    assert "Mean RR                          810.0  ms" in run("analyze", "=1+1.txt")[1]
    [row] = csv.DictReader(io.StringIO(run("analyze", "=1+1.txt", "--format", "csv", "--identifiers")[1]))
    assert (row["file"], float(row["mean_rr_ms"]), row["sdann_ms"]) == ("'=1+1.txt", pytest.approx(810), "")
    run("analyze", "=1+1.txt", "-o", "out.xlsx", "--identifiers")
    cells = {name.value: cell for name, cell in openpyxl.load_workbook("out.xlsx").active.columns}
    assert (cells["file"].value, cells["file"].data_type) == ("=1+1.txt", "s")
    assert cells["mean_rr_ms"].value == pytest.approx(810)


def test_beats_are_listed_with_label_and_usability(run, tmp_path):
    review = open_review(write_record(tmp_path))
    review.apply(span_edits.exclude_spans(review.state, [Span(10, 20)]))
    save_review(review, tmp_path / "edited.tacho")
    assert run("beats", review.path, tmp_path / "rec.hea", "-o", tmp_path / "out")[0] == 0
    assert (tmp_path / "out" / "rec.csv").read_text() == run("beats", tmp_path / "rec.hea")[1]
    rows = list(csv.DictReader((tmp_path / "out" / "edited.csv").read_text().splitlines()))
    beats = clinic_beats()
    assert [float(row["time_s"]) for row in rows] == pytest.approx(beats.times_s)
    assert [Label[row["label"]] for row in rows] == beats.labels.tolist()
    assert [row["usable"] for row in rows] == ["0" if 10 < time_s < 20 else "1" for time_s in beats.times_s]


def test_simulated_data_says_so(run, tmp_path):
    save_review(open_example(), tmp_path / "example.tacho")
    assert "Simulated data" in run("analyze", tmp_path / "example.tacho")[1]
    assert "Simulated data" in run("beats", tmp_path / "example.tacho")[2]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["analyze", "rec.hea"], ["PySide6", "matplotlib", "scipy.stats"]),
        (["export", "rec.hea", "csv"], ["PySide6", "matplotlib"]),
        (["study", "study.csv"], ["PySide6", "matplotlib"]),
        (["beats", "rec.hea", "--redetect"], ["PySide6", "matplotlib", "scipy.interpolate", "scipy.optimize"]),
    ],
)
def test_a_subcommand_loads_only_what_it_needs(tmp_path, arguments, unwanted):
    write_record(tmp_path)
    (tmp_path / "study.csv").write_text("file,subject,condition\nrec.hea,a,rest\n")
    program = "import sys, tachoscope.__main__ as m; s = m.main(); print(*sys.modules, file=sys.stderr); sys.exit(s)"
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, check=True, cwd=tmp_path)
    loaded = set(done.stderr.decode().split())
    assert ("numpy" in loaded, loaded & set(unwanted)) == (True, set())
