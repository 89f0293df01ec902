"""Checks on what a header claims, made before any memory is set aside."""

import math

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.recording import Alternatives

MOST_SAMPLES_A_LEAD = 700_000_000
MOST_SAMPLES = 2_000_000_000
FASTEST_RATE_HZ = 1e6
_SLOWEST_RATE_HZ = 1e-4


def check_samples(sample_count: float, rate_hz: float) -> None:
    limits.check_size(sample_count / rate_hz)
    if sample_count > MOST_SAMPLES_A_LEAD:
        raise TachoscopeError(
            f"The file claims more than {MOST_SAMPLES_A_LEAD:,} samples a lead. "
            "If that is true, split it; if not, it is damaged."
        )


def check_total_samples(sample_count: float) -> None:
    if sample_count > MOST_SAMPLES:
        raise TachoscopeError(f"The leads hold more than {MOST_SAMPLES:,} samples. Export fewer leads or less time.")


def check_pauses(sample_count: float, stored_count: float) -> None:
    if not limits.padding_fits(sample_count, stored_count):
        raise TachoscopeError(
            "The file claims pauses far longer than its signal. "
            "If that is true, export each part on its own; if not, it is damaged."
        )


def is_rate(rate_hz: float) -> bool:
    return _SLOWEST_RATE_HZ <= rate_hz <= FASTEST_RATE_HZ


def settled_rate_hz(stated_hz: float, options: ReadOptions, channels: tuple[str, ...] = ()) -> float:
    """The file's rate, or the user's where the file has no usable one. Pass NaN for none."""
    if is_rate(stated_hz):
        check_rate_option(stated_hz, options)
        return stated_hz
    if options.rate_hz is None:
        raise AmbiguousInput(
            "The file gives no sampling rate.",
            "--rate with the rate in Hz",
            {},
            Alternatives(channels=channels, takes_rate=True),
        )
    if not is_rate(options.rate_hz):
        raise TachoscopeError(f"{options.rate_hz:g} Hz is no sampling rate. Pass --rate with the rate in Hz.")
    return options.rate_hz


def check_rate_option(stated_hz: float, options: ReadOptions) -> None:
    if options.rate_hz and not math.isclose(options.rate_hz, stated_hz, rel_tol=1e-3):
        raise TachoscopeError(f"The file gives a rate of {stated_hz:g} Hz. Leave --rate out, or correct the file.")
