"""A list of names with their meanings, at the end of a command's help."""

import argparse
import textwrap
from collections.abc import Mapping

_WIDTH = 78  # as argparse's own text in a terminal of 80 columns


def add_listing(parser: argparse.ArgumentParser, title: str, meanings: Mapping[str, str]) -> None:
    indent = max(map(len, meanings)) + 4
    entries = (
        textwrap.fill(meaning, _WIDTH, initial_indent=f"  {name}".ljust(indent), subsequent_indent=" " * indent)
        for name, meaning in meanings.items()
    )
    parser.epilog = "\n".join([f"{title}:", *entries])
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
