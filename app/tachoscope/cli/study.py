"""`tachoscope study`: every row of a study, and its statistics."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from tachoscope.cli.batch import job_count_of
from tachoscope.cli.output import add_output_arguments, chosen_format, deliver, refuse_overwriting, report_options
from tachoscope.cli.reading_options import reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
from tachoscope.errors import TachoscopeError
from tachoscope.report.study_record import STUDY_WRITERS, StudyResults
from tachoscope.study.protocols import load_protocol
from tachoscope.study.runner import run_rows
from tachoscope.study.study_file import load_study

_FORMATS = (*STUDY_WRITERS, "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="a study table (CSV) or a saved study")
    add_output_arguments(parser, _FORMATS)
    add_setting_options(parser)
    parser.add_argument(
        "--protocol", metavar="NAME", help="the stages of rows with an onset (default: 1 + 1 + 1 minutes)"
    )
    parser.add_argument("--jobs", type=job_count_of, metavar="N", help="files to work on at once (default: one a core)")


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    output_format = chosen_format(parser, arguments, _FORMATS, [arguments.table])
    changes = setting_changes(parser, arguments)
    if arguments.protocol:
        try:
            load_protocol(arguments.protocol)
        except TachoscopeError as error:
            parser.error(str(error))
    study = load_study(arguments.table)
    if not study.rows:
        raise TachoscopeError("The study has no rows. Add one for each recording under the header.")
    refuse_overwriting(parser, [arguments.output] if arguments.output else [], [row.file for row in study.rows])
    study = replace(
        study,
        settings=study.settings.changed(changes),
        protocol=arguments.protocol or study.protocol,
        options=reading_options(arguments),
        redetect=arguments.redetect,
    )

    by_row, rows = {}, list(dict.fromkeys(study.rows))
    for row, result in run_rows(study, rows, arguments.jobs):
        by_row[row] = result
        if result.error:
            print(f"tachoscope: {row.file.name}: {result.error}", file=sys.stderr)
        elif sys.stderr.isatty():
            print(f"[{len(by_row)}/{len(rows)}] {row.file.name}", file=sys.stderr)
    results = StudyResults(study, by_row, arguments.table)
    if output_format == "pdf":
        from tachoscope.report.pdf.study import study_report  # Matplotlib is slow to import

        deliver(study_report(results, report_options(arguments)), arguments.output)
    else:
        deliver(STUDY_WRITERS[output_format](results), arguments.output)
    return int(any(result.error for result in by_row.values()))
