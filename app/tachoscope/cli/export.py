"""`tachoscope export`: one of a review's exports."""

import argparse

from tachoscope.cli.listing import add_listing
from tachoscope.cli.output import add_output_arguments, check_place, deliver
from tachoscope.cli.overwriting import refuse_overwriting
from tachoscope.cli.reading_options import add_reading_options
from tachoscope.cli.request_options import add_request_arguments, request_of
from tachoscope.errors import TachoscopeError
from tachoscope.progress import ignore_progress
from tachoscope.report.exports import EXPORTS, source_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording or a saved review")
    # `kind` is taken by the reading option.
    parser.add_argument("export", choices=list(EXPORTS), metavar="KIND", help="one of those listed below")
    add_output_arguments(parser)
    add_request_arguments(parser)
    add_reading_options(parser)
    add_listing(parser, "kinds", {key: export.title for key, export in EXPORTS.items()})


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    export, output = EXPORTS[arguments.export], arguments.output
    if export.is_binary and not output:
        parser.error(f"this export needs a file name: add -o NAME{export.ending}")
    request = request_of(parser, arguments)
    check_place(parser, output)
    try:
        review = request.review(arguments.file)
        refuse_overwriting(parser, [output], [arguments.file, *source_files(review)])
        content = export.make(review, ignore_progress, arguments.identifiers)
    except TachoscopeError as error:
        raise TachoscopeError(f"{arguments.file}: {error}") from error
    deliver(content, output)
    return 0
