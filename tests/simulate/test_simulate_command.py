import numpy as np
import pytest
import wfdb

from tachoscope.cli.main import run_subcommand
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.simulate.scenarios import SCENARIOS, scenario_recording


def simulate(*arguments):
    try:
        return run_subcommand("simulate", list(map(str, arguments)))
    except SystemExit as stop:
        return stop.code


@pytest.mark.parametrize(("key", "name"), [("ectopic-beats", "sim.hea"), ("valsalva", "sim")])
def test_a_wfdb_record_opens_again_with_its_beats_and_markers(key, name, tmp_path):
    assert simulate(key, "-o", tmp_path / name, "--seed", 3) == 0
    written, read = scenario_recording(key, 3, with_ecg=False), read_recording(tmp_path / "sim.hea", ReadOptions())
    assert read.simulated
    assert read.beats_are_labelled
    assert not read.warnings
    assert read.markers == written.markers
    assert read.beats.times_s == pytest.approx(written.beats.times_s, abs=0.000501)
    assert np.array_equal(read.beats.labels, written.beats.labels)


def test_the_wfdb_package_reads_the_record(tmp_path):
    simulate("ectopic-beats", "-o", tmp_path / "sim")
    record, marks = wfdb.rdrecord(tmp_path / "sim"), wfdb.rdann(str(tmp_path / "sim"), "atr")
    written = scenario_recording("ectopic-beats", rate_hz=record.fs)
    assert record.comments[0].startswith("Simulated")
    assert np.abs(record.p_signal.T - [lead.samples for lead in written.leads]).max() < 0.0003
    assert marks.symbol == ["NSVQ"[label] for label in written.beats.labels]
    assert np.array_equal(marks.sample, np.round(written.beats.times_s * record.fs))
    digital = wfdb.rdrecord(tmp_path / "sim", physical=False)
    assert [each % 65536 for each in digital.checksum] == digital.calc_checksum()


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a b.RR"])
def test_rr_text_opens_again_with_the_same_intervals(name, tmp_path):
    assert simulate("atropine", "-o", tmp_path / name, "--seed", 2) == 0
    times_s = scenario_recording("atropine", 2, with_ecg=False).beats.times_s
    read = read_recording(tmp_path / name, ReadOptions())
    assert read.simulated
    assert read.beats.times_s == pytest.approx(times_s - times_s[0], abs=2e-6)
    assert f"--protocol drug-blockade --onset {300 - times_s[0]:.1f}" in (tmp_path / name).read_text()


@pytest.mark.parametrize(
    "call",
    [
        ["rest"],
        ["rest", "-o", "a.edf"],
        ["rest", "-o", "a b.hea"],
        ["rest", "-o", "."],
        ["rest", "-o", "a", "--seed=-1"],
    ],
)
def test_a_wrong_call_exits_with_2_and_writes_nothing(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert simulate(*call) == 2
    assert not list(tmp_path.iterdir())


def test_an_unknown_scenario_lists_the_known_ones(tmp_path, capsys):
    assert simulate("yoga", "-o", tmp_path / "a.txt") == 2
    message = capsys.readouterr().err
    assert all(key in message for key in SCENARIOS)


def test_the_help_says_what_each_scenario_shows(capsys):
    assert simulate("--help") == 0
    text = " ".join(capsys.readouterr().out.split())
    assert all(f"{key} {scenario.meaning}" in text for key, scenario in SCENARIOS.items())


def test_a_file_that_cannot_be_written_exits_with_1(tmp_path, capsys):
    assert simulate("rest", "-o", tmp_path / "absent" / "a.txt") == 1
    assert str(tmp_path / "absent") in capsys.readouterr().err
