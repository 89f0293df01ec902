"""What the user chooses for a PDF report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class ReportOptions:
    paper: Literal["a4", "letter"] = "a4"
    identifiers: bool = False
    """Unless it is set, `report.anonymity` takes out what could name a person."""
    title: str = ""
    normal_values: bool = False
