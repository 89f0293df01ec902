"""Movesense ECG as JSON: packets of `Samples`, each with a `Timestamp` in milliseconds, at any depth."""

import json
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import SignalChannel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import check_rate_option, is_rate
from tachoscope.formats.signal_files.raw import number_of
from tachoscope.formats.signals import ecg_recording
from tachoscope.formats.tables.ecg_table import refuse_other_than_ecg
from tachoscope.formats.tables.sampling import sampling_of
from tachoscope.recording import Recording

_DAMAGED = "The Movesense file holds too few sound packets of ECG. Export it again."
_HEAD_LETTERS = 100_000
_FEWEST_PACKETS = 4
_LARGEST_VALUE = 1e15
_BETWEEN_DOCUMENTS = re.compile(r"(?:[\s,]|(?:#|//|```).*+)*+")


def is_movesense(text: str) -> bool:
    head = text[:_HEAD_LETTERS]
    return head.startswith(("[", "{"), _next_document(head, 0)) and bool(re.search(r'"samples"\s*:\s*\[', head, re.I))


def read_movesense(path: Path, text: str, options: ReadOptions) -> Recording:
    refuse_other_than_ecg("Movesense", options)
    packets, warnings = _packets(text)
    try:
        stamps_s = np.array([stamp for stamp, _ in packets], dtype=np.float64) / 1000
        samples = np.array([_number(sample) for _, samples in packets for sample in samples], dtype=np.float64)
    except (ValueError, TypeError, OverflowError):
        raise TachoscopeError(_DAMAGED) from None
    if len(packets) < _FEWEST_PACKETS or max(samples.ndim, stamps_s.ndim) > 1:
        raise TachoscopeError(_DAMAGED)
    samples[~(np.abs(samples) < _LARGEST_VALUE)] = np.nan
    if np.isnan(samples).all() or not np.all(np.abs(stamps_s) < _LARGEST_VALUE):
        raise TachoscopeError(_DAMAGED)
    counts = [len(samples) for _, samples in packets]
    ends = np.cumsum(counts)
    sampling = sampling_of(np.repeat(stamps_s, counts), lambda row: f"Packet {np.searchsorted(ends, row, 'right') + 1}")
    if not is_rate(sampling.rate_hz):
        raise TachoscopeError(_DAMAGED)
    check_rate_option(sampling.rate_hz, options)
    if missing_count := int(np.isnan(samples).sum()):
        warnings.append(f"Samples are missing ({missing_count:,}), and were left as gaps.")
    channel = SignalChannel("ECG", "", sampling.rate_hz, partial(sampling.spread, samples))
    return replace(ecg_recording(path, "Movesense", [channel], options), warnings=(*warnings, *sampling.warnings))


def _packets(text: str) -> tuple[list[tuple[Any, list[Any]]], list[str]]:
    """Gathered while parsing, so that those before a cut are kept. There may be one document a line."""
    packets = []

    def gather(fields: dict[str, Any]) -> None:
        fields = {key.lower(): value for key, value in fields.items()}
        if isinstance(fields.get("samples"), list) and fields["samples"] and "timestamp" in fields:
            packets.append((fields["timestamp"], fields["samples"]))

    decoder, at = json.JSONDecoder(object_hook=gather), 0
    try:
        while (at := _next_document(text, at)) < len(text):
            at = decoder.raw_decode(text, at)[1]
    except (ValueError, RecursionError):
        return packets, [f"The file is cut short or damaged after packet {len(packets):,}; the rest was left out."]
    return packets, []


def _next_document(text: str, start: int) -> int:
    between = _BETWEEN_DOCUMENTS.match(text, start)
    return between.end() if between else start


def _number(sample: Any) -> Any:
    return number_of(sample) if isinstance(sample, str) else sample
