"""The shape groups as the gallery shows them: one tile for each shape and label."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.shape_groups import OTHER, STEP_S, Templates, cut_out
from tachoscope.model.beat_finding import leads_from
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.trace import filtered_lead
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Floats, Ints, Label, Lead, Samples

OFFSETS_S: Floats = np.arange(-70, 111, dtype=np.float64) * (STEP_S / 2)
"""From before the P wave to after the T wave, for a human heart."""
_MOST_LEADS = 3
_BEATS_IN_AVERAGE = 200


@dataclass(frozen=True, eq=False)
class Tile:
    shape: int
    label: Label
    times_s: Floats
    reviewed_count: int
    average: Samples

    @property
    def name(self) -> str:
        return "Other" if self.shape == OTHER else f"Shape {self.shape + 1}"


@dataclass(frozen=True, eq=False)
class Gallery:
    """Times are those of the recording; the leads inside are slowed to a human's pace."""

    state: Snapshot
    templates: Templates
    groups: Ints
    tiles: list[Tile]

    @property
    def lead(self) -> Lead:
        return self.templates.leads[0]

    def traces(self, times_s: Floats, offsets_s: Floats = OFFSETS_S) -> Samples:
        return cut_out(self.lead, times_s * self.state.settings.heart_speed, offsets_s)


def make_gallery(state: Snapshot, lead_name: str | None, earlier: Gallery | None, progress: Progress) -> Gallery:
    """The earlier gallery's templates are kept where they still apply, so that the tiles stay in place during edits."""
    first, speed, times_s = state.recording.lead(lead_name), state.settings.heart_speed, state.beats.times_s
    if earlier and not _still_applies(earlier, state, first):
        earlier = None
    if earlier:
        templates = earlier.templates
    else:
        leads = leads_from(state.recording, lead_name)[:_MOST_LEADS]
        filtered = [filtered_lead(lead.slowed(speed), part_of(progress, 0, 0.5)) for lead in leads]
        templates = Templates.learn(filtered, times_s * speed, part_of(progress, 0.5, 0.9))
    if earlier and np.array_equal(earlier.state.beats.times_s, times_s):
        groups = earlier.groups
    else:
        groups = templates.groups_of(times_s * speed, part_of(progress, 0.9, 1))
    return Gallery(state, templates, groups, list(_tiles(state, templates.leads[0], groups)))


def _tiles(state: Snapshot, slowed: Lead, groups: Ints) -> Iterator[Tile]:
    """Shape by shape with the rest last, and within a shape its commonest label first."""
    inside = state.beats.inside(state.analysed_span)
    beats, shapes = state.beats[inside], groups[inside]
    for shape in sorted(set(shapes.tolist()), key=lambda number: (number == OTHER, number)):
        alike = beats[shapes == shape]
        for label in map(Label, np.argsort(-np.bincount(alike.labels), kind="stable")):
            if len(members := alike[alike.labels == label]):
                some_s = members.times_s[:: math.ceil(len(members) / _BEATS_IN_AVERAGE)]
                average = np.median(cut_out(slowed, some_s * state.settings.heart_speed, OFFSETS_S), axis=0)
                yield Tile(shape, label, members.times_s, int(members.is_reviewed.sum()), average)


def _still_applies(earlier: Gallery, state: Snapshot, lead: Lead) -> bool:
    """Not after another detection, whose marks may lie on another point of the QRS."""
    before = earlier.state
    return (
        before.recording is state.recording
        and earlier.lead.name == lead.name
        and before.settings.heart_speed == state.settings.heart_speed
        and np.isin(state.beats.times_s, before.beats.times_s).sum() > len(state.beats) / 2
    )
