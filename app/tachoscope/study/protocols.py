"""Protocols: stages laid out around an onset. They are TOML files, shipped in resources/ or saved by the user."""

import json
import math
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from platformdirs import user_config_path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.model.stages import SHORTEST_S, Stage, added_to
from tachoscope.recording import Span
from tachoscope.resource_files import resource_path
from tachoscope.wording import format_time

_SLACK_S = 3.0  # an RR file's last beat falls a little short of the stopwatch


@dataclass(frozen=True)
class Protocol:
    name: str
    meaning: str
    stages: tuple[tuple[Stage, float], ...]
    """Each stage in seconds from the onset, and how much of its end counts. An open end is infinite."""

    def placed(self, onset_s: float, within: Span) -> tuple[tuple[Stage, ...], list[str]]:
        """The stages, and a warning for each that does not fit."""
        if not within.start_s <= onset_s < within.end_s:
            raise TachoscopeError(
                f"The onset must lie between {format_time(within.start_s)} and {format_time(within.end_s)}."
            )
        stages, warnings = [], []
        for stage, last_s in self.stages:
            end_s = min(onset_s + stage.end_s, within.end_s)
            placed = replace(stage, start_s=max(onset_s + stage.start_s, within.start_s, end_s - last_s), end_s=end_s)
            wanted_s = min(stage.duration_s, last_s)
            if placed.duration_s < SHORTEST_S:
                warnings.append(f"There is no room for the stage {stage.name}.")
                continue
            if math.isfinite(wanted_s) and placed.duration_s < wanted_s - _SLACK_S:
                warnings.append(
                    f"The stage {stage.name} lasts {format_time(placed.duration_s)}, not {format_time(wanted_s)}."
                )
            stages.append(placed)
        return added_to((), stages), warnings


def user_folder() -> Path:
    return user_config_path("Tachoscope", appauthor=False) / "protocols"


def protocol_files() -> dict[str, Path]:
    """By key. A user's protocol never takes the place of a shipped one."""
    shipped = {path.stem: path for path in sorted(resource_path("protocols").glob("*.toml"))}
    return shipped | {path.stem: path for path in sorted(user_folder().glob("*.toml")) if path.stem not in shipped}


def protocol_names() -> dict[str, str]:
    """By key. A faulty file is listed too, so that choosing it says what is wrong."""
    names = {}
    for key in protocol_files():
        try:
            names[key] = load_protocol(key).name
        except TachoscopeError:
            names[key] = key
    return names


def load_protocol(name: str) -> Protocol:
    """By key, or from a file."""
    files = protocol_files()
    path = files.get(name) or files.get(_key_of(name)) or Path(name)
    if not path.is_file():
        raise TachoscopeError(f"There is no protocol {name!r}. Choose one of: {', '.join(files)}.")
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        stages = tuple(map(_decode_stage, data["stages"]))
        return Protocol(str(data["name"]), str(data.get("meaning", "")), stages)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise TachoscopeError(f"The protocol file {path.name} is faulty ({error}). Correct or remove it.") from error


def save_protocol(name: str, stages: Sequence[Stage]) -> Path:
    """The onset is the start of the stimulus, or else of the first stage after the baseline."""
    path = user_protocol_path(name)
    onset, *_ = [stage for stage in stages if stage.role == "stimulus"] or stages[1:] or stages
    lines = [f"name = {_quoted(name)}", f"meaning = {_quoted(f'The onset is the start of {onset.name}.')}"]
    for stage in stages:
        lines += ["", "[[stages]]", *(f"{key} = {_quoted(getattr(stage, key))}" for key in ("name", "role", "test"))]
        lines += [f"from_s = {stage.start_s - onset.start_s:.3f}", f"to_s = {stage.end_s - onset.start_s:.3f}"]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TachoscopeError(f"The folder for protocols cannot be made: {error.strerror}.") from error
    write_atomically(path, "\n".join([*lines, ""]).encode())
    return path


def user_protocol_path(name: str) -> Path:
    key = _key_of(name)
    if not key or resource_path("protocols", f"{key}.toml").exists():
        raise TachoscopeError("That name is empty, or belongs to a protocol of Tachoscope's own. Choose another.")
    return user_folder() / f"{key}.toml"


def _key_of(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.casefold()).strip("-")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)  # tomllib only reads, and a JSON string is a TOML string too


def _decode_stage(data: dict[str, Any]) -> tuple[Stage, float]:
    start_s, end_s = float(data.get("from_s", -math.inf)), float(data.get("to_s", math.inf))
    last_s = float(data.get("last_s", math.inf))
    if not (start_s < end_s and last_s > 0):
        raise ValueError("a stage ends before it starts")
    return Stage(start_s, end_s, str(data["name"]), role=data.get("role", ""), test=data.get("test", "")), last_s
