"""The guided lessons of resources/lessons, and the reviews of simulated scenarios that they show."""

import tomllib
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from tachoscope.model.review import Review, ViewState
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Label
from tachoscope.resource_files import resource_path
from tachoscope.simulate.scenarios import SCENARIOS, scenario_recording
from tachoscope.study.protocols import load_protocol


@dataclass(frozen=True)
class Step:
    """Each step says all that it needs, so that the student can go back as well as forward."""

    text: str
    scenario: str
    tab: str = "Summary"
    page: str | None = None
    stage: str | None = None
    """The stage to analyse."""
    beat: int | str | None = None
    """The beat to select: its number, or a label for the first beat that has it."""
    around_beat_s: float | None = None
    """Analyse only this long on each side of that beat."""
    mislabel_beat: bool = False
    """Label that beat N, whatever it is."""
    play_speed: float | None = None
    reorderings: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)

    def review(self) -> Review:
        state = replace(scenario_state(self.scenario), settings=Settings().changed(self.settings))
        beats, view = state.beats, ViewState(**self.view)
        if self.stage:
            [stage] = (each for each in state.stages if each.name == self.stage)
            state = state.with_span(stage.start_s, stage.end_s)
        if self.beat is not None:
            index = self.beat if isinstance(self.beat, int) else int(np.argmax(beats.labels == Label[self.beat]))
            time_s = float(beats.times_s[index])
            view = replace(view, current_beat_s=time_s)
            if self.around_beat_s:
                state = state.with_span(max(time_s - self.around_beat_s, 0), time_s + self.around_beat_s)
            if self.mislabel_beat:
                labels = np.where(beats.times_s == time_s, Label.N, beats.labels)
                state = replace(state, beats=beats.with_columns(labels=labels))
        return Review(state, view=view, is_scratch=True)


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def load_lessons() -> list[Lesson]:
    files = (
        tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(resource_path("lessons").glob("*.toml"))
    )
    return [Lesson(data["title"], tuple(Step(**step) for step in data["steps"])) for data in files]


@lru_cache(maxsize=4)
def scenario_state(key: str) -> Snapshot:
    """With its true beats, and the stages of its protocol."""
    recording, scenario = scenario_recording(key), SCENARIOS[key]
    assert recording.beats is not None
    state = Snapshot(recording, recording.beats)
    if scenario.protocol and scenario.onset_s is not None:
        state = replace(state, stages=load_protocol(scenario.protocol).placed(scenario.onset_s, recording.extent)[0])
    return state
