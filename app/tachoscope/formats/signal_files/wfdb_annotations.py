"""WFDB annotation files as labelled beats."""

from pathlib import Path

import numpy as np
import wfdb

from tachoscope.errors import TachoscopeError
from tachoscope.recording import Beats, Label, Origin

_SYMBOLS = {Label.N: "NLRBej", Label.S: "AaJSn", Label.V: "VEFr", Label.Q: "/fQ?"}
_LABEL_OF_SYMBOL = {symbol: label for label, symbols in _SYMBOLS.items() for symbol in symbols}

REVIEWED_ANNOTATORS = ("atr", "ecg", "ari")
DETECTOR_ANNOTATORS = ("qrs", "qrsc", "wqrs", "gqrs", "sqrs", "xqrs")
"""These mark every beat N without judging it, so their beats count as unlabelled."""


def find_annotation_file(header: Path) -> Path | None:
    candidates = (header.with_suffix(f".{name}") for name in REVIEWED_ANNOTATORS + DETECTOR_ANNOTATORS)
    return next((path for path in candidates if path.is_file()), None)


def read_beats(path: Path, frame_rate_hz: float, header_rate_hz: float) -> Beats:
    """The marks that are beats. A file with a time base of its own is read on that."""
    unreadable = TachoscopeError(f"The annotation file ({path.suffix}) is damaged or cut short.")
    content = path.read_bytes()
    if len(content) % 2 or not content.endswith(b"\0\0"):
        raise unreadable
    try:
        annotation = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    except Exception as error:  # wfdb lets whatever its parser hits escape
        raise unreadable from error
    is_beat = np.array([symbol in _LABEL_OF_SYMBOL for symbol in annotation.symbol], dtype=bool)
    # One beat may be marked once for each lead.
    samples, first = np.unique(annotation.sample[is_beat], return_index=True)
    symbols = np.array(annotation.symbol, dtype="U1")[is_beat][first]
    labels = [_LABEL_OF_SYMBOL[symbol] for symbol in symbols]
    # Without a time base of its own wfdb repeats its reading of the header, which may be its 250 Hz default.
    rate_hz = frame_rate_hz if annotation.fs in (None, header_rate_hz) else float(annotation.fs)
    return Beats.create(samples / rate_hz, labels, Origin.FILE, symbols)
