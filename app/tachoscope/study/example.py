"""Example studies of simulated subjects, one in the design of each paper."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.writers.recording import rr_text
from tachoscope.model.settings import Settings
from tachoscope.simulate.scenarios import SCENARIOS, scenario_recording
from tachoscope.study.study import Row, Study
from tachoscope.study.study_file import SUFFIX, save_study

EXAMPLE_STUDIES = {
    "chladekova": "Supine and standing (Chladekova)",
    "bolea": "Autonomic blockade (Bolea)",
    "karmakar": "Atropine and scopolamine (Karmakar)",
    "mejia": "Standing and cold face (Mejía-Rodríguez)",
    "matveev": "Morning and afternoon (Matveev)",
}
"""Titles, by the key of the paper's preset."""

_SUBJECT_COUNT = 8
_ON_THE_DRUG_S = (120.0, 420.0)  # five minutes, once it has taken hold


@dataclass(frozen=True)
class _Stretch:
    """A row that every subject has. Its times count from the scenario's onset; without them it gets the protocol."""

    scenario: str
    condition: str
    span_s: tuple[float, float] | None = None
    time_of_day: str = ""


def _drug(scenario: str) -> _Stretch:
    return _Stretch(scenario, SCENARIOS[scenario].name.lower(), _ON_THE_DRUG_S)


_STRETCHES = {
    "chladekova": [_Stretch("standing", "supine", (-1200, 0)), _Stretch("standing", "standing", (40, 900))],
    "bolea": [_Stretch("atropine", "control", (-300, 0)), *map(_drug, ("atropine", "propranolol", "double-blockade"))],
    "karmakar": [_Stretch("atropine", "control", (-300, 0)), *map(_drug, ("atropine", "scopolamine"))],
    "mejia": [
        _Stretch("active-standing", "standing"),
        _Stretch("cold-face", "cold face"),
        _Stretch("standing-cold-face", "both"),
    ],
    "matveev": [
        _Stretch("handgrip", condition, span_s, time_of_day)
        for time_of_day in ("morning", "afternoon")
        for condition, span_s in (("rest", (-300, 0)), ("handgrip", (0, 180)))
    ],
}


def write_example_study(folder: Path, key: str = "bolea") -> Path:
    """The study file, with its RR files in a folder beside it. Raises `TachoscopeError` if they cannot be written."""
    stretches, files = _STRETCHES[key], folder.resolve() / f"simulated-{key}"
    try:
        files.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TachoscopeError(f"{files} cannot be used as a folder: {error.strerror}. Choose another.") from error
    rows = tuple(row for seed in range(1, _SUBJECT_COUNT + 1) for row in _write_subject(files, seed, stretches))
    path = files.with_suffix(SUFFIX)
    save_study(Study(rows, Settings().changed({"preset": key})), path)
    return path


def _write_subject(folder: Path, seed: int, stretches: list[_Stretch]) -> Iterator[Row]:
    onsets_s: dict[Path, float] = {}
    for stretch in stretches:
        file = folder / ("_".join(filter(None, (f"sim{seed}", stretch.scenario, stretch.time_of_day))) + ".txt")
        if file not in onsets_s:
            visit = int(stretch.time_of_day == "afternoon")
            recording = scenario_recording(stretch.scenario, seed, with_ecg=False, visit=visit)
            assert recording.beats is not None
            write_atomically(file, rr_text(recording.beats, [f"{recording.name}, seed {seed}"]))
            # An RR file's clock starts at its first beat.
            onsets_s[file] = round(recording.markers[0].time_s - float(recording.beats.times_s[0]), 1)
        row = Row(file, f"Simulated {seed}", stretch.condition, time_of_day=stretch.time_of_day)
        onset_s = onsets_s[file]
        if stretch.span_s is None:
            yield replace(row, onset_s=onset_s)
        else:
            from_s, to_s = (round(max(onset_s + after_s, 0.0), 1) for after_s in stretch.span_s)
            yield replace(row, from_s=from_s, to_s=to_s)
