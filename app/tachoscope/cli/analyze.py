"""`tachoscope analyze`: the indices of each file."""

import argparse
import sys
from pathlib import Path

from tachoscope.cli.batch import add_batch_arguments, deliver, refuse_overwriting, run_batch
from tachoscope.cli.reading_options import reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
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
    parser.add_argument("--spectrum", choices=PARAMETERS["spectrum"].choices, help="the spectral method")
    for key in ("time_varying", "details"):
        flag, meaning = "--" + key.replace("_", "-"), PARAMETERS[key].meaning.removeprefix("Outputs ")
        parser.add_argument(flag, action="store_true", default=None, help=meaning.removesuffix("."))
    parser.add_argument(
        "--correction", choices=PARAMETERS["correction"].choices, help="what becomes of intervals that are not normal"
    )
    add_setting_options(parser)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    extension = arguments.output.suffix[1:].lower() if arguments.output else ""
    output_format = arguments.format or (extension if extension in WRITERS else "table")
    if output_format == "xlsx" and not arguments.output:
        parser.error("a workbook needs a file name: add -o OUT.xlsx")
    refuse_overwriting(parser, [arguments.output] if arguments.output else [], arguments.files)
    changes = setting_changes(parser, arguments, "correction", "spectrum", "time_varying", "details")
    request = Request(reading_options(arguments), arguments.redetect, arguments.from_s, arguments.to_s, changes)
    try:
        request.check()
    except TachoscopeError as error:
        parser.error(str(error))

    records = [
        error_record(file, outcome) if isinstance(outcome, TachoscopeError) else outcome
        for file, outcome in run_batch(request.record, arguments.files, arguments.jobs)
    ]
    if output_format == "csv" and any(record.keys() & {"time_varying", "details"} for record in records):
        print("tachoscope: CSV has one row a file. For curves and details, use --format xlsx or json.", file=sys.stderr)
    deliver(WRITERS[output_format](records), arguments.output)
    return int(any("error" in record for record in records))


def _time_s(text: str) -> float:
    try:
        return parse_time(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time in seconds or h:mm:ss") from None
