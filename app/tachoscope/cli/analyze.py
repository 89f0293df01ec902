"""`tachoscope analyze`: the indices of each file."""

import argparse
from pathlib import Path

from tachoscope.cli.batch import add_batch_arguments, deliver, refuse_overwriting, run_batch
from tachoscope.cli.reading_options import reading_options
from tachoscope.errors import TachoscopeError
from tachoscope.model.settings import PARAMETERS
from tachoscope.report.record import error_record
from tachoscope.report.request import Request
from tachoscope.report.tables import WRITERS
from tachoscope.wording import parse_time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    parser.add_argument("--format", choices=WRITERS, help="default: by the extension of OUT, else table")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write to this file, not to stdout")
    parser.add_argument("--from", dest="from_s", type=_time_s, metavar="S", help="start of the span, in s or h:mm:ss")
    parser.add_argument("--to", dest="to_s", type=_time_s, metavar="S", help="end of the span, in s or h:mm:ss")
    parser.add_argument(
        "--correction", choices=PARAMETERS["correction"].choices, help="what becomes of intervals that are not normal"
    )
    parser.add_argument(
        "--set", type=_assignment, action="append", default=[], metavar="KEY=VALUE", help="change any one setting"
    )


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    extension = arguments.output.suffix[1:].lower() if arguments.output else ""
    output_format = arguments.format or (extension if extension in WRITERS else "table")
    if output_format == "xlsx" and not arguments.output:
        parser.error("a workbook needs a file name: add -o OUT.xlsx")
    refuse_overwriting(parser, [arguments.output] if arguments.output else [], arguments.files)
    changes = dict(arguments.set)
    if arguments.correction:
        changes["correction"] = arguments.correction
    request = Request(reading_options(arguments), arguments.redetect, arguments.from_s, arguments.to_s, changes)
    try:
        request.check()
    except TachoscopeError as error:
        parser.error(str(error))

    records = [
        error_record(file, outcome) if isinstance(outcome, TachoscopeError) else outcome
        for file, outcome in run_batch(request.record, arguments.files, arguments.jobs)
    ]
    deliver(WRITERS[output_format](records), arguments.output)
    return int(any("error" in record for record in records))


def _time_s(text: str) -> float:
    try:
        return parse_time(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time in seconds or h:mm:ss") from None


def _assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form KEY=VALUE")
    return key.strip(), value
