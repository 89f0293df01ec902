"""Stages: the named, coloured spans of an autonomic test, and the ways to lay them out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from tachoscope.errors import TachoscopeError
from tachoscope.recording import Event, Span
from tachoscope.wording import DAY_S

COLOURS = {
    "green": "#3E9B6B",
    "orange": "#E08A1E",
    "violet": "#8A63D2",
    "cyan": "#2A9DC4",
    "rose": "#D9608F",
    "olive": "#9A9A2E",
    "brown": "#A1704F",
    "slate": "#6B7F99",
}
ROLES = {"": "", "baseline": "Baseline", "stimulus": "Stimulus", "recovery": "Recovery"}
TESTS = {"": "", "standing": "30:15 ratio", "valsalva": "Valsalva ratio", "deep_breathing": "E:I ratio"}
SHORTEST_S = 1.0


@dataclass(frozen=True, order=True)
class Stage(Span):
    name: str = ""
    colour: str = "green"
    role: str = ""
    """The baseline is what the others are compared with; with a stimulus, it is the control of a response."""
    test: str = ""
    """The bedside test that starts with this stage."""

    def __post_init__(self) -> None:
        if self.colour not in COLOURS or self.role not in ROLES or self.test not in TESTS:
            raise TachoscopeError(f"The stage {self.name!r} has a colour, role or test that Tachoscope does not know.")

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.end_s)


def baseline_of(stages: Sequence[Stage]) -> Stage | None:
    """The one marked so, or else the first."""
    return next((stage for stage in stages if stage.role == "baseline"), stages[0] if stages else None)


def added_to(stages: Sequence[Stage], new: Iterable[Stage]) -> tuple[Stage, ...]:
    """Each new stage gets the next colour and, since study tables find stages by name, a name of its own."""
    result = list(stages)
    for stage in new:
        taken = {each.name.casefold() for each in result}
        names = (f"{stage.name} {number}" if number > 1 else stage.name for number in range(1, len(taken) + 2))
        free_name = next(name for name in names if name.casefold() not in taken)
        rarest_colour = min(COLOURS, key=[each.colour for each in result].count)
        result.append(replace(stage, name=free_name, colour=rarest_colour))
    return tuple(sorted(result))


def between_events(events: Sequence[Event], end_s: float) -> list[Stage]:
    """A stage from each event to the next, and one before the first."""
    inside = sorted(event for event in events if 0 <= event.time_s < end_s)
    starts = [Event(0.0, "Start"), *inside]
    ends_s = [*(event.time_s for event in inside), end_s]
    stages = (
        Stage(event.time_s, stop_s, event.text.strip() or "Stage") for event, stop_s in zip(starts, ends_s, strict=True)
    )
    return [stage for stage in stages if stage.duration_s >= SHORTEST_S] if inside else []


def day_and_night(duration_s: float, clock_at_start_s: float, night_from_s: float, night_to_s: float) -> list[Stage]:
    """The last three are seconds after midnight. The first day is the baseline."""
    night_s = (night_to_s - night_from_s) % DAY_S
    stages: list[Stage] = []
    dusk_s = (night_from_s - clock_at_start_s) % DAY_S - DAY_S
    while dusk_s < duration_s:
        for name, start_s, end_s in (("Night", dusk_s, dusk_s + night_s), ("Day", dusk_s + night_s, dusk_s + DAY_S)):
            stage = Stage(max(start_s, 0), min(end_s, duration_s), name)
            if stage.duration_s >= SHORTEST_S:
                is_first_day = name == "Day" and not any(each.role for each in stages)
                stages.append(replace(stage, role="baseline") if is_first_day else stage)
        dusk_s += DAY_S
    return stages
