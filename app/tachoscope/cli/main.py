"""Parses the command line and hands it to a subcommand."""

import argparse
import difflib
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from tachoscope.cli.listing import add_listing
from tachoscope.cli.reading_options import add_reading_options, reading_options
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.version import __version__

SUBCOMMANDS = {
    "analyze": "compute the HRV indices of recordings or saved reviews",
    "beats": "list the beats of recordings or saved reviews as CSV",
    "study": "analyse a study's rows, and compare its conditions and groups",
    "export": "write a review's results, intervals, beats, audit trail or methods",
    "simulate": "write a simulated recording",
}
"""Each is a module here with `add_arguments(parser)` and `run(parser, arguments)`."""
_LEAST_LIKENESS = 0.75
_INTERRUPTED = 130  # the status that shells give for Ctrl+C


def parse_window_arguments(arguments: Sequence[str]) -> tuple[Path | None, ReadOptions, bool]:
    parser = argparse.ArgumentParser(
        prog="tachoscope", description="Opens the window. For research and teaching; not a medical device."
    )
    commands = {f"tachoscope {name}": summary for name, summary in SUBCOMMANDS.items()}
    add_listing(parser, "without a display (each has its own --help)", commands)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a recording or a saved review")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    add_reading_options(parser)
    # The window takes a single file, so a word that is no file and has more after it was meant as a subcommand.
    is_misspelt = len(arguments) > 1 and not Path(arguments[0]).exists()
    if is_misspelt and (alike := difflib.get_close_matches(arguments[0], SUBCOMMANDS, 1, _LEAST_LIKENESS)):
        parser.error(f"there is no subcommand {arguments[0]!r}; did you mean {alike[0]}?")
    parsed = parser.parse_args(arguments)
    return parsed.file, reading_options(parsed), parsed.redetect


def run_subcommand(name: str, arguments: Sequence[str]) -> int:
    """The exit status: 0, 1 if a file failed, or 2 for a wrong call."""
    command, summary = importlib.import_module(f"tachoscope.cli.{name}"), SUBCOMMANDS[name]
    parser = argparse.ArgumentParser(prog=f"tachoscope {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    command.add_arguments(parser)
    try:
        return int(command.run(parser, parser.parse_intermixed_args(arguments)))
    except TachoscopeError as error:
        print(f"tachoscope: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader, such as `head`, has left; Python's own last flush must not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
