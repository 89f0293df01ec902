"""TRABI (Matveev): how much a group's response to a stimulus differs between morning and afternoon."""

import math
from dataclasses import dataclass

import numpy as np

from tachoscope.study.design import Design, index_value
from tachoscope.study.statistics import Sample

PROFILE = {
    "sdnn_ms": "SDRR",
    "mdrr_ms": "MDRR",
    "sdsd_ms": "dSDRR",
    "dmdrr_ms": "dMDRR",
    "nn50_per_min": "PNN50",
    "rmssd_ms": "RMSSD",
    "vlf_ms2": "VLF",
    "lf_ms2": "LF",
    "hf_ms2": "HF",
    "lf_hf": "LF/HF",
}
"""Our keys, with the paper's names."""
PUBLISHED_MEANS = {
    "Healthy": {"handgrip": 0.100, "valsalva": 0.141},
    "Mild hypertension": {"handgrip": 0.132, "valsalva": 0.047},
    "Morning infarction": {"handgrip": 0.177, "valsalva": 0.107},
    "Non-morning infarction": {"handgrip": 0.082, "valsalva": 0.053},
    "Unstable angina": {"handgrip": 0.180, "valsalva": 0.211},
}
_TIMES = ("morning", "afternoon")


@dataclass(frozen=True)
class Trabi:
    group: str
    condition: str
    values: dict[str, float | None]
    """For each index of the profile; None where no subject has all four recordings' values."""
    counts: dict[str, int]

    @property
    def mean(self) -> float | None:
        """Of the indices that have a value."""
        present = [value for value in self.values.values() if value is not None]
        return float(np.mean(present)) if present else None


def trabi_value(rest: tuple[Sample, Sample], stimulus: tuple[Sample, Sample]) -> tuple[float | None, int]:
    """From the morning's and the afternoon's samples; with the number of subjects who have all four."""
    subjects = [subject for subject in rest[0] if all(subject in sample for sample in (*rest, *stimulus))]
    morning, afternoon = (
        sum(_direction(before[subject], after[subject]) for subject in subjects)
        for before, after in zip(rest, stimulus, strict=True)
    )
    return abs(morning - afternoon) / (2 * len(subjects)) if subjects else None, len(subjects)


def trabi_profiles(design: Design) -> list[Trabi]:
    """For each group and each condition other than rest. Empty unless the study has rest at both times of day."""
    cells = {
        key: design.samples(index_value(key), lambda row: _level(row.condition, row.time_of_day)) for key in PROFILE
    }
    profiles = []
    for group, condition in dict.fromkeys((row.group, row.condition) for row, _ in design.results):
        levels = [_level(name, time) for name in ("rest", condition) for time in _TIMES]
        if condition.casefold() == "rest" or not set(levels) <= set(cells["sdnn_ms"][group]):
            continue
        values, counts = {}, {}
        for key in PROFILE:
            rest_am, rest_pm, stimulus_am, stimulus_pm = (cells[key][group][level] for level in levels)
            values[key], counts[key] = trabi_value((rest_am, rest_pm), (stimulus_am, stimulus_pm))
        profiles.append(Trabi(group, condition, values, counts))
    return profiles


def _level(condition: str, time_of_day: str) -> str:
    return f"{condition.casefold()}\n{time_of_day}"


def _direction(before: float, after: float) -> int:
    """Values that differ only by rounding have none."""
    return 0 if math.isclose(before, after) else int(np.sign(after - before))
