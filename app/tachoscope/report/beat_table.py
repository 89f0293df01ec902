"""Every beat as a line of CSV."""

from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Label


def beats_csv(state: Snapshot) -> bytes:
    letters = [label.name for label in Label]
    rows = zip(state.beats.times_s.tolist(), state.beats.labels.tolist(), state.usable().tolist(), strict=True)
    lines = (f"{time_s:.9f},{letters[label]},{usable:d}\n" for time_s, label, usable in rows)
    return ("time_s,label,usable\n" + "".join(lines)).encode()
