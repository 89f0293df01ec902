"""WFDB annotation files.

`wfdb.rdann` takes ten times as long on a day of beats, and hangs on a comment at time 0 such as `## made by`.
"""

import math
import re
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.formats.annotated import beats_of_marks
from tachoscope.formats.signal_files.raw import number_of, text_of
from tachoscope.recording import Beats, Event

REVIEWED_ANNOTATORS = ("atr", "ecg", "ari")
DETECTOR_ANNOTATORS = ("qrsc", "qrs", "wqrs", "gqrs", "sqrs", "xqrs")
"""These mark every beat N without judging it, so their beats count as unlabelled."""
USUAL_ANNOTATORS = REVIEWED_ANNOTATORS + DETECTOR_ANNOTATORS

SYMBOLS_BY_CODE = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
SKIP_CODE, TEXT_CODE = 59, 63
STEP_BITS = 10
"""The low bits of each word hold a step in time, and the others a code."""
LONGEST_TEXT_BYTES = 255

_LARGEST_FILE_BYTES = 50_000_000
_SYMBOL_OF_CODE = np.array(list(SYMBOLS_BY_CODE.ljust(TEXT_CODE + 1)))
_LAST_MARK_CODE = 49
_TIME_BASE = re.compile(r"## time resolution: *(\S+)")
_LONGEST_TYPICAL_INTERVAL_S = 6.0
# The codes that are not the usual clinical abbreviations.
_RHYTHMS = {"N": "sinus", "B": "bigeminy", "T": "trigeminy", "AB": "atrial bigeminy", "P": "paced", "NOD": "junctional"}


@dataclass(frozen=True, eq=False)
class Marks:
    ticks: NDArray[np.int64]
    symbols: NDArray[np.str_]
    notes: list[tuple[int, str]]
    """The tick and text of each comment and change of rhythm."""
    tick_rate_hz: float
    """NaN unless the file has a time base of its own."""
    is_whole: bool

    def beats(self, tick_rate_hz: float) -> Beats:
        """None at all for marks that only borrow the symbols of beats, such as an apnoea label each minute."""
        beats = beats_of_marks(self.ticks / tick_rate_hz, self.symbols)
        is_sparse = len(beats) > 1 and np.median(np.diff(beats.times_s)) > _LONGEST_TYPICAL_INTERVAL_S
        return beats[:0] if is_sparse else beats

    def markers(self, tick_rate_hz: float) -> tuple[Event, ...]:
        return tuple(Event(tick / tick_rate_hz, text) for tick, text in self.notes)


def read_marks(path: Path) -> Marks:
    """The marks up to the end of the file, or up to the first word that an annotation file cannot hold."""
    content = path.read_bytes() if path.stat().st_size <= _LARGEST_FILE_BYTES else b""
    words = np.frombuffer(content, "<u2", len(content) // 2)
    codes = words >> STEP_BITS
    is_mark = codes <= _LAST_MARK_CODE
    skips, texts, end, is_whole = {}, [], len(words), False
    payload_end = 0
    # The words after a skip or a text are its payload, whatever they look like.
    for at in map(int, np.flatnonzero((words == 0) | (codes == TEXT_CODE) | (~is_mark & (codes <= SKIP_CODE)))):
        if at < payload_end:
            continue
        code, length = divmod(int(words[at]), 1 << STEP_BITS)
        payload_end = at + 1 + (2 if code == SKIP_CODE else (length + 1) // 2)
        if (
            code not in (SKIP_CODE, TEXT_CODE)
            or payload_end > len(words)
            or (code == TEXT_CODE and length > LONGEST_TEXT_BYTES)
        ):
            end, is_whole = at, not content[2 * at :].strip(b"\0\x1a")  # old media pad a file to a whole block
            break
        is_mark[at:payload_end] = False
        if code == SKIP_CODE:
            high, low = struct.unpack_from("<hH", content, 2 * at + 2)
            skips[at] = high << 16 | low
        else:
            texts.append((at, content[2 * at + 2 : 2 * at + 2 + length]))
    steps = np.where(is_mark[:end], words[:end] % (1 << STEP_BITS), 0).astype(np.int64)
    steps[list(skips)] = list(skips.values())
    places = np.flatnonzero(is_mark[:end])
    ticks, symbols = np.cumsum(steps)[places], _SYMBOL_OF_CODE[codes[places]]
    owners = np.searchsorted(places, [at for at, _ in texts]) - 1
    notes, tick_rate_hz = _notes(
        [(int(ticks[at]), str(symbols[at]), text) for at, (_, text) in zip(owners, texts, strict=True) if at >= 0]
    )
    return Marks(ticks, symbols, notes, tick_rate_hz, is_whole)


def _notes(texts: list[tuple[int, str, bytes]]) -> tuple[list[tuple[int, str]], float]:
    notes, tick_rate_hz, in_definitions = [], math.nan, False
    for tick, symbol, field in texts:
        if symbol not in '"+' or not (text := text_of(field)):
            continue
        if tick == 0 and (in_definitions or text.startswith("## ")):
            in_definitions = text == "## annotation type definitions" or not text.startswith("## ")
            if time_base := _TIME_BASE.match(text):
                tick_rate_hz = number_of(time_base[1])
        else:
            is_rhythm = symbol == "+" and text.startswith("(")
            notes.append((tick, f"Rhythm: {_RHYTHMS.get(text[1:], text[1:])}" if is_rhythm else text))
    return notes, tick_rate_hz
