"""Sizes far above real use. A file that claims more is refused before any memory is set aside for it."""

from tachoscope.errors import TachoscopeError

LONGEST_RECORDING_S = 14 * 86_400
MOST_BEATS = 2_000_000
LARGEST_INTERVAL_FILE_BYTES = 200_000_000


def check_size(duration_s: float = 0, beat_count: float = 0) -> None:
    if not duration_s <= LONGEST_RECORDING_S:
        raise TachoscopeError("The file claims more than 14 days. If that is true, split it; if not, it is damaged.")
    if beat_count > MOST_BEATS:
        raise TachoscopeError(f"The file holds more than {MOST_BEATS:,} beats. Split it into shorter parts.")
