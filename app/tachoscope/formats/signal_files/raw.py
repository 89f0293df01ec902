"""Text, numbers and samples from raw bytes."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.recording import Codes
from tachoscope.wording import format_time

PIECE_BYTES = 1 << 20
LARGEST_SCALE = 1e12
"""A header's range or offset above this is garbled, and so is a range below its inverse."""


def text_of(field: bytes) -> str:
    """Formats that prescribe ASCII get UTF-8 and Windows text in practice."""
    field = field.split(b"\0")[0]
    try:
        return tidy(field.decode("utf-8-sig"))
    except UnicodeDecodeError:
        return tidy(field.decode("cp1252", errors="replace"))


def tidy(text: str) -> str:
    """One line, with nothing that could steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def number_of(text: str) -> float:
    """NaN for anything but a finite number."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def frames_in_pieces(path: Path, offset: int, frame_bytes: int, frame_count: int) -> Iterator[Codes]:
    """One row a frame. Reading piecewise keeps the other channels of a long file out of memory."""
    step = max(PIECE_BYTES // frame_bytes, 1)
    with path.open("rb") as file:
        file.seek(offset)
        for start in range(0, frame_count, step):
            size = min(step, frame_count - start) * frame_bytes
            piece = file.read(size)
            if len(piece) < size:
                raise TachoscopeError("The file shrank while it was read. Wait until it is saved, and try again.")
            yield np.frombuffer(piece, np.uint8).reshape(-1, frame_bytes)


def int24_of(octets: Codes) -> NDArray[np.int32]:
    """Little-endian, three bytes a value."""
    triples = octets.reshape(-1, 3)
    return (triples[:, 2].view(np.int8).astype(np.int32) << 16) | (triples[:, 1].astype(np.int32) << 8) | triples[:, 0]


def cut_short(held_s: float, promised_s: float, subject: str = "The file") -> str:
    return (
        f"{subject} is cut short: it holds {format_time(held_s)} of the {format_time(promised_s)} "
        "that its header promises."
    )
