"""Scores the automatic step, as shipped, against the reference annotations of PhysioNet databases.

    python tests/validation/score_beats.py [--times-only] [DATABASE...]

The shipped networks were trained on these records; `python -m training.train` gives the cross-validated scores.
TACHOSCOPE_DATA names the folder that holds data/mitdb and the others.
"""

import argparse
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import wfdb

from tachoscope.beats.automatic import Findings, find_beats, label_by_timing
from tachoscope.recording import Bools, Floats, Ints, Label, Lead, Span, overlapping

DATA = Path(os.environ.get("TACHOSCOPE_DATA", ".")).resolve() / "data"
SYMBOLS = {Label.N: "NLRBej", Label.S: "AaJSn", Label.V: "VEFr", Label.Q: "/fQ?"}
LABEL_OF = {symbol: label for label, symbols in SYMBOLS.items() for symbol in symbols}
SINUS_RHYTHMS = {"(N", "(SBR", "(B", "(T"}
RHYTHMS_WITHOUT_SINUS_BEATS = {"(AFIB", "(AFL", "(P", "(PREX", "(BII"}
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
    without_sinus_beats: list[Span] = field(default_factory=list)
    """Atrial fibrillation and the like, in which the reference calls every conducted beat normal."""

    @classmethod
    def read(cls, record: Path) -> "Reference":
        notes = wfdb.rdann(str(record), "atr" if record.with_suffix(".atr").exists() else "ecg")
        marks = list(zip(notes.sample / notes.fs, notes.symbol, notes.aux_note, strict=True))
        beats = {time_s: LABEL_OF[symbol] for time_s, symbol, _ in marks if symbol in LABEL_OF}
        times_s = np.array(list(beats))
        flutter = [(time_s, symbol == "[") for time_s, symbol, _ in marks if symbol in ("[", "]")]
        rhythms = [(time_s, text.rstrip("\0")) for time_s, _, text in marks if text[:1] == "("]
        ends = [Span(-np.inf, times_s[0] - TOLERANCE_S), Span(times_s[-1] + TOLERANCE_S, np.inf)]
        other = spans_while([(time_s, rhythm not in SINUS_RHYTHMS) for time_s, rhythm in rhythms])
        without_sinus = spans_while([(time_s, rhythm in RHYTHMS_WITHOUT_SINUS_BEATS) for time_s, rhythm in rhythms])
        return cls(times_s, np.array(list(beats.values())), spans_while(flutter) + ends, other, without_sinus)

    def sinus_windows(self) -> Iterator[Span]:
        """The five-minute windows in sinus rhythm in which at least nine beats in ten are normal."""
        for number in range(int((self.times_s[-1] + 5) // WINDOW_S)):
            window = Span(number * WINDOW_S, (number + 1) * WINDOW_S)
            labels = self.labels[within(self.times_s, window)]
            if len(labels) and np.mean(labels == Label.N) >= 0.9 and not any(map(window.overlaps, self.other_rhythms)):
                yield window


def spans_while(switches: list[tuple[float, bool]]) -> list[Span]:
    """From each (time, True) to the next switch."""
    times_s = [time_s for time_s, _ in switches] + [np.inf]
    return [Span(times_s[k], times_s[k + 1]) for k, (_, on) in enumerate(switches) if on]


def within(times_s: Floats, window: Span) -> slice:
    return slice(*np.searchsorted(times_s, (window.start_s, window.end_s)))


def pair_up(true_s: Floats, found_s: Floats) -> tuple[Ints, Ints]:
    """The indices of true and found beats that are each other's nearest, within the tolerance."""
    if len(found_s) == 0:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    nearest_found = np.searchsorted((found_s[1:] + found_s[:-1]) / 2, true_s)
    nearest_true = np.searchsorted((true_s[1:] + true_s[:-1]) / 2, found_s)
    mutual = nearest_true[nearest_found] == np.arange(len(true_s))
    paired = np.flatnonzero(mutual & (np.abs(found_s[nearest_found] - true_s) <= TOLERANCE_S))
    return paired, nearest_found[paired]


def rmssd_s(times_s: Floats, normal: Bools, window: Span) -> float:
    part = within(times_s, window)
    intervals_s = np.where(normal[part][1:] & normal[part][:-1], np.diff(times_s[part]), np.nan)
    squares = np.diff(intervals_s) ** 2
    return np.sqrt(np.nanmean(squares)) if np.isfinite(squares).sum() >= 30 else np.nan


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    jitters_ms: list = field(default_factory=list)

    def add(self, reference: Reference, findings: Findings) -> None:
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

    def figures(self) -> dict[str, float]:
        counts = self.counts

        def percent(part: int, whole: int) -> float:
            return 100 * part / whole if whole else np.nan

        def handled(label: Label, kept: bool) -> float:
            return percent(counts[label, kept], counts[label, True] + counts[label, False])

        values = (
            percent(2 * counts["paired"], counts["true"] + counts["found"]),
            percent(counts["paired"], counts["true"]),
            percent(counts["paired"], counts["found"]),
            float(np.median(self.jitters_ms)) if self.jitters_ms else np.nan,
            handled(Label.V, kept=False),
            handled(Label.S, kept=False),
            handled(Label.N, kept=True),
            percent(counts["close"], counts["windows"]),
        )
        return dict(zip(COLUMNS, values, strict=True))


def read_leads(record: Path) -> list[Lead]:
    signals = wfdb.rdrecord(str(record))
    columns = zip(signals.sig_name, signals.p_signal.T, strict=True)
    return [Lead(name, signals.fs, samples.astype(np.float32)) for name, samples in columns]


def records_of(database: str) -> list[Path]:
    return [header.with_suffix("") for header in sorted((DATA / database).glob("*.hea"))]


def score_database(name: str, times_only: bool) -> dict[tuple[str, str], Tally]:
    tallies: dict[tuple[str, str], Tally] = defaultdict(Tally)
    for record in records_of(name):
        reference = Reference.read(record)
        if times_only:
            tallies[name, "beat times"].add(reference, label_by_timing(reference.times_s))
        else:
            leads = read_leads(record)
            tallies[name, "all leads"].add(reference, find_beats(leads))
            tallies[name, "first lead"].add(reference, find_beats(leads[:1]))
    return tallies


def print_table(tallies: dict[tuple[str, str], Tally]) -> None:
    """The keys are (database, input)."""
    print("| Database | Input |", " | ".join(COLUMNS), "|\n" + "|---" * (2 + len(COLUMNS)) + "|")
    for key, tally in tallies.items():
        print("|", " | ".join([*key, *(f"{value:.2f}" for value in tally.figures().values())]), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("databases", nargs="*", default=["mitdb", "svdb", "nstdb"])
    parser.add_argument("--times-only", action="store_true", help="label the reference beat times by timing alone")
    arguments = parser.parse_args()
    if missing := [name for name in arguments.databases if not (DATA / name).is_dir()]:
        parser.error(f"{DATA} does not hold {', '.join(missing)}; set TACHOSCOPE_DATA")
    scored = (score_database(name, arguments.times_only) for name in arguments.databases)
    print_table({key: tally for tallies in scored for key, tally in tallies.items()})


if __name__ == "__main__":
    main()
