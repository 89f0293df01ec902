"""The automatic step on a few real records, and the scorer on a case worked by hand."""

import numpy as np
import pytest

from tachoscope.beats.automatic import Findings, find_beats, label_by_timing
from tachoscope.beats.rhythm import rhythm_warnings
from tachoscope.recording import Beats, Label
from validation.score_beats import DATA, Reference, Tally, read_leads

needs_data = pytest.mark.skipif(
    not all((DATA / name).is_dir() for name in ("mitdb", "svdb", "nstdb")),
    reason=f"mitdb, svdb and nstdb are not in {DATA}; set TACHOSCOPE_DATA",
)


def figures_for(records, find):
    tally = Tally()
    for name in records:
        tally.add(Reference.read(DATA / name), find(DATA / name))
    return tally.figures()


def test_the_scorer_counts_a_missed_a_false_and_a_mislabelled_beat():
    times_s = np.arange(300) + 0.5 + 0.02 * np.sin(np.arange(300))
    labels = np.zeros(300, int)
    labels[[100, 200]] = Label.V
    found = Beats.create(times_s, np.where(np.arange(300) == 100, Label.V, Label.N))
    tally = Tally()
    tally.add(
        Reference(times_s, labels, [], []), Findings(found.without(found[[50]]).including(Beats.create([10.0])), ())
    )
    figures = tally.figures()
    assert figures["F1"] == pytest.approx(100 * 299 / 300)
    assert (figures["V Se"], figures["Sp"], figures["RMSSD ok"]) == (50, 100, 0)


@needs_data
@pytest.mark.parametrize("lead_count", [1, 2])
def test_arrhythmia_records_reach_the_targets(lead_count):
    records = ["mitdb/100", "mitdb/107", "mitdb/116", "mitdb/119", "mitdb/209", "svdb/828"]
    figures = figures_for(records, lambda record: find_beats(read_leads(record)[:lead_count]))
    assert figures["F1"] >= 99.75
    assert figures["Jitter ms"] <= 2
    assert figures["V Se"] >= 96
    assert figures["Sp"] >= 99


@needs_data
def test_beats_are_found_in_electrode_motion_with_one_lead():
    assert figures_for(["nstdb/118e06"], lambda record: find_beats(read_leads(record)[:1]))["F1"] >= 96


@needs_data
@pytest.mark.parametrize(("name", "fibrillates"), [("221", True), ("219", True), ("119", False), ("113", False)])
def test_only_atrial_fibrillation_is_warned_of(name, fibrillates):
    beats = label_by_timing(Reference.read(DATA / "mitdb" / name).times_s).beats
    assert any("fibrillation" in warning for warning in rhythm_warnings(beats)) == fibrillates


@needs_data
@pytest.mark.parametrize("name", ["102", "104", "107", "217", "109", "111", "118", "124", "207", "212", "214"])
def test_pacing_is_warned_of_from_one_lead_and_bundle_branch_block_is_not(name):
    record = DATA / "mitdb" / name
    warnings = rhythm_warnings(find_beats(read_leads(record)[:1]).beats)
    paced = np.mean(Reference.read(record).labels == Label.Q) > 0.5
    assert any("pacemaker" in warning for warning in warnings) == paced
