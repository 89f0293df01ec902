"""Tachoscope, a workbench for heart rate variability.

The names in `__all__` are the whole public API (docs/python-api.md). Every submodule is internal.
"""

from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any, Literal

from tachoscope.errors import TachoscopeError
from tachoscope.version import __version__

__all__ = ["TachoscopeError", "__version__", "analyze"]


def analyze(
    file: str | PathLike[str],
    *,
    from_s: float | None = None,
    to_s: float | None = None,
    preset: str | None = None,
    settings: Mapping[str, object] | None = None,
    protocol: str | None = None,
    onset_s: float | None = None,
    channel: str | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    kind: Literal["ecg", "rr", "beats"] | None = None,
    annotator: str | None = None,
    redetect: bool = False,
) -> dict[str, Any]:
    """The results for a recording or a saved review, as `tachoscope analyze --format json` gives them.

    Raises `TachoscopeError`, with the cause and the remedy, for a file or an argument that cannot be used.
    """
    # Imported here, because the window starts through this package too and must not wait for NumPy.
    from tachoscope.formats.options import ReadOptions
    from tachoscope.report.record import result_record
    from tachoscope.report.request import Request

    changes = {**({"preset": preset} if preset else {}), **(settings or {})}
    options = ReadOptions(channel, rate_hz, unit, kind, annotator)
    request = Request(options, redetect, from_s, to_s, changes, protocol, onset_s)
    request.check()
    return result_record(fspath(file), request.review(fspath(file)).analysis)
