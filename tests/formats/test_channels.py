from pathlib import Path

import numpy as np
import pytest

from support.signal_files import breathing, ecg_mv
from tachoscope.formats.channels import SignalChannel, distinct_names
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.signals import ecg_recording

NOISE = np.random.default_rng(0).normal(0, 1, 3000)
PHASE = np.arange(3000) % 200
NO_ECG = {
    "noise": NOISE,
    "breathing": breathing(),
    "pulse wave": (1 - np.exp(-PHASE / 8)) * np.exp(-PHASE / 60) + NOISE / 1000,
    "muscle bursts": NOISE * np.where(PHASE < 30, 1, 0.02),
    "trigger": (PHASE < 5) * 5.0,
    "hum": np.sin(np.arange(3000) * 2 * np.pi * 60.1 / 250),
}


def channel(name, samples=NOISE, unit="mV", rate_hz=250):
    return SignalChannel(name, unit, rate_hz, lambda: samples)


def pick(*channels, **options):
    return ecg_recording(Path("a"), "test", channels, ReadOptions(**options))


def names_of(recording):
    return [lead.name for lead in recording.leads]


@pytest.mark.parametrize(
    "name",
    [
        "ECG1",
        "ekg_raw",
        "rawECG",
        "ЭКГ",
        "心電図",
        "심전도",
        "Électrocardiogramme",
        "Lead I",
        "MLII",
        "aVF",
        "DII",
        "CM5",
    ],
)
def test_an_ecg_is_known_by_its_name(name):
    assert names_of(pick(channel("Aux"), channel(name))) == [name]


@pytest.mark.parametrize(
    "name", ["ECG heart rate", "HR from ECG", "ECG-derived respiration", "ECG_RR", "EKG Herzfrequenz", "C3", "V", "I"]
)
def test_a_name_that_only_resembles_one_is_passed_over(name):
    assert names_of(pick(channel(name), channel("ECG"))) == ["ECG"]


def test_bare_letters_count_among_other_leads():
    assert names_of(pick(channel("I"), channel("II"), channel("V"), channel("Pleth"))) == ["I", "II", "V"]


@pytest.mark.parametrize("unfit", [{"unit": "bpm"}, {"rate_hz": 10}])
def test_a_slow_or_non_voltage_channel_is_a_lead_only_when_chosen(unfit):
    with pytest.raises(AmbiguousInput, match="--channel"):
        pick(channel("ECG", ecg_mv(), **unfit))
    assert names_of(pick(channel("ECG", ecg_mv(), **unfit), channel("II"), channel="ECG")) == ["ECG"]


@pytest.mark.parametrize("other", NO_ECG)
def test_an_unnamed_ecg_is_known_by_its_look(other):
    recording = pick(channel("A", NO_ECG[other]), channel("B", 3 * breathing() - ecg_mv()))
    assert names_of(recording) == ["B"]
    assert "B looks like one" in recording.assumptions[0]
    with pytest.raises(AmbiguousInput) as doubt:
        pick(channel("A", NO_ECG[other]), channel("B"))
    assert doubt.value.alternatives.channels == ("A", "B")


def test_a_small_animals_ecg_is_judged_at_its_own_pace():
    mouse = channel("A", rate_hz=2000), channel("B", ecg_mv(), rate_hz=2000)
    assert pick(*mouse, heart_speed=8).channel == "B"
    with pytest.raises(AmbiguousInput):
        pick(*mouse)


def test_two_leads_of_one_heart_are_kept_but_two_hearts_are_asked_about():
    assert names_of(pick(channel("A", ecg_mv()), channel("B", ecg_mv(lead=1)))) == ["A", "B"]
    with pytest.raises(AmbiguousInput) as doubt:
        pick(channel("A", ecg_mv()), channel("B"), channel("C", ecg_mv(interval_s=0.63)))
    assert [options.channel for options in doubt.value.choices.values()] == ["A", "C"]


def test_an_unused_lead_is_not_shown_first():
    assert pick(channel("ECG 1", np.zeros(3000)), channel("ECG 2", ecg_mv())).channel == "ECG 2"


def test_numbering_namesakes_makes_no_new_ones():
    assert len(set(distinct_names(["ECG", "ECG", "ECG 2", "", "Channel 4"]))) == 5
