"""A table of events, and the stages that it gives."""

from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.named_columns import read_named_columns, time_in
from tachoscope.model.stages import Stage, between_events
from tachoscope.recording import Event, Recording

_SECONDS = r"(_in)?(_(s|sec|secs|seconds))?"
_REQUIRED = ("time_s", "label")
_COLUMNS = {
    "time_s": rf"(time|t|start|onset|from|begin|zeit){_SECONDS}",
    "end_s": rf"(end|stop|to|offset|ende){_SECONDS}",
    "duration_s": rf"(duration|length|dauer){_SECONDS}",
    "label": r"label|name|event|stage|marker|description|text|comment|annotation|trial_type|ereignis",
}


def read_events(path: Path) -> list[Event]:
    return [_event(cells, line) for line, cells in read_named_columns(path, _COLUMNS, _REQUIRED).items()]


def read_event_stages(path: Path, recording: Recording) -> tuple[list[Stage], int]:
    """The stages, and how many events lie beyond the recording. An event with no end lasts until the next."""
    rows = read_named_columns(path, _COLUMNS, _REQUIRED)
    if not rows:
        raise TachoscopeError("The table has no row under its header. Give each event a row, with its time and label.")
    events, stages = [], {}
    for line, cells in rows.items():
        event = _event(cells, line)
        events.append(event)
        end_s = _end_s(event, cells, line)
        if end_s is not None and event.time_s < recording.duration_s:
            stages[event] = Stage(event.time_s, min(end_s, recording.duration_s), event.text or "Stage")
    outside_count = sum(event.time_s >= recording.duration_s for event in events)
    if outside_count == len(events):
        raise TachoscopeError("No event lies within the recording. Give times from its start, in seconds or h:mm:ss.")
    # Where the table gives ends, the time before its first event is meant to have no stage.
    closed_s = {event.time_s for event in stages} | ({0.0} if stages else set())
    open_ended = (stage for stage in between_events(events, recording.duration_s) if stage.start_s not in closed_s)
    return sorted([*stages.values(), *open_ended]), outside_count


def _event(cells: dict[str, str], line: int) -> Event:
    if (time_s := time_in(cells, "time_s", line)) is None:
        raise TachoscopeError(f"Line {line} has no time. Give it one, or remove the line.")
    return Event(time_s, cells.get("label", ""))


def _end_s(event: Event, cells: dict[str, str], line: int) -> float | None:
    """A duration of 0 marks a moment, and gives no end."""
    end_s, duration_s = time_in(cells, "end_s", line), time_in(cells, "duration_s", line)
    if end_s is None:
        return event.time_s + duration_s if duration_s else None
    if end_s <= event.time_s:
        raise TachoscopeError(f"Line {line} ends before it starts. Correct its times.")
    return end_s
