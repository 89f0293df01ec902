"""Sizes far above real use. A file that claims more is refused before any memory is set aside for it."""

from tachoscope.errors import TachoscopeError
from tachoscope.wording import DAY_S

LONGEST_RECORDING_S = 14 * DAY_S
MOST_BEATS = 2_000_000
MOST_SAMPLES_A_LEAD = 700_000_000
_MOST_SAMPLES = 2_000_000_000
LARGEST_INTERVAL_FILE_BYTES = 200_000_000
LARGEST_TEXT_BYTES = 1_000_000_000
LARGEST_UNPACKED_WORKBOOK_BYTES = 500_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 250_000_000
_FREE_PADDING_SAMPLES = 50_000_000
_PADDING_PER_SAMPLE = 20


def check_size(duration_s: float = 0, beat_count: float = 0) -> None:
    if not duration_s <= LONGEST_RECORDING_S:
        raise TachoscopeError("The file claims more than 14 days. If that is true, split it; if not, it is damaged.")
    if beat_count > MOST_BEATS:
        raise TachoscopeError(f"The file holds more than {MOST_BEATS:,} beats. Split it into shorter parts.")


def check_samples(sample_count: float, rate_hz: float) -> None:
    check_size(sample_count / rate_hz)
    if sample_count > MOST_SAMPLES_A_LEAD:
        raise TachoscopeError(
            f"The file claims more than {MOST_SAMPLES_A_LEAD:,} samples a lead. "
            "If that is true, split it; if not, it is damaged."
        )


def check_total_samples(sample_count: float) -> None:
    if sample_count > _MOST_SAMPLES:
        raise TachoscopeError(f"The leads hold more than {_MOST_SAMPLES:,} samples. Export fewer leads or less time.")


def check_bytes(byte_count: int, largest_bytes: int) -> None:
    if byte_count > largest_bytes:
        raise TachoscopeError(
            f"The file holds more than {largest_bytes // 1_000_000:,} MB, too much for its format. "
            "Split it, or save the ECG as EDF or WFDB."
        )


def check_cells(cell_count: int) -> None:
    if cell_count > MOST_CELLS:
        raise TachoscopeError(f"The table has more than {MOST_CELLS:,} cells. Export fewer columns or less time.")


def padding_fits(padding_count: float, stored_count: float) -> bool:
    """A pause is filled with NaN, so one wrong timestamp could otherwise claim gigabytes."""
    return padding_count <= _FREE_PADDING_SAMPLES + _PADDING_PER_SAMPLE * stored_count


def check_padding(padding_count: float, stored_count: float) -> None:
    if not padding_fits(padding_count, stored_count):
        raise TachoscopeError(
            "The file claims pauses far longer than its signal. "
            "If that is true, save each part on its own; if not, look for a wrong time or copy the file again."
        )
