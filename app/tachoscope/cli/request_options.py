"""The options that choose the span, the stages and the settings of one analysis."""

import argparse

from tachoscope.cli.reading_options import reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
from tachoscope.errors import TachoscopeError
from tachoscope.model.settings import PARAMETERS
from tachoscope.report.request import Request
from tachoscope.study.protocols import protocol_files
from tachoscope.wording import parse_time

_SWITCHES = ("time_varying", "details", "trends")


def add_request_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--from", dest="from_s", type=_time_s, metavar="S", help="start of the span, in s or h:mm:ss")
    parser.add_argument("--to", dest="to_s", type=_time_s, metavar="S", help="end of the span, in s or h:mm:ss")
    parser.add_argument("--protocol", metavar="NAME", help=f"make stages: {', '.join(protocol_files())}, or a file")
    parser.add_argument(
        "--onset", dest="onset_s", type=_time_s, metavar="S", help="where the protocol's stimulus starts"
    )
    parser.add_argument("--spectrum", choices=PARAMETERS["spectrum"].choices, help="the spectral method")
    for key in _SWITCHES:
        flag, meaning = "--" + key.replace("_", "-"), PARAMETERS[key].meaning.removeprefix("Outputs ")
        parser.add_argument(flag, action="store_true", default=None, help=meaning.removesuffix("."))
    parser.add_argument(
        "--correction", choices=PARAMETERS["correction"].choices, help="what becomes of intervals that are not normal"
    )
    add_setting_options(parser)


def request_of(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> Request:
    changes = setting_changes(parser, arguments, "correction", "spectrum", *_SWITCHES)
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


def _time_s(text: str) -> float:
    try:
        return parse_time(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time in seconds or h:mm:ss") from None
