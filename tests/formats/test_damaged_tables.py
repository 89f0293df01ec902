"""Whatever happens to a file, reading it gives a sound recording or an error that is meant for users."""

import itertools
import random

import numpy as np
import pytest

from support import tables
from support.tables import ENDS_MS, RR_MS, ecg_uv, moments, rows
from tachoscope.errors import TachoscopeError

UV = ecg_uv(duration_s=2)[:320]
RR, ENDS_S = RR_MS[:40], ENDS_MS[:40] / 1000
SAMPLES = {
    "one column": rows("{}", RR),
    "one line": " ".join(map(str, RR)),
    "clock and intervals": "date, rr, since start\n"
    + rows("{:%F %T} +0000, {}, {}", moments(ENDS_S), RR, ENDS_MS[:40]),
    "decimal commas": "Zeit;RR\ns;ms\n" + rows("{:.3f};{}", ENDS_S, RR).replace(".", ","),
    "labelled beats": "time_s,label,usable,event\n" + rows("{:.3f},N,1,", ENDS_S),
    "offline": "duration,offline\n" + rows("{},false", RR),
    "ECG": "# fs = 250\ntime,ecg (uV)\n" + rows("{:.3f},{}", np.arange(len(UV)) / 250, UV),
    "LabChart": tables.labchart_block(UV[:30], comments={3: "#* go"}) + tables.labchart_block(UV[:30], 45366.501),
    "OpenSignals": tables.opensignals(512 + UV[:40] // 4),
    "Apple Watch": tables.apple_watch(UV[:40]),
    "Movesense": tables.movesense(UV[:128]),
    "Polar": tables.polar_hrm(RR),
    "Empatica": tables.empatica(np.r_[:10, 15:30]),
    "FIT": tables.fit(RR, ENDS_MS[:40]),
    "workbook": tables.workbook([["RR"], *([each] for each in RR.tolist())]),
}
INSERTS = [*'\n\t,;"-0:. #', "", "nan", "1e308", "1e-300", "9" * 25, "\n\n", "٣", "²", "null", "[", "99:99"]


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(content) + 1)
        lines = content.split(b"\n")
        line = chance.randrange(len(lines))
        content = chance.choice(
            [
                content[:at],
                content[:at] + chance.randbytes(1) + content[at + 1 :],
                content[:at] + chance.choice(INSERTS).encode() + content[at + chance.randint(0, 4) :],
                content[:at] + chance.choice(INSERTS).encode() + content[at:],
                b"\n".join(lines[:line] + lines[line + chance.randint(1, 30) :]),
                b"\n".join([*lines[:line], chance.choice(lines), *lines[line:]]),
            ]
        )
    return content


def is_read(read, content, **options):
    """False if it is refused with our own error. What is read must be sound."""
    try:
        recording = read(content, **options)
    except TachoscopeError:
        return False
    assert 0 < recording.duration_s < np.inf
    if recording.leads:
        assert not np.isinf(recording.lead().samples).any()
    else:
        assert recording.beats.times_s[0] >= 0
        assert np.all(np.diff(recording.beats.times_s) > 0)
    assert recording.kind == (options.get("kind") or recording.kind)
    return True


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_recording_or_our_own_error(read_table, name):
    chance = random.Random(name)
    content = SAMPLES[name] if isinstance(SAMPLES[name], bytes) else SAMPLES[name].encode()
    assert is_read(read_table, content)
    outcomes = {is_read(read_table, damaged(content, chance)) for _ in range(80)}
    assert False in outcomes


@pytest.mark.parametrize("name", SAMPLES)
def test_any_options_are_obeyed_or_refused(read_table, name):
    choices = itertools.product([None, "ecg", "rr", "beats"], [None, "1", "2"], [None, "ms", "mV"], [None, 250])
    outcomes = {
        is_read(read_table, SAMPLES[name], kind=kind, channel=channel, unit=unit, rate_hz=rate_hz)
        for kind, channel, unit, rate_hz in random.Random(name).sample(list(choices), 24)
    }
    assert False in outcomes
