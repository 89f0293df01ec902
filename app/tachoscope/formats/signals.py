"""From the channels of any signal file or table to a recording of its ECG leads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.formats.channels import Channel, choose_leads, distinct_names, millivolts_per
from tachoscope.formats.options import ReadOptions
from tachoscope.recording import Alternatives, Lead, Recording


@dataclass(frozen=True)
class SignalChannel:
    name: str
    unit: str
    """As the file has it; empty if it names none."""
    rate_hz: float
    load: Callable[[], NDArray[np.number]]
    """The samples in that unit, NaN where missing. Only called for channels that are needed."""


def ecg_recording(path: Path, format_name: str, channels: Sequence[SignalChannel], options: ReadOptions) -> Recording:
    """Picks the leads and converts them to millivolts. Raises `AmbiguousInput` if it cannot tell which is the ECG."""
    names = distinct_names([channel.name for channel in channels])
    indices, first = choose_leads(
        [Channel(name, each.unit) for name, each in zip(names, channels, strict=True)], options
    )
    leads = []
    for index in indices:
        unit, samples = channels[index].unit or options.unit or "", np.asarray(channels[index].load(), dtype=np.float32)
        if scale := millivolts_per(unit):
            samples, unit = samples * np.float32(scale), "mV"
        leads.append(Lead(names[index], channels[index].rate_hz, samples, unit))
    shown = leads[indices.index(first)]
    return Recording(
        name=path.name,
        kind="ecg",
        duration_s=shown.duration_s,
        format_name=format_name,
        leads=tuple(leads),
        channel=shown.name,
        rate_hz=shown.rate_hz,
        files=(path,),
        alternatives=Alternatives(channels=tuple(names)),
    )
