"""The sampling rate comes from the file or from the user, and is never assumed."""

import math

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.recording import Alternatives

_SLOWEST_RATE_HZ, _FASTEST_RATE_HZ = 1e-4, 1e6


def is_rate(rate_hz: float) -> bool:
    return _SLOWEST_RATE_HZ <= rate_hz <= _FASTEST_RATE_HZ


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
    check_is_rate(options.rate_hz)
    return options.rate_hz


def check_is_rate(given_hz: float) -> None:
    if not is_rate(given_hz):
        raise TachoscopeError(f"{given_hz:g} Hz is no sampling rate. Pass --rate with the rate in Hz.")


def check_rate_option(stated_hz: float, options: ReadOptions) -> None:
    if options.rate_hz and not math.isclose(options.rate_hz, stated_hz, rel_tol=1e-3):
        raise TachoscopeError(f"The file gives a rate of {stated_hz:g} Hz. Leave --rate out, or correct the file.")
