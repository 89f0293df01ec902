"""The plain data: a recording, its leads and beats, and spans of time. Nothing here changes once made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from enum import IntEnum
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.intp]
Codes = NDArray[np.uint8]
Samples = NDArray[np.float32]

Kind = Literal["ecg", "rr", "beats"]
UNKNOWN_DATE = date(1900, 1, 1)


class Label(IntEnum):
    N = 0
    S = 1
    V = 2
    Q = 3

    @property
    def meaning(self) -> str:
        return ("normal", "supraventricular", "ventricular", "paced or unclear")[self]


class Origin(IntEnum):
    """Who last decided on a beat or an excluded span. Review files store these numbers."""

    FILE = 0
    AUTOMATIC = 1
    MANUAL = 2
    CONFIRMED = 3
    """A person looked at it and left it as it was."""


@dataclass(frozen=True, order=True)
class Span:
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def scaled(self, factor: float) -> Self:
        return replace(self, start_s=self.start_s * factor, end_s=self.end_s * factor)

    def overlaps(self, other: Span) -> bool:
        return self.start_s < other.end_s and other.start_s < self.end_s


@dataclass(frozen=True, order=True)
class Exclusion(Span):
    """A span that is kept out of the analysis."""

    reason: str = ""
    origin: Origin = Origin.AUTOMATIC

    @property
    def is_reviewed(self) -> bool:
        return self.origin >= Origin.MANUAL


def overlapping(starts_s: Floats, ends_s: Floats, spans: Iterable[Span]) -> Bools:
    """Which of the stretches `starts_s` to `ends_s` reach into a span. Pass one array twice to ask about moments."""
    ordered = sorted((span.start_s, span.end_s) for span in spans)
    if not ordered:
        return np.zeros(len(starts_s), dtype=bool)
    span_starts_s, span_ends_s = np.array(ordered).T
    reach_s = np.concatenate([[-np.inf], np.maximum.accumulate(span_ends_s)])
    return reach_s[np.searchsorted(span_starts_s, ends_s)] > starts_s


def runs_of(flags: Bools) -> tuple[Ints, Ints]:
    """Start and stop index (exclusive) of each run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


@dataclass(frozen=True, eq=False)
class Beats:
    """Parallel arrays, one entry a beat, in strictly increasing time. A beat is identified by its time."""

    times_s: Floats
    labels: Codes
    origins: Codes
    symbols: NDArray[np.str_]
    """The source's own mark, such as WFDB's `L`; empty when there was none or the beat was relabelled."""
    confidences_pct: Codes
    """How sure the automatic step is of its label; 100 for labels from a file or a person."""
    reasons: Codes
    """Why the automatic step chose its label: a `beats.reasons.Reason`, or 0."""

    def __post_init__(self) -> None:
        for column in self.columns().values():
            column.flags.writeable = False

    @classmethod
    def create(
        cls,
        times_s: ArrayLike,
        labels: ArrayLike = Label.N,
        origins: ArrayLike = Origin.FILE,
        symbols: ArrayLike = "",
        confidences_pct: ArrayLike = 100,
        reasons: ArrayLike = 0,
    ) -> Beats:
        """Beats from their times, with an array or a single value for each other column."""
        times = np.array(times_s, dtype=np.float64)

        def column(values: ArrayLike, dtype: Any = np.uint8) -> Any:
            return np.broadcast_to(np.asarray(values, dtype=dtype), times.shape).copy()

        return cls(
            times, column(labels), column(origins), column(symbols, "U1"), column(confidences_pct), column(reasons)
        )

    def columns(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return len(self.times_s)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beats) and all(
            np.array_equal(column, getattr(other, name)) for name, column in self.columns().items()
        )

    def __getitem__(self, which: slice | Bools | Ints | Sequence[int]) -> Beats:
        return Beats(**{name: column[which] for name, column in self.columns().items()})

    @property
    def is_reviewed(self) -> Bools:
        return self.origins >= Origin.MANUAL

    @classmethod
    def joined(cls, parts: Iterable[Beats]) -> Beats:
        """No two parts may share a beat."""
        columns = [part.columns() for part in (NO_BEATS, *parts)]
        beats = cls(**{name: np.concatenate([each[name] for each in columns]) for name in columns[0]})
        return beats[np.argsort(beats.times_s)]

    def with_columns(self, **values: ArrayLike) -> Beats:
        return Beats.create(**{**self.columns(), **values})

    def without(self, others: Beats) -> Beats:
        indices = np.searchsorted(self.times_s, others.times_s)
        if np.any(indices >= len(self)) or not np.array_equal(self.times_s[indices], others.times_s):
            raise ValueError("a beat to remove is not there")
        return Beats(**{name: np.delete(column, indices) for name, column in self.columns().items()})

    def including(self, others: Beats) -> Beats:
        indices = np.searchsorted(self.times_s, others.times_s)
        return Beats(**{name: np.insert(col, indices, getattr(others, name)) for name, col in self.columns().items()})

    def inside(self, span: Span) -> slice:
        """The beats from the span's start to its end, both included."""
        return slice(
            int(np.searchsorted(self.times_s, span.start_s)), int(np.searchsorted(self.times_s, span.end_s, "right"))
        )

    def nearest(self, time_s: float) -> int:
        """Index of the beat closest to a moment. There must be at least one beat."""
        after = min(int(np.searchsorted(self.times_s, time_s)), len(self) - 1)
        before = max(after - 1, 0)
        return before if time_s - self.times_s[before] <= self.times_s[after] - time_s else after


NO_BEATS = Beats.create([])


@dataclass(frozen=True, eq=False)
class Lead:
    """One ECG channel. Sample k lies at k / rate_hz, and a missing sample is NaN."""

    name: str
    rate_hz: float
    samples: Samples
    unit: str = "mV"
    """`mV` whenever the source names a unit of voltage; otherwise the source's own word, or empty."""

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz

    def slowed(self, factor: float) -> Lead:
        """The same samples played back slower, which makes a small animal's heart look human."""
        return replace(self, rate_hz=self.rate_hz / factor)


@dataclass(frozen=True, order=True)
class Event:
    """An event marker, as the file has it."""

    time_s: float
    text: str


@dataclass(frozen=True)
class Alternatives:
    """The other ways in which a file could be read. An empty field leaves no choice."""

    channels: tuple[str, ...] = ()
    """Channels of a signal file, or columns of a table."""
    annotators: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = ()
    takes_unit: bool = False
    takes_rate: bool = False


@dataclass(frozen=True, eq=False)
class Recording:
    """What a source holds, as read. Time 0 is its first sample, or the first beat of an RR file."""

    name: str
    kind: Kind
    duration_s: float
    format_name: str = ""
    leads: tuple[Lead, ...] = ()
    channel: str | None = None
    """The lead that is shown first, or the column that the beats come from."""
    rate_hz: float | None = None
    beats: Beats | None = None
    beats_are_labelled: bool = False
    gaps: tuple[Span, ...] = ()
    files: tuple[Path, ...] = ()
    """The file that identifies the recording, then those that hold its signal."""
    markers: tuple[Event, ...] = ()
    start_time: datetime | None = None
    """The wall clock at time 0, with no time zone. The date is `UNKNOWN_DATE` where the file gives only the time."""
    alternatives: Alternatives = Alternatives()
    simulated: bool = False
    assumptions: tuple[str, ...] = ()
    """What the reader inferred because the file does not say it."""
    warnings: tuple[str, ...] = ()
    missing_trace: str | None = None
    """Why a saved review of an ECG has no leads at present."""

    @property
    def extent(self) -> Span:
        return Span(0.0, self.duration_s)

    @property
    def clock_at_start_s(self) -> float | None:
        """Seconds after midnight at time 0."""
        start = self.start_time
        return None if start is None else 3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6

    def lead(self, name: str | None = None) -> Lead:
        """The lead of that name, or the one shown first. The recording must have leads."""
        return next((lead for lead in self.leads if lead.name == (name or self.channel)), self.leads[0])

    def with_warning(self, warning: str) -> Recording:
        return replace(self, warnings=(*self.warnings, warning))
