"""Edits of the stages. None means that nothing would change."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from tachoscope.errors import TachoscopeError
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import SHORTEST_S, Stage, added_to
from tachoscope.wording import counted, format_time


def set_stages(state: Snapshot, stages: Iterable[Stage], name: str) -> Edit | None:
    ordered = tuple(sorted(stages))
    return None if ordered == state.stages else Edit(name, stages_change=(state.stages, ordered))


def add_stages(state: Snapshot, new: Sequence[Stage]) -> Edit | None:
    """They are cut to the recording."""
    kept = [stage for stage in map(state.cut_to_recording, new) if stage.duration_s >= SHORTEST_S]
    return set_stages(state, added_to(state.stages, kept), f"Add {counted(len(kept), 'stage')}")


def delete_stage(state: Snapshot, stage: Stage) -> Edit | None:
    return set_stages(state, (each for each in state.stages if each != stage), f"Delete the stage {stage.name}")


def change_stage(state: Snapshot, stage: Stage, **changes: Any) -> Edit | None:
    """Raises `TachoscopeError` for a time or name that will not do. Only one stage is the baseline."""
    changed = replace(stage, **changes)
    changed = replace(changed, end_s=min(changed.end_s, state.recording.duration_s))
    others = [each for each in state.stages if each != stage]
    if changed.duration_s < SHORTEST_S:
        raise TachoscopeError(
            f"A stage must start before its end, and before {format_time(state.recording.duration_s)}."
        )
    if not changed.name or changed.name.casefold() in (each.name.casefold() for each in others):
        raise TachoscopeError("Each stage needs a name of its own.")
    if changed.role == "baseline":
        others = [replace(each, role="") if each.role == "baseline" else each for each in others]
    return set_stages(state, [*others, changed], f"Change the stage {stage.name}")


def move_stages(state: Snapshot, moving: Sequence[Stage], shift_s: float) -> Edit | None:
    earliest_s, latest_s = min(stage.start_s for stage in moving), max(stage.end_s for stage in moving)
    shift_s = min(max(shift_s, -earliest_s), state.recording.duration_s - latest_s)
    stages = (
        replace(stage, start_s=stage.start_s + shift_s, end_s=stage.end_s + shift_s) if stage in moving else stage
        for stage in state.stages
    )
    return set_stages(state, stages, f"Move the stage {moving[0].name}" if len(moving) == 1 else "Move the stages")


def move_boundary(state: Snapshot, from_s: float, to_s: float) -> Edit | None:
    """Stages that meet at the boundary go on meeting."""
    lowest_s = max((stage.start_s + SHORTEST_S for stage in state.stages if stage.end_s == from_s), default=0.0)
    ends_s = (stage.end_s - SHORTEST_S for stage in state.stages if stage.start_s == from_s)
    to_s = min(max(to_s, lowest_s), min(ends_s, default=state.recording.duration_s))
    stages = (
        replace(
            stage,
            start_s=to_s if stage.start_s == from_s else stage.start_s,
            end_s=to_s if stage.end_s == from_s else stage.end_s,
        )
        for stage in state.stages
    )
    return set_stages(state, stages, f"Move a stage's edge to {format_time(to_s)}")
