"""Scores the automatic step against the reference annotations of PhysioNet databases, and prints the table.

    python tests/validation/score_beats.py [--times-only] [DATABASE...]

TACHOSCOPE_DATA names the folder that holds data/mitdb and the others.
"""

import argparse
import os
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import wfdb

from tachoscope.beats.automatic import find_beats, label_by_timing
from tachoscope.recording import Label, Lead, Span, overlapping

DATA = Path(os.environ.get("TACHOSCOPE_DATA", Path(__file__).resolve().parents[3] / "shared")) / "data"
SYMBOLS = {Label.N: "NLRBej", Label.S: "AaJSn", Label.V: "VEFr", Label.Q: "/fQ?"}
LABEL_OF = {symbol: label for label, symbols in SYMBOLS.items() for symbol in symbols}
SINUS_RHYTHMS = {"(N", "(SBR", "(B", "(T"}
TOLERANCE_S = 0.15
WINDOW_S = 300.0
COLUMNS = ("F1", "Se", "+P", "Jitter ms", "V Se", "S Se", "Sp", "RMSSD ok")


@dataclass(frozen=True)
class Reference:
    times_s: np.ndarray
    labels: np.ndarray
    unscored: list[Span]
    """Ventricular flutter, and the ends beyond the annotated beats."""
    other_rhythms: list[Span]

    @classmethod
    def read(cls, record):
        notes = wfdb.rdann(str(record), "atr" if record.with_suffix(".atr").exists() else "ecg")
        marks = list(zip(notes.sample / notes.fs, notes.symbol, notes.aux_note, strict=True))
        beats = {time_s: LABEL_OF[symbol] for time_s, symbol, _ in marks if symbol in LABEL_OF}
        times_s = np.array(list(beats))
        flutter = [(time_s, symbol == "[") for time_s, symbol, _ in marks if symbol in ("[", "]")]
        rhythms = [(time_s, text.rstrip("\0") not in SINUS_RHYTHMS) for time_s, _, text in marks if text[:1] == "("]
        ends = [Span(-np.inf, times_s[0] - TOLERANCE_S), Span(times_s[-1] + TOLERANCE_S, np.inf)]
        return cls(times_s, np.array(list(beats.values())), spans_while(flutter) + ends, spans_while(rhythms))

    def sinus_windows(self):
        """The five-minute windows in sinus rhythm in which at least nine beats in ten are normal."""
        for number in range(int((self.times_s[-1] + 5) // WINDOW_S)):
            window = Span(number * WINDOW_S, (number + 1) * WINDOW_S)
            labels = self.labels[within(self.times_s, window)]
            if len(labels) and np.mean(labels == Label.N) >= 0.9 and not any(map(window.overlaps, self.other_rhythms)):
                yield window


def spans_while(switches):
    """From each (time, True) to the next switch."""
    times_s = [time_s for time_s, _ in switches] + [np.inf]
    return [Span(times_s[k], times_s[k + 1]) for k, (_, on) in enumerate(switches) if on]


def within(times_s, window):
    return slice(*np.searchsorted(times_s, (window.start_s, window.end_s)))


def pair_up(true_s, found_s):
    """The indices of true and found beats that are each other's nearest, within the tolerance."""
    if len(found_s) == 0:
        return np.zeros((2, 0), int)
    nearest_found = np.searchsorted((found_s[1:] + found_s[:-1]) / 2, true_s)
    nearest_true = np.searchsorted((true_s[1:] + true_s[:-1]) / 2, found_s)
    mutual = nearest_true[nearest_found] == np.arange(len(true_s))
    paired = np.flatnonzero(mutual & (np.abs(found_s[nearest_found] - true_s) <= TOLERANCE_S))
    return paired, nearest_found[paired]


def rmssd_s(times_s, normal, window):
    part = within(times_s, window)
    intervals_s = np.where(normal[part][1:] & normal[part][:-1], np.diff(times_s[part]), np.nan)
    squares = np.diff(intervals_s) ** 2
    return np.sqrt(np.nanmean(squares)) if np.isfinite(squares).sum() >= 30 else np.nan


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    jitters_ms: list = field(default_factory=list)

    def add(self, reference, findings):
        beats = findings.beats[~overlapping(findings.beats.times_s, findings.beats.times_s, reference.unscored)]
        kept = (beats.labels == Label.N) & ~overlapping(beats.times_s, beats.times_s, findings.exclusions)
        true, found = pair_up(reference.times_s, beats.times_s)
        self.counts.update(true=len(reference.times_s), found=len(beats), paired=len(true))
        normal = reference.labels == Label.N
        if normal[true].sum() > 100:
            self.jitters_ms.append(1000 * np.std((beats.times_s[found] - reference.times_s[true])[normal[true]]))
        # The reference's labels on our times, so that its coarse sampling does not count as our error.
        best_times_s = reference.times_s.copy()
        best_times_s[true] = beats.times_s[found]
        for window in reference.sinus_windows():
            part = within(reference.times_s[true], window)
            self.counts.update(zip(reference.labels[true[part]].tolist(), kept[found[part]].tolist(), strict=True))
            ratio = rmssd_s(beats.times_s, kept, window) / rmssd_s(best_times_s, normal, window)
            self.counts.update(windows=1, close=int(abs(ratio - 1) <= 0.1))

    def figures(self):
        counts = self.counts

        def percent(part, whole):
            return 100 * part / whole if whole else np.nan

        def handled(label, kept):
            return percent(counts[label, kept], counts[label, True] + counts[label, False])

        values = (
            percent(2 * counts["paired"], counts["true"] + counts["found"]),
            percent(counts["paired"], counts["true"]),
            percent(counts["paired"], counts["found"]),
            np.median(self.jitters_ms) if self.jitters_ms else np.nan,
            handled(Label.V, kept=False),
            handled(Label.S, kept=False),
            handled(Label.N, kept=True),
            percent(counts["close"], counts["windows"]),
        )
        return dict(zip(COLUMNS, values, strict=True))


def read_leads(record):
    signals = wfdb.rdrecord(str(record))
    columns = zip(signals.sig_name, signals.p_signal.T, strict=True)
    return [Lead(name, signals.fs, samples.astype(np.float32)) for name, samples in columns]


def score_database(name, times_only):
    """Every third ECG record, in order of name, is held out: no setting was chosen by looking at it."""
    inputs = ("beat times",) if times_only else ("all leads", "first lead")
    parts = ("all",) if times_only else ("all", "tuning", "held out")
    tallies = {(given, part): Tally() for given in inputs for part in parts}
    for number, header in enumerate(sorted((DATA / name).glob("*.hea"))):
        record = header.with_suffix("")
        reference = Reference.read(record)
        if times_only:
            results = [label_by_timing(reference.times_s)]
        else:
            leads = read_leads(record)
            results = [find_beats(leads), find_beats(leads[:1])]
        for given, findings in zip(inputs, results, strict=True):
            for part in set(parts) - {"tuning" if number % 3 == 2 else "held out"}:
                tallies[given, part].add(reference, findings)
    return tallies


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("databases", nargs="*", default=["mitdb", "svdb", "nstdb"])
    parser.add_argument("--times-only", action="store_true", help="score the timing rule on the reference beat times")
    arguments = parser.parse_args()
    if missing := [name for name in arguments.databases if not (DATA / name).is_dir()]:
        parser.error(f"{DATA} does not hold {', '.join(missing)}; set TACHOSCOPE_DATA")
    columns = COLUMNS[4:] if arguments.times_only else COLUMNS
    print("| Database | Input | Records |", " | ".join(columns), "|\n" + "|---" * (3 + len(columns)) + "|")
    for name in arguments.databases:
        for (given, part), tally in score_database(name, arguments.times_only).items():
            figures = tally.figures()
            print("|", " | ".join([name, given, part, *(f"{figures[key]:.2f}" for key in columns)]), "|", flush=True)


if __name__ == "__main__":
    main()
