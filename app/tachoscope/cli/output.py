"""Where results go, in what format, and whether they may name people."""

import argparse
import sys
from collections.abc import Collection
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.report.options import ReportOptions

_BINARY_FORMATS = ("xlsx", "pdf")


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write to this file, not to stdout")
    parser.add_argument(
        "--identifiers",
        action="store_true",
        help="name files and subjects, and give dates and markers, in workbooks, PDFs and exports",
    )


def add_format_arguments(parser: argparse.ArgumentParser, formats: Collection[str]) -> None:
    parser.add_argument("--format", choices=list(formats), help="default: by the extension of OUT, else table")
    group = parser.add_argument_group("PDF report")
    group.add_argument("--paper", choices=["a4", "letter"], default="a4", help="default: a4")
    group.add_argument("--title", default="", metavar="TEXT", help="the report's heading")
    group.add_argument("--normal-values", action="store_true", help="print published values where they are comparable")


def report_options(arguments: argparse.Namespace) -> ReportOptions:
    return ReportOptions(arguments.paper, arguments.identifiers, arguments.title, arguments.normal_values)


def chosen_format(parser: argparse.ArgumentParser, arguments: argparse.Namespace, formats: Collection[str]) -> str:
    extension = arguments.output.suffix[1:].lower() if arguments.output else ""
    name = arguments.format or (extension if extension in formats else "table")
    if name in _BINARY_FORMATS and not arguments.output:
        parser.error(f"this format needs a file name: add -o OUT.{name}")
    return name


def shows_identifiers(arguments: argparse.Namespace, format_name: str) -> bool:
    """A text format answers the caller, who must match each row to a file that the caller named."""
    return arguments.identifiers or format_name not in _BINARY_FORMATS


def check_place(parser: argparse.ArgumentParser, output: Path | None) -> None:
    """Now, and not after an hour's work."""
    if output and output.is_dir():
        parser.error(f"{output} is a folder; name a file in it")
    if output and not output.parent.is_dir():
        raise TachoscopeError(f"There is no folder {output.parent}. Make it, or choose another.")


def deliver(content: bytes, output: Path | None) -> None:
    if output:
        write_atomically(output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()


def tell(message: str) -> None:
    print(f"tachoscope: {message}", file=sys.stderr)
