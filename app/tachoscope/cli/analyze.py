"""`tachoscope analyze`: the indices of each file."""

import argparse
import sys
from functools import partial

from tachoscope.cli.batch import add_batch_arguments, run_batch
from tachoscope.cli.output import add_output_arguments, chosen_format, deliver, report_options
from tachoscope.cli.reading_options import reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
from tachoscope.errors import TachoscopeError
from tachoscope.model.settings import PARAMETERS
from tachoscope.progress import ignore_progress
from tachoscope.report.record import error_record
from tachoscope.report.request import Request
from tachoscope.report.review_content import ReviewContent, review_content
from tachoscope.report.tables import WRITERS
from tachoscope.study.protocols import protocol_files
from tachoscope.wording import parse_time

_FORMATS = (*WRITERS, "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    add_output_arguments(parser, _FORMATS)
    add_request_arguments(parser)


def add_request_arguments(parser: argparse.ArgumentParser) -> None:
    """The span, the stages and the settings."""
    parser.add_argument("--from", dest="from_s", type=_time_s, metavar="S", help="start of the span, in s or h:mm:ss")
    parser.add_argument("--to", dest="to_s", type=_time_s, metavar="S", help="end of the span, in s or h:mm:ss")
    parser.add_argument("--protocol", metavar="NAME", help=f"make stages: {', '.join(protocol_files())}, or a file")
    parser.add_argument(
        "--onset", dest="onset_s", type=_time_s, metavar="S", help="where the protocol's stimulus starts"
    )
    parser.add_argument("--spectrum", choices=PARAMETERS["spectrum"].choices, help="the spectral method")
    for key in ("time_varying", "details", "trends"):
        flag, meaning = "--" + key.replace("_", "-"), PARAMETERS[key].meaning.removeprefix("Outputs ")
        parser.add_argument(flag, action="store_true", default=None, help=meaning.removesuffix("."))
    parser.add_argument(
        "--correction", choices=PARAMETERS["correction"].choices, help="what becomes of intervals that are not normal"
    )
    add_setting_options(parser)


def request_of(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> Request:
    changes = setting_changes(parser, arguments, "correction", "spectrum", "time_varying", "details", "trends")
    request = Request(
        reading_options(arguments),
        arguments.redetect,
        arguments.from_s,
        arguments.to_s,
        changes,
        arguments.protocol,
        arguments.onset_s,
    )
    try:
        request.check()
    except TachoscopeError as error:
        parser.error(str(error))
    return request


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    output_format = chosen_format(parser, arguments, _FORMATS, arguments.files)
    request = request_of(parser, arguments)
    if output_format == "pdf":
        return _write_report(request, arguments)

    records = [
        error_record(file, outcome) if isinstance(outcome, TachoscopeError) else outcome
        for file, outcome in run_batch(request.record, arguments.files, arguments.jobs)
    ]
    if output_format == "csv" and any(
        record.keys() & {"time_varying", "details", "response", "trends"} for record in records
    ):
        print("tachoscope: CSV holds indices only. For curves and details, use --format xlsx or json.", file=sys.stderr)
    deliver(WRITERS[output_format](records), arguments.output)
    return int(any("error" in record for record in records))


def _write_report(request: Request, arguments: argparse.Namespace) -> int:
    from tachoscope.report.pdf.review import report_of  # Matplotlib is slow to import

    outcomes = run_batch(partial(_content, request), arguments.files, arguments.jobs)
    contents = [None if isinstance(outcome, TachoscopeError) else outcome for _, outcome in outcomes]
    if any(contents):
        deliver(report_of(contents, report_options(arguments)), arguments.output)
    return int(not all(contents))


def _content(request: Request, file: str) -> ReviewContent:
    return review_content(request.review(file), ignore_progress)


def _time_s(text: str) -> float:
    try:
        return parse_time(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time in seconds or h:mm:ss") from None
