"""What happens when an error of our own is not caught: it is logged and shown, and the work stays."""

import contextlib
import sys
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from tachoscope.gui.dialogs.messages import show_problem
from tachoscope.gui.recovery import data_folder
from tachoscope.version import __version__

_LARGEST_LOG_BYTES = 200_000


def log_path() -> Path:
    return data_folder() / "faults.log"


def log_fault(error: BaseException) -> None:
    """Its kind and its place in the code. Its text stays out, since that may quote a file's name or content."""
    frames = (
        f"  {Path(frame.filename).name}:{frame.lineno} in {frame.name}\n"
        for frame in traceback.extract_tb(error.__traceback__)
    )
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} Tachoscope {__version__}: {type(error).__name__}\n{''.join(frames)}"
    with contextlib.suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open(
            "w" if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES else "a", encoding="utf-8"
        ) as log:
            log.write(entry)


class FaultReporter:
    """For `sys.excepthook`. A fault that repeats, as one in a repaint would, is shown once."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        place = "".join(traceback.format_tb(trace))
        if place in self._seen:
            return
        self._seen.add(place)
        log_fault(error)
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        advice = f"Your edits are still here. Save them, and please report the fault with the file {log_path()}."
        # Later, because the error may have come from the middle of a repaint.
        QTimer.singleShot(
            0, lambda: show_problem(self._window, "Tachoscope has met a fault of its own.", advice, details)
        )
