"""A study's results as plain data, and the formats that they are written in.

The keys are public: this is the JSON of `tachoscope study`.
"""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from tachoscope.report import study_tables
from tachoscope.report.anonymity import anonymous_study
from tachoscope.report.findings.papers import PAPERS
from tachoscope.report.record import Record
from tachoscope.report.study_results import StudyResults
from tachoscope.report.tables import as_json
from tachoscope.study.design import index_value
from tachoscope.study.statistics import summarise
from tachoscope.study.trabi import trabi_profiles
from tachoscope.version import __version__


def study_record(results: StudyResults) -> Record:
    design, study = results.design, results.study
    summaries = [
        {"index": key, "group": group, "condition": level, **asdict(summarise(sample))}
        for key in results.keys
        for group, levels in design.samples(index_value(key)).items()
        for level, sample in levels.items()
        if sample
    ]
    record: Record = {
        "version": __version__,
        "settings": study.settings.as_dict(),
        "protocol": study.protocol,
        "warnings": design.warnings,
        "rows": [results.row_record(row) for row in study.rows],
        "summaries": summaries,
        "tests": [
            {"index": key, "within": within, **asdict(test)}
            for key in results.keys
            for within, test in design.comparisons(index_value(key))
        ],
        "papers": {
            key: [asdict(table) for table in make(design, study.settings).tables] for key, (_, make) in PAPERS.items()
        },
    }
    if profiles := trabi_profiles(design):
        record["trabi"] = [
            {
                "index": key,
                "condition": each.condition,
                "group": each.group,
                "value": value,
                "n": each.counts.get(key, max(each.counts.values())),
            }
            for each in profiles
            for key, value in (each.values | {"mean": each.mean}).items()
        ]
    return record


def _write(write: Callable[[StudyResults], bytes], results: StudyResults, identifiers: bool = False) -> bytes:
    return write(results if identifiers else anonymous_study(results))


STUDY_WRITERS = {
    "table": partial(_write, study_tables.as_text),
    "json": partial(_write, lambda results: as_json(study_record(results))),
    "csv": partial(_write, study_tables.as_csv),
    "xlsx": partial(_write, study_tables.as_workbook),
}
"""Each takes the results and, to name subjects and files, `identifiers=True`."""
