"""Where results go, and in what format."""

import argparse
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.report.options import ReportOptions


def add_output_arguments(parser: argparse.ArgumentParser, formats: Collection[str]) -> None:
    parser.add_argument("--format", choices=list(formats), help="default: by the extension of OUT, else table")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write to this file, not to stdout")
    group = parser.add_argument_group("PDF report")
    group.add_argument("--paper", choices=["a4", "letter"], default="a4", help="default: a4")
    group.add_argument("--title", default="", metavar="TEXT", help="the report's heading")
    group.add_argument(
        "--identifiers", action="store_true", help="print file names, dates, markers and subjects' names"
    )
    group.add_argument("--normal-values", action="store_true", help="print published values where they are comparable")


def report_options(arguments: argparse.Namespace) -> ReportOptions:
    return ReportOptions(arguments.paper, arguments.identifiers, arguments.title, arguments.normal_values)


def chosen_format(
    parser: argparse.ArgumentParser,
    arguments: argparse.Namespace,
    formats: Collection[str],
    inputs: Sequence[str | Path],
) -> str:
    extension = arguments.output.suffix[1:].lower() if arguments.output else ""
    name = arguments.format or (extension if extension in formats else "table")
    if name in ("xlsx", "pdf") and not arguments.output:
        parser.error(f"this format needs a file name: add -o OUT.{name}")
    refuse_overwriting(parser, [arguments.output] if arguments.output else [], inputs)
    return name


def refuse_overwriting(parser: argparse.ArgumentParser, outputs: Sequence[Path], files: Sequence[str | Path]) -> None:
    inputs = {Path(file).resolve() for file in files}
    for output in outputs:
        if output.resolve() in inputs:
            parser.error(f"{output} is one of the input files, which are never written to; choose another output")


def deliver(content: bytes, output: Path | None) -> None:
    if output:
        write_atomically(output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
