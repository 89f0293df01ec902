"""`tachoscope export`: one of a review's exports."""

import argparse
from pathlib import Path

from tachoscope.cli.analyze import add_request_arguments, request_of
from tachoscope.cli.output import deliver, refuse_overwriting
from tachoscope.errors import TachoscopeError
from tachoscope.progress import ignore_progress
from tachoscope.report.exports import EXPORTS, source_files

_BINARY_KINDS = ("xlsx", "wfdb")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording or a saved review")
    kinds = "; ".join(f"{key}: {export.title}" for key, export in EXPORTS.items())
    # `kind` is taken by the reading option.
    parser.add_argument("export", choices=list(EXPORTS), metavar="KIND", help=kinds)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write to this file, not to stdout")
    add_request_arguments(parser)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    export, output = EXPORTS[arguments.export], arguments.output
    if arguments.export in _BINARY_KINDS and not output:
        parser.error(f"this export needs a file name: add -o NAME{export.ending}")
    request = request_of(parser, arguments)
    try:
        review = request.review(arguments.file)
    except TachoscopeError as error:
        raise TachoscopeError(f"{arguments.file}: {error}") from error
    if output:
        refuse_overwriting(parser, [output], [arguments.file, *source_files(review)])
    deliver(export.make(review, ignore_progress), output)
    return 0
