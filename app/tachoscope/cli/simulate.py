"""`tachoscope simulate`: a scenario as a WFDB record or as RR text."""

import argparse
import sys
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.cli.listing import add_listing
from tachoscope.cli.output import check_place
from tachoscope.formats.writers.recording import is_record_name, rr_text, write_wfdb
from tachoscope.recording import Recording
from tachoscope.simulate.scenarios import SCENARIOS, scenario_recording

_TEXT_SUFFIXES = (".txt", ".csv", ".rr")
_WFDB_RATE_HZ = 1000.0  # annotations lie on samples, and under blockade successive intervals differ by a few ms


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", choices=list(SCENARIOS), metavar="SCENARIO", help="one of those listed below")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="NAME.hea or NAME for a WFDB record with its true beats in .atr; .txt, .csv or .rr for RR intervals",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the simulated subject (default: 0)")
    add_listing(parser, "scenarios", {key: scenario.meaning for key, scenario in SCENARIOS.items()})


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    key, seed, output = arguments.scenario, arguments.seed, arguments.output
    suffix = output.suffix.lower()
    if seed < 0:
        parser.error("the seed must be 0 or more")
    check_place(parser, output)
    if suffix in _TEXT_SUFFIXES:
        recording = scenario_recording(key, seed, with_ecg=False)
        assert recording.beats is not None
        comments = _comments(key, seed, recording, zero_s=float(recording.beats.times_s[0]))
        write_atomically(output, rr_text(recording.beats, comments, "rr_ms" if suffix == ".csv" else ""))
    elif suffix not in ("", ".hea"):
        parser.error(f"FILE must end in .hea or have no extension (WFDB), or in {', '.join(_TEXT_SUFFIXES)} (RR text)")
    elif not is_record_name(output.stem):
        parser.error("a WFDB record's name may hold only A to Z, digits, - and _")
    else:
        recording, output = scenario_recording(key, seed, rate_hz=_WFDB_RATE_HZ), output.with_suffix(".hea")
        comments = _comments(key, seed, recording, zero_s=0.0)
        write_wfdb(output, recording, comments)
    print(f"Wrote {output}", *comments, sep="\n", file=sys.stderr)
    return 0


def _comments(key: str, seed: int, recording: Recording, zero_s: float) -> list[str]:
    """`zero_s` is where the file's clock starts, which for RR text is the first beat."""
    scenario, comments = SCENARIOS[key], [f"{recording.name}, seed {seed}"]
    if scenario.protocol and scenario.onset_s is not None:
        comments.append(f"Analyse with --protocol {scenario.protocol} --onset {scenario.onset_s - zero_s:.1f}")
    return comments
