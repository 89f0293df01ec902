"""What the user chooses for a PDF report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class ReportOptions:
    paper: Literal["a4", "letter"] = "a4"
    identifiers: bool = False
    """Only if set do file names, the start date, the texts of event markers and a study's subject names appear."""
    title: str = ""
    normal_values: bool = False
