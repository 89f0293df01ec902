"""The options that say how to read a file, which every command shares."""

import argparse
import math

from tachoscope.formats.options import ReadOptions


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--channel", metavar="NAME", help="use this ECG lead or column alone: its name, or its number counted from 1"
    )
    group.add_argument("--rate", type=_rate_hz, metavar="HZ", help="sampling rate, for a file that does not give it")
    group.add_argument("--unit", help="unit of the values: ms, s or 1/1024; V, mV or uV")
    group.add_argument("--kind", choices=["ecg", "rr", "beats"], help="what the file holds, where that is in doubt")
    group.add_argument("--annotator", metavar="EXT", help="take the beats from the annotation file with this extension")
    group.add_argument("--redetect", action="store_true", help="ignore the beats and labels that come with the file")


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(arguments.channel, arguments.rate, arguments.unit, arguments.kind, arguments.annotator)


def _rate_hz(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of hertz above 0")
