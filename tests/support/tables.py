"""Tables and device exports that the tests write for themselves."""

import io
import json
import struct
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from fitdecode.utils import compute_crc

from support.drawn_ecg import draw, sinus_times_s
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording

RR_MS = np.round(930 + 90 * np.sin(np.arange(150) * 1.3) + np.random.default_rng(3).normal(0, 15, 150)).astype(int)
ENDS_MS = np.cumsum(RR_MS)
START = datetime(2024, 3, 15, 23, 59, 30)
START_UNIX_S = 1_710_547_170
START_FIT_S = START_UNIX_S - 631_065_600


def reader(folder):
    def read(content, name="table.txt", **options):
        path = folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(path, ReadOptions(**options))

    return read


def rows(template, *columns):
    return "".join(template.format(*cells) + "\n" for cells in zip(*columns, strict=True))


def moments(times_s):
    return [START + timedelta(seconds=float(time_s)) for time_s in times_s]


def ecg_uv(rate_hz=250.0, duration_s=8.0):
    return np.round(1000 * draw(sinus_times_s(duration_s), rate_hz=rate_hz, duration_s=duration_s)).astype(int)


def assert_intervals(recording, rr_ms=RR_MS, gap_count=0):
    """The intervals outside the gaps."""
    times_s = recording.beats.times_s
    is_gap = np.isin(times_s[:-1], [gap.start_s for gap in recording.gaps])
    assert len(recording.gaps) == gap_count
    assert np.diff(times_s)[~is_gap] * 1000 == pytest.approx(rr_ms, abs=1e-3)


def labchart_block(samples_uv, day=45366.5, unit="mV", comments=None):
    head = (
        f"Interval=\t0.004 s\nExcelDateTime=\t{day:.16e}\t03/15/24 12:00:00\nTimeFormat=\tStartOfBlock\nDateFormat=\t\n"
        f"ChannelTitle=\tPressure\tECG\nRange=\t10.000 V\t5.000 {unit}\nUnitName=\tmmHg\t*\n"
    )
    notes = [f"\t{comments[row]}" if row in (comments or {}) else "" for row in range(len(samples_uv))]
    values = samples_uv / {"mV": 1e3, "V": 1e6}[unit]
    return head + rows("{:g}\t90.5\t{:g}{}", np.arange(len(values)) * 0.004, values, notes)


def opensignals(counts, lost=()):
    device = {
        "sensor": ["EDA", "ECG"],
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "A1", "A2"],
        "resolution": [4, 1, 10, 10],
        "sampling rate": 100,
        "device": "bitalino_rev",
        "date": "2024-3-15",
        "time": "23:59:30.0",
    }
    head = f"# OpenSignals Text File Format\n# {json.dumps({'00:11': device})}\n# EndOfHeader\n"
    numbers = np.delete(np.arange(len(counts)), list(lost))
    return head + rows("{}\t0\t300\t{}\t", numbers % 16, counts[numbers])


def apple_watch(samples_uv, keys=("Name", "Date of Birth", "Recorded Date", "Device", "Sample Rate", "Unit"), mark="."):
    values = ["Erika Muster", '"1 Feb 1970"', "2024-03-15 23:59:30 +0100", '"Watch6,2"', f"511{mark}422 hertz", "µV"]
    return rows("{},{}", keys, values) + "\n" + rows(f"{{}}{mark}250", samples_uv)


def movesense(samples, lost=()):
    packets = [
        {"ecg": {"Samples": part.tolist(), "Timestamp": 50_000 + 64 * number}}
        for number, part in enumerate(samples.reshape(-1, 16))
        if number not in lost
    ]
    return json.dumps({"data": packets})


def polar_hrm(values=RR_MS, mode=238, length_s=ENDS_MS[-1] / 1000):
    length = f"00:{length_s // 60:02.0f}:{length_s % 60:04.1f}"
    return (
        f"[Params]\nVersion=106\nDate=20240315\nStartTime=23:59:30.0\nLength={length}"
        f"\nInterval={mode}\n\n[IntTimes]\n00:01:00.0\t70\t60\t65\t80\n0\t0\t0\t0\t0\n\n[IntNotes]\n1\tStand up\n\n"
        "[HRData]\n" + rows("{}", values)
    )


def empatica(kept):
    return f"{START_UNIX_S}.000000, IBI\n" + rows("{:.6f},{:.6f}", 10 + ENDS_MS[kept] / 1000, RR_MS[kept] / 1000)


def fit(rr_ms=RR_MS, ends_ms=ENDS_MS):
    """A record message with the time before each hrv message, and an activity one hour east of Greenwich."""

    def definition(local, message, *fields):
        return struct.pack("<BxxHB", 0x40 | local, message, len(fields)) + b"".join(map(bytes, fields))

    body = definition(0, 20, (253, 4, 0x86)) + definition(1, 78, (0, 4, 0x84))
    for interval_ms, end_ms in zip(rr_ms, ends_ms, strict=True):
        body += struct.pack("<BIBHH", 0, START_FIT_S + end_ms // 1000, 1, interval_ms, 0xFFFF)
    body += definition(2, 34, (253, 4, 0x86), (5, 4, 0x86)) + struct.pack("<BII", 2, START_FIT_S, START_FIT_S + 3600)
    content = struct.pack("<BBHI4s", 12, 16, 2000, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for sheet_rows in sheets:
        sheet = book.create_sheet()
        for row in sheet_rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
