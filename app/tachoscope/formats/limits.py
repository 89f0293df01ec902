"""Sizes far above real use. A file that claims more is refused before any memory is set aside for it."""

LONGEST_RECORDING_S = 14 * 86_400
MOST_BEATS = 2_000_000
LARGEST_INTERVAL_FILE_BYTES = 200_000_000
