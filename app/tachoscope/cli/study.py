"""`tachoscope study`: every row of a study, and its statistics."""

import argparse
from dataclasses import replace
from pathlib import Path

from tachoscope.cli.batch import add_jobs_argument, tell_of_file
from tachoscope.cli.output import (
    add_format_arguments,
    add_output_arguments,
    check_place,
    chosen_format,
    deliver,
    report_options,
    shows_identifiers,
    tell,
)
from tachoscope.cli.overwriting import refuse_overwriting
from tachoscope.cli.reading_options import add_reading_options, reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
from tachoscope.errors import TachoscopeError
from tachoscope.report.study_record import STUDY_WRITERS
from tachoscope.report.study_results import StudyResults
from tachoscope.study.protocols import load_protocol
from tachoscope.study.runner import MOST_JOBS, run_rows
from tachoscope.study.study import Study
from tachoscope.study.study_file import load_study

_FORMATS = (*STUDY_WRITERS, "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a study table (CSV) or a saved study")
    add_jobs_argument(parser, None, f"one a core, up to {MOST_JOBS}")
    add_output_arguments(parser)
    add_format_arguments(parser, _FORMATS)
    parser.add_argument(
        "--protocol",
        metavar="NAME",
        help=f"the stages of rows with an onset (default: the study's, or {Study.protocol})",
    )
    add_setting_options(parser)
    add_reading_options(parser)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    output_format = chosen_format(parser, arguments, _FORMATS)
    check_place(parser, arguments.output)
    study = _study_of(parser, arguments)
    refuse_overwriting(parser, [arguments.output], [arguments.table, *(row.file for row in study.rows)])

    by_row, rows = {}, list(dict.fromkeys(study.rows))
    for row, result in run_rows(study, rows, arguments.jobs):
        by_row[row] = result
        tell_of_file(row.file.name, len(by_row), len(rows), result.error)
    results, identifiers = StudyResults(study, by_row, arguments.table), shows_identifiers(arguments, output_format)
    if output_format == "pdf":
        from tachoscope.report.pdf.study import study_report  # Matplotlib is slow to import

        content = study_report(results, report_options(arguments))
    else:
        content = STUDY_WRITERS[output_format](results, identifiers=identifiers)
    deliver(content, arguments.output)
    if not identifiers:
        tell("Subjects are numbered in the order of the rows. To name them, add --identifiers.")
    return int(any(result.error for result in by_row.values()))


def _study_of(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> Study:
    changes = setting_changes(parser, arguments)
    if arguments.protocol:
        try:
            load_protocol(arguments.protocol)
        except TachoscopeError as error:
            parser.error(str(error))
    try:
        study = load_study(arguments.table)
    except TachoscopeError as error:
        raise TachoscopeError(f"{arguments.table}: {error}") from error
    if not study.rows:
        raise TachoscopeError("The study has no rows. Add one for each recording under the header.")
    return replace(
        study,
        settings=study.settings.changed(changes),
        protocol=arguments.protocol or study.protocol,
        options=reading_options(arguments),
        redetect=arguments.redetect,
    )
