"""`tachoscope analyze`: the indices of each file."""

import argparse
from functools import partial

from tachoscope.cli.batch import add_batch_arguments, run_batch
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
from tachoscope.cli.reading_options import add_reading_options
from tachoscope.cli.request_options import add_request_arguments, request_of
from tachoscope.errors import TachoscopeError
from tachoscope.progress import Progress
from tachoscope.report.anonymity import WITHHELD_ERROR, anonymous_review, numbered_name
from tachoscope.report.record import Record, result_record
from tachoscope.report.record_parts import extra_tables
from tachoscope.report.request import Request
from tachoscope.report.review_content import ReviewContent, review_content
from tachoscope.report.tables import WRITERS

_FORMATS = (*WRITERS, "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    add_output_arguments(parser)
    add_format_arguments(parser, _FORMATS)
    add_request_arguments(parser)
    add_reading_options(parser)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    output_format, request = chosen_format(parser, arguments, _FORMATS), request_of(parser, arguments)
    check_place(parser, arguments.output)
    refuse_overwriting(parser, [arguments.output], arguments.files)
    if output_format == "pdf":
        return _write_report(request, arguments)

    identifiers, records = shows_identifiers(arguments, output_format), []
    outcomes = run_batch(partial(_record, request, identifiers), arguments.files, arguments.jobs)
    for number, (file, outcome) in enumerate(outcomes, 1):
        name = file if identifiers else numbered_name(number)
        if isinstance(outcome, TachoscopeError):
            records.append({"file": name, "error": str(outcome) if identifiers else WITHHELD_ERROR})
        else:
            records.append(outcome | {"file": name})
    if not identifiers and len(records) > 1:
        tell("The files are numbered in the order given. To name them, add --identifiers.")
    if output_format == "csv" and any(map(extra_tables, records)):
        tell("CSV holds indices only. For curves and details, use --format xlsx or json.")
    deliver(WRITERS[output_format](records), arguments.output)
    return int(any("error" in record for record in records))


def _record(request: Request, identifiers: bool, file: str, progress: Progress) -> Record:
    review = request.review(file, progress)
    return result_record(file, (review if identifiers else anonymous_review(review)).analysis, progress)


def _write_report(request: Request, arguments: argparse.Namespace) -> int:
    from tachoscope.report.pdf.review import report_of  # Matplotlib is slow to import

    outcomes = run_batch(partial(_content, request, arguments.identifiers), arguments.files, arguments.jobs)
    contents = [None if isinstance(outcome, TachoscopeError) else outcome for _, outcome in outcomes]
    if any(contents):
        deliver(report_of(contents, report_options(arguments)), arguments.output)
    return int(not all(contents))


def _content(request: Request, identifiers: bool, file: str, progress: Progress) -> ReviewContent:
    return review_content(request.review(file, progress), identifiers, progress)
