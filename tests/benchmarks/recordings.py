"""The long recordings that the benchmarks run on, joined from PhysioNet's databases."""

import os
from pathlib import Path

import numpy as np
import wfdb

DATA = Path(os.environ.get("TACHOSCOPE_DATA", ".")).resolve() / "data"
RATE_HZ = 360
_BEAT_SYMBOLS = list("NLRBejAaJSnVEFr/fQ?")


def joined_ecg(folder, name, record_count=48, copies=1, seconds=None, annotated=False):
    """The first lead of the MIT-BIH records, one after another, as a WFDB record. Forty-eight make a day."""
    header = folder / f"{name}.hea"
    if header.exists():
        return header
    records = [str(path.with_suffix("")) for path in sorted((DATA / "mitdb").glob("*.atr"))][:record_count]
    parts = [wfdb.rdrecord(record, channels=[0], physical=False).d_signal[:, 0].astype("<i2") for record in records]
    samples = np.concatenate(parts)[: seconds and seconds * RATE_HZ]
    with header.with_suffix(".dat").open("wb") as file:
        for _ in range(copies):
            samples.tofile(file)
    header.write_text(f"{name} 1 {RATE_HZ} {len(samples) * copies}\n{name}.dat 16 200(1024)/mV 11 1024 0 0 0 MLII\n")
    if annotated:
        marks = [wfdb.rdann(record, "atr") for record in records]
        places = np.concatenate([mark.sample + number * len(parts[0]) for number, mark in enumerate(marks)])
        symbols = np.concatenate([mark.symbol for mark in marks])
        keep = np.isin(symbols, _BEAT_SYMBOLS) & (places < len(samples))
        wfdb.wrann(name, "atr", places[keep], symbols[keep].tolist(), write_dir=str(folder))
    return header


def healthy_rr_ms(count):
    """Successive normal intervals of a healthy day."""
    marks = wfdb.rdann(str(DATA / "nsr2db" / "nsr001"), "ecg")
    is_normal = np.array(marks.symbol) == "N"
    rr_ms = (np.diff(marks.sample) * 1000 / 128)[is_normal[:-1] & is_normal[1:]]
    return rr_ms[(rr_ms > 300) & (rr_ms < 2000)][:count]
