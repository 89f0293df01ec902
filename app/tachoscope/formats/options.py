"""What the user tells a reader, and how a reader asks for what it cannot infer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tachoscope.errors import TachoscopeError

if TYPE_CHECKING:  # the first window is shown before NumPy is imported
    from tachoscope.recording import Alternatives, Kind

KINDS: tuple[Kind, ...] = ("ecg", "rr", "beats")


@dataclass(frozen=True)
class ReadOptions:
    channel: str | None = None
    """A channel's or column's name, or its number counted from 1."""
    rate_hz: float | None = None
    unit: str | None = None
    kind: Kind | None = None
    annotator: str | None = None
    """Which annotation file gives the beats, by its extension."""
    heart_speed: float = 1.0
    """How many times faster than a human's the heart is expected to be."""


class AmbiguousInput(TachoscopeError):
    """The file can be read in several ways. The window offers the choices; the message names the option."""

    def __init__(
        self, problem: str, option: str, choices: dict[str, ReadOptions], alternatives: Alternatives | None = None
    ) -> None:
        """`choices` are the likely readings, the likeliest first; there may be none."""
        super().__init__(f"{problem} Pass {option}.")
        self.problem = problem
        self.choices = choices
        self.alternatives = alternatives
