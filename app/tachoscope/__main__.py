"""The `tachoscope` command: a subcommand if one is named, the window otherwise."""

import multiprocessing
import sys
from collections.abc import Sequence

from tachoscope.cli.main import SUBCOMMANDS, parse_window_arguments, run_subcommand


def main(arguments: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in SUBCOMMANDS:
        return run_subcommand(arguments[0], arguments[1:])
    file, options, redetect = parse_window_arguments(arguments)

    from tachoscope.gui.system_check import window_obstacle

    if obstacle := window_obstacle():
        print(obstacle, file=sys.stderr)
        return 1

    from tachoscope.gui.application import run_window

    return run_window(file, options, redetect)


if __name__ == "__main__":
    sys.exit(main())
