"""From the channels of any signal file or table to a recording of its ECG leads."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel, distinct_names, millivolts_per
from tachoscope.formats.lead_choice import choose_leads
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.scratch import changed, pieces_of
from tachoscope.recording import Alternatives, Lead, Recording

_LARGEST_SAMPLE = 1e12
"""Above any converter's counts. Larger values come from damage, and would overflow when squared."""
_PROBE_COUNT = 2000
_LEAST_MOVING_SHARE = 0.1


def ecg_recording(path: Path, format_name: str, channels: Sequence[SignalChannel], options: ReadOptions) -> Recording:
    """Picks the leads and converts them to millivolts. Raises `AmbiguousInput` if it cannot tell which is the ECG."""
    if not channels:
        raise TachoscopeError("The file holds no signal. Choose the file with the ECG.")
    names = distinct_names([channel.name for channel in channels])
    channels = [replace(channel, name=name) for channel, name in zip(channels, names, strict=True)]
    choice = choose_leads(channels, options)
    shown = _lead(channels[choice.first], options)
    limits.check_total_samples(sum(shown.duration_s * channels[index].rate_hz for index in choice.indices))
    leads = [shown if index == choice.first else _lead(channels[index], options) for index in choice.indices]
    if options.channel is None and not _is_live(shown):
        shown = next(filter(_is_live, leads), shown)
    return Recording(
        name=path.name,
        kind="ecg",
        duration_s=shown.duration_s,
        format_name=format_name,
        leads=tuple(leads),
        channel=shown.name,
        rate_hz=shown.rate_hz,
        files=(path,),
        alternatives=Alternatives(
            channels=tuple(names), takes_unit=any(not channels[index].unit for index in choice.indices)
        ),
        assumptions=(choice.assumption,) if choice.assumption else (),
    )


def _lead(channel: SignalChannel, options: ReadOptions) -> Lead:
    unit = channel.unit or options.unit or ""
    scale = millivolts_per(unit)
    with np.errstate(over="ignore", invalid="ignore"):
        samples = np.asarray(channel.load(), dtype=np.float32)
        if not len(samples):
            raise TachoscopeError(f"The channel {channel.name} holds no samples. Copy or export the file again.")
        limits.check_samples(len(samples), channel.rate_hz)
        if scale and scale != 1:
            samples = changed(samples, lambda piece: piece * np.float32(scale))
        if any(np.fmax.reduce(np.abs(piece)) > _LARGEST_SAMPLE for piece in pieces_of(samples)):
            samples = changed(samples, lambda piece: np.where(np.abs(piece) > _LARGEST_SAMPLE, np.nan, piece))
    return Lead(channel.name, channel.rate_hz, samples, "mV" if scale else unit)


def _is_live(lead: Lead) -> bool:
    """An unused input is flat or missing nearly throughout."""
    thinned = lead.samples[:: max(len(lead.samples) // _PROBE_COUNT, 1)]
    probes = np.concatenate([piece.copy() for piece in pieces_of(thinned)])
    with np.errstate(invalid="ignore"):
        return bool(np.count_nonzero(np.abs(np.diff(probes)) > 0) > _LEAST_MOVING_SHARE * len(probes))
