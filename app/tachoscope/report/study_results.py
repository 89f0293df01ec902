"""A study with what each of its rows gave."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tachoscope.report.findings.papers import STUDY_INDICES
from tachoscope.report.record import Record
from tachoscope.report.record_parts import index_parts, length_columns, moment_columns
from tachoscope.study.design import Design
from tachoscope.study.row_results import RowResult
from tachoscope.study.study import Row, Study
from tachoscope.study.study_file import columns_of

_NOT_COMPUTED = RowResult("This row was not computed.")


@dataclass(frozen=True)
class StudyResults:
    study: Study
    by_row: Mapping[Row, RowResult]
    table_path: Path | None
    """What the files are named relative to."""

    @cached_property
    def design(self) -> Design:
        return Design((row, self.by_row[row]) for row in self.study.rows if row in self.by_row)

    @cached_property
    def keys(self) -> list[str]:
        """The indices that some row has tried."""
        return [key for key in STUDY_INDICES if any(key in result.values for result in self.by_row.values())]

    def row_record(self, row: Row) -> Record:
        columns, result = columns_of(row, self.table_path), self.by_row.get(row, _NOT_COMPUTED)
        if result.error:
            return {**columns, "error": result.error}
        record = {
            **columns,
            **index_parts(result.values),
            "warnings": list(result.warnings),
            "simulated": result.simulated,
            "by_length": length_columns(result.by_length),
        }
        if result.at_moments:
            record["response"] = moment_columns(result.at_moments)
        return record
