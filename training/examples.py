"""The records that the networks learn from, each measured as the program would measure it."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from tests.validation.score_beats import DATA, Reference, read_leads, records_of

from tachoscope.beats.automatic import DROPOUT_S
from tachoscope.beats.locating import locate
from tachoscope.beats.measuring import Measurements, measure_ecg, measure_times
from tachoscope.beats.timing_rule import FEWEST_BEATS, judge_timing
from tachoscope.progress import ignore_progress
from tachoscope.recording import Exclusion, Floats, Label, Lead, Span
from training.drawn_records import draw_leads, livelier, with_ectopic_beats

ECG_DATABASES = ("mitdb", "svdb", "nstdb")
DAY_DATABASES = ("nsr2db", "chf2db")
DRAWN_A_SUBJECT = 15
DRAWN_BEATS = 500
SAME_SUBJECT = {"202": "201"}
BEAT_TIMES, SECOND_LEAD, ALTERED = "beat times", "second lead", "altered"
"""Values of `Example.given`. An altered ECG is noisier, and faster or slower."""


@dataclass(frozen=True, eq=False)
class Example:
    database: str
    subject: str
    """All examples of one subject are kept in one fold."""
    given: str
    """What the program was given: which leads, or the beat times."""
    reference: Reference
    times_s: Floats
    measured: Measurements
    exclusions: tuple[Exclusion, ...] = ()


def ecg_examples() -> Iterator[Example]:
    for database in ECG_DATABASES:
        for number, record in enumerate(records_of(database)):
            reference, leads = Reference.read(record), read_leads(record)
            subject = SAME_SUBJECT.get(record.name, record.name[:3])
            for given, chosen in (("all leads", leads), ("first lead", leads[:1]), (SECOND_LEAD, leads[1:])):
                yield from _from_ecg(database, subject, given, reference, chosen)
            factor, random = (0.82, 1.2)[number % 2], _random_for(record.name)
            altered = [_noisier(lead, random).slowed(factor) for lead in leads[: 1 + number // 2 % 2]]
            yield from _from_ecg(database, subject, ALTERED, _slowed(reference, factor), altered)
    yield from _drawn_examples(with_ecg=True)


def timing_examples() -> Iterator[Example]:
    for database in ("mitdb", "svdb", *DAY_DATABASES):
        for record in records_of(database):
            yield _from_times(database, SAME_SUBJECT.get(record.name, record.name), Reference.read(record))
    yield from _drawn_examples(with_ecg=False)


def _from_ecg(database: str, subject: str, given: str, reference: Reference, leads: list[Lead]) -> Iterator[Example]:
    found = locate(leads, ignore_progress)
    if found is not None and len(found.times_s) >= FEWEST_BEATS:
        measured = measure_ecg(found, leads, ignore_progress)
        yield Example(database, subject, given, reference, found.times_s, measured, found.exclusions)


def _from_times(database: str, subject: str, reference: Reference) -> Example:
    times_s = reference.times_s
    broken = np.diff(times_s) > DROPOUT_S
    measured = measure_times(times_s, broken, judge_timing(times_s, broken, np.ones(len(times_s), bool)))
    return Example(database, subject, BEAT_TIMES, reference, times_s, measured)


def _drawn_examples(with_ecg: bool) -> Iterator[Example]:
    """A third are sinus rhythm alone. With an ECG, another third have atrial beats that only the P wave shows."""
    for subject, intervals_s in _healthy_intervals():
        for number in range(DRAWN_A_SUBJECT):
            random, plain_p_waves = _random_for(f"{subject} {number}"), with_ecg and number % 3 == 2
            first = random.integers(len(intervals_s) - DRAWN_BEATS)
            sinus_s = livelier(intervals_s[first : first + DRAWN_BEATS], random)
            if number % 3:
                database, (times_s, labels) = "drawn ectopic", with_ectopic_beats(sinus_s, plain_p_waves, random)
            else:
                database, times_s, labels = "drawn sinus", np.cumsum(sinus_s), np.zeros(len(sinus_s), np.intp)
            reference = Reference(times_s, labels, [], [])
            if with_ecg:
                leads = draw_leads(times_s, labels, plain_p_waves, random)[: random.integers(1, 3)]
                yield from _from_ecg(database, subject, "drawn leads", reference, leads)
            else:
                yield _from_times(database, subject, reference)


def _healthy_intervals() -> Iterator[tuple[str, Floats]]:
    for record in records_of("nsr2db"):
        reference = Reference.read(record)
        normal = reference.labels == Label.N
        yield record.name, np.diff(reference.times_s)[normal[1:] & normal[:-1]]
    for path in sorted((DATA / "posture").glob("*.csv")):
        if path.stem.isdigit():
            yield path.stem, np.loadtxt(path, delimiter=",", skiprows=1, usecols=1) / 1000


def _noisier(lead: Lead, random: np.random.Generator) -> Lead:
    """With the same noise in the QRS's band at any rate."""
    spread = 0.06 * np.std(lead.samples) * np.sqrt(lead.rate_hz / 128)
    return replace(lead, samples=(lead.samples + random.normal(0, spread, len(lead.samples))).astype(np.float32))


def _slowed(reference: Reference, factor: float) -> Reference:
    def scaled(spans: list[Span]) -> list[Span]:
        return [span.scaled(factor) for span in spans]

    spans = map(scaled, (reference.unscored, reference.other_rhythms, reference.without_sinus_beats))
    return Reference(reference.times_s * factor, reference.labels, *spans)


def _random_for(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))
