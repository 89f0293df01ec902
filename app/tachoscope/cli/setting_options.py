"""`--preset` and `--set`, which between them reach every setting."""

import argparse

from tachoscope.errors import TachoscopeError
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import Settings


def add_setting_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--preset", choices=PRESETS, metavar="NAME", help=f"start from these settings: {', '.join(PRESETS)}"
    )
    parser.add_argument(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change any one setting; may be repeated",
    )


def setting_changes(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, *shorthands: str
) -> dict[str, object]:
    """`shorthands` are the settings that have an option of their own."""
    given = {key: getattr(arguments, key) for key in ("preset", *shorthands)}
    changes = dict(arguments.set) | {key: value for key, value in given.items() if value is not None}
    try:
        Settings().changed(changes)
    except TachoscopeError as error:
        parser.error(str(error))
    return changes


def _assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form KEY=VALUE")
    return key.strip(), value
