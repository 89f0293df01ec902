"""Simulated studies whose answers are known."""

import csv

import numpy as np

from support.files import write_rr


def sinus_rr_ms(duration_s, mean_ms, hf_ms, seed, lf_ms=20):
    """`mean_ms` and `hf_ms` are numbers, or functions of time."""
    random, rr_ms, time_s = np.random.default_rng(seed), [], 0.0
    while time_s < duration_s:
        mean, hf = (value(time_s) if callable(value) else value for value in (mean_ms, hf_ms))
        waves = hf * np.sin(2 * np.pi * 0.25 * time_s) + lf_ms * np.sin(2 * np.pi * 0.09 * time_s + seed)
        rr_ms.append(mean + waves + random.normal(0, 0.2 * hf + 1))
        time_s += rr_ms[-1] / 1000
    return np.array(rr_ms)


def during_second_minute(before, meanwhile):
    """With ramps of four seconds, which no detector takes for ectopic beats."""
    return lambda time_s: np.interp(time_s, [58, 62, 118, 122], [before, meanwhile, meanwhile, before])


def write_study(folder, rows):
    """Each row is a dictionary of columns, with its intervals under `rr_ms`."""
    table = []
    for row in rows:
        columns = {key: value for key, value in row.items() if key != "rr_ms"}
        name = "_".join(str(value) for key, value in columns.items() if not key.endswith("_s")) + ".txt"
        write_rr(folder / name, row["rr_ms"])
        table.append({"file": name, **columns})
    with (folder / "study.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]))
        writer.writeheader()
        writer.writerows(table)
    return folder / "study.csv"


def posture_study(folder, subject_count=6):
    """Standing shortens everyone's intervals by 150 ms."""
    return write_study(
        folder,
        (
            {
                "subject": f"s{subject}",
                "condition": condition,
                "rr_ms": sinus_rr_ms(150, mean_ms + 10 * subject, hf_ms, subject),
            }
            for subject in range(subject_count)
            for condition, mean_ms, hf_ms in (("supine", 900, 30), ("standing", 750, 12))
        ),
    )
