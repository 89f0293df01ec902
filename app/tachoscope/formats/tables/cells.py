"""Lines to cells. Ordinary lines are split all at once, which is what makes a long ECG quick to read."""

import re
from itertools import repeat

import numpy as np

from tachoscope.formats.tables.layout import Layout
from tachoscope.formats.tables.numbers import is_missing, is_number
from tachoscope.formats.tables.separators import SPACES, is_comment, split
from tachoscope.recording import Ints


def cells_of(part: str, layout: Layout, repeated: set[str]) -> tuple[list[list[str]], Ints, dict[int, str]]:
    """The cells by column, the index of each line that is a row, and the notes beside the rows."""
    separator, width = layout.separator, len(layout.contents)
    if separator == SPACES and '"' not in part:
        part, separator = "\n".join(["\t".join(line.split()) for line in part.split("\n")]), "\t"
    lines = part.split("\n")
    counts = np.fromiter(map(str.count, lines, repeat(separator)), np.intp, len(lines)) + 1
    is_padded = counts[0] == width + 1 and part.count(separator + "\n") + part.endswith(separator) == len(lines)
    stride = width + int(is_padded)
    is_odd = counts != stride
    # Only a line that starts in an unusual way or has quotes needs a closer look.
    odd_starts = {start for start in {line[:2] for line in lines} if not re.match(r" ?[+-]?\d|[+-]$", start)}
    if odd_starts or '"' in part:
        is_odd |= np.array([line[:2] in odd_starts or '"' in line for line in lines])
    is_kept, notes = np.ones(len(lines), dtype=bool), {}
    for at in np.flatnonzero(is_odd).tolist():
        line = lines[at]
        cells = split(line, separator)
        is_blank = not any(cells) and (width > 1 or line.strip() != '""')  # pandas writes a missing value so
        if is_blank or is_comment(line) or line.strip().casefold() in repeated:
            is_kept[at] = False
            continue
        beside = [cell for cell in cells[width:] if not is_missing(cell)]
        is_shifted = layout.separator == SPACES and len(cells) <= layout.dense[-1]
        if is_shifted or (beside and is_number(cells[width])):
            cells = ["spoiled"] * width  # which cell belongs to which column is unknown
        elif beside:
            notes[at] = " ".join(beside)
        lines[at] = separator.join([cell.replace(separator, "\0") for cell in (cells + [""] * stride)[:stride]])
    kept = np.flatnonzero(is_kept)
    joined = separator.join(lines if is_kept.all() else [lines[at] for at in kept.tolist()])
    flat = joined.split(separator)
    if "\0" in joined:
        flat = [cell.replace("\0", separator) for cell in flat]
    notes = {int(np.searchsorted(kept, at)): note for at, note in notes.items()}
    return [flat[at::stride] for at in range(width)], kept, notes
