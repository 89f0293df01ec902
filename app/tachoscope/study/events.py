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


def _event(cells: dict[str, str], line: int) -> Event:
    if (time_s := time_in(cells, "time_s", line)) is None:
        raise TachoscopeError(f"Line {line} has no time. Give it one, or remove the line.")
    return Event(time_s, cells.get("label", ""))


def read_event_stages(path: Path, recording: Recording) -> tuple[list[Stage], int]:
    """The stages, and how many events lie beyond the recording. An event with no end lasts until the next."""
    rows = read_named_columns(path, _COLUMNS, _REQUIRED)
    events, stages = [], {}
    for line, cells in rows.items():
        events.append(_event(cells, line))
        time_s, end_s, duration_s = events[-1].time_s, time_in(cells, "end_s", line), time_in(cells, "duration_s", line)
        end_s = time_s + duration_s if end_s is None and duration_s else end_s
        if end_s is not None and end_s <= time_s:
            raise TachoscopeError(f"Line {line} ends before it starts. Correct its times.")
        if end_s is not None and time_s < recording.duration_s:
            stages[events[-1]] = Stage(time_s, min(end_s, recording.duration_s), events[-1].text or "Stage")
    outside_count = sum(event.time_s >= recording.duration_s for event in events)
    if outside_count == len(events):
        raise TachoscopeError("No event lies within the recording. Give times from its start, in seconds or h:mm:ss.")
    closed_s = {event.time_s for event in stages} | ({0.0} if stages else set())
    open_ended = (stage for stage in between_events(events, recording.duration_s) if stage.start_s not in closed_s)
    return sorted([*stages.values(), *open_ended]), outside_count
