"""A study: which stretch of which file stands for which subject and condition."""

from dataclasses import dataclass, field
from pathlib import Path

from tachoscope.formats.options import ReadOptions
from tachoscope.model.settings import Settings

TEXT_COLUMNS = ("subject", "condition", "group", "time_of_day", "stage")
TIME_COLUMNS = ("from_s", "to_s", "onset_s")
TIMES_OF_DAY = {"morning": "morning", "am": "morning", "afternoon": "afternoon", "pm": "afternoon"}
"""By the ways in which they are written."""


@dataclass(frozen=True)
class Row:
    file: Path
    """Absolute."""
    subject: str = ""
    condition: str = ""
    group: str = ""
    time_of_day: str = ""
    stage: str = ""
    from_s: float | None = None
    to_s: float | None = None
    onset_s: float | None = None
    others: tuple[tuple[str, str], ...] = ()
    """Further columns of the user's table, which are carried along."""


@dataclass(frozen=True)
class Study:
    rows: tuple[Row, ...] = ()
    settings: Settings = field(default_factory=Settings)
    """For all rows alike, whatever a saved review has."""
    protocol: str = "active-standing"
    """Gives the stages of rows with an onset."""
    options: ReadOptions = field(default_factory=ReadOptions)
    redetect: bool = False
