"""Every file that a review can be exported as, for the window's menu and the command line alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.wfdb_marks import USUAL_ANNOTATORS
from tachoscope.formats.writers.annotations import annotation_bytes
from tachoscope.hrv.value import Unavailable
from tachoscope.model.edit_text import describe_changes
from tachoscope.model.methods import run_time_varying
from tachoscope.model.review import Review
from tachoscope.progress import Progress
from tachoscope.report.anonymity import anonymous_review
from tachoscope.report.beat_table import beats_csv
from tachoscope.report.methods_text import methods_paragraph
from tachoscope.report.record import result_record
from tachoscope.report.record_parts import curve_columns
from tachoscope.report.sheets import csv_bytes
from tachoscope.report.source_text import SIMULATED_WARNING
from tachoscope.report.tables import WRITERS
from tachoscope.wording import Cell

_HEADED_ABOVE_HOLE_SHARE = 0.1


@dataclass(frozen=True)
class Export:
    title: str
    ending: str
    """Added to the recording's stem for the suggested name."""
    write: Callable[[Review, Progress], bytes]
    is_binary: bool = False
    may_name: bool = False
    """Whether identifiers make a difference."""

    def make(self, review: Review, progress: Progress, identifiers: bool = False) -> bytes:
        return self.write(review if identifiers else anonymous_review(review), progress)


def _results(format_name: str, review: Review, progress: Progress) -> bytes:
    return WRITERS[format_name]([result_record(review.state.recording.name, review.analysis, progress)])


def _curves(review: Review, progress: Progress) -> bytes:
    curves = run_time_varying(review.analysis, progress)
    if isinstance(curves, Unavailable):
        raise TachoscopeError(f"There are no time-varying curves. {curves.reason}")
    columns = curve_columns(curves)
    return _labelled_csv(review, list(columns), list(zip(*columns.values(), strict=True)))


def _rr_text(review: Review, _progress: Progress) -> bytes:
    """One interval a line in ms; or, if the series has holes, time and interval in s, so that they show."""
    intervals = review.analysis.intervals
    used = np.flatnonzero(intervals.is_used)
    if not len(used):
        raise TachoscopeError("The analysis span holds no usable interval. Choose another span.")
    rr_ms = intervals.corrected_ms
    if used[-1] - used[0] + 1 == len(used):
        lines = [f"{value_ms:.4f}\n" for value_ms in rr_ms[used]]
    else:
        # Summed, and not the beats' own times: a replaced interval would otherwise read as a hole too.
        ends_s = np.cumsum(rr_ms[used[0] :])[used - used[0]] / 1000
        lines = [f"{end_s:.7f}\t{rr_s:.7f}\n" for end_s, rr_s in zip(ends_s, rr_ms[used] / 1000, strict=True)]
        # Bare numbers are what most programs take, but with this many jumps the first column no longer looks like time.
        if np.mean(np.diff(used) > 1) > _HEADED_ABOVE_HOLE_SHARE:
            lines.insert(0, "time_s\trr_s\n")
    if review.state.recording.simulated:
        lines.insert(0, f"# {SIMULATED_WARNING}\n")
    return "".join(lines).encode()


def _beats(review: Review, _progress: Progress) -> bytes:
    table = beats_csv(review.state)
    if not review.state.recording.simulated:
        return table
    header, _, rows = table.partition(b"\n")
    return header + b",simulated\n" + rows.replace(b"\n", b",True\n")


def _annotations(review: Review, _progress: Progress) -> bytes:
    recording = review.state.recording
    return annotation_bytes(review.state.beats, recording.rate_hz, SIMULATED_WARNING if recording.simulated else "")


def _audit_trail(review: Review, _progress: Progress) -> bytes:
    rows: list[Sequence[Cell]] = []
    for step, edit in enumerate(review.done, 1):
        spans = (*edit.exclusions_removed, *edit.exclusions_added)
        edges_s = [edge_s for span in spans for edge_s in (span.start_s, span.end_s)]
        times_s = np.concatenate([edit.beats_removed.times_s, edit.beats_added.times_s, edges_s])
        reach_s = (float(times_s.min()), float(times_s.max())) if len(times_s) else (None, None)
        rows.append((step, edit.made_at, edit.origin.name.lower(), edit.name, describe_changes(edit), *reach_s))
    return _labelled_csv(review, ["step", "made_at", "origin", "action", "changes", "from_s", "to_s"], rows)


def _methods(review: Review, _progress: Progress) -> bytes:
    return f"{methods_paragraph(review.state)}\n".encode(errors="replace")


def _labelled_csv(review: Review, header: list[str], rows: Sequence[Sequence[Cell]]) -> bytes:
    if review.state.recording.simulated:
        return csv_bytes([[*header, "simulated"], *([*row, True] for row in rows)])
    return csv_bytes([header, *rows])


EXPORTS: dict[str, Export] = {
    "xlsx": Export("Results as a Workbook", "-results.xlsx", partial(_results, "xlsx"), is_binary=True, may_name=True),
    "csv": Export("Results as CSV", "-results.csv", partial(_results, "csv"), may_name=True),
    "json": Export("Results as JSON", "-results.json", partial(_results, "json"), may_name=True),
    "curves": Export("Time-Varying Curves as CSV", "-curves.csv", _curves),
    "rr": Export("Corrected RR Intervals for Kubios", "-rr.txt", _rr_text),
    "beats": Export("Beats as CSV", "-beats.csv", _beats),
    "wfdb": Export("Beats as WFDB Annotations", ".rev", _annotations, is_binary=True),
    "audit": Export("Audit Trail as CSV", "-audit.csv", _audit_trail),
    "methods": Export("Methods Paragraph", "-methods.txt", _methods),
}


def source_files(review: Review) -> list[Path]:
    """What no export may replace: the recording, and annotation files that it has or that would pass for its own."""
    files, source = list(review.state.recording.files), review.source
    if source is None:
        return files
    annotators = {*USUAL_ANNOTATORS, *review.state.recording.alternatives.annotators} - {EXPORTS["wfdb"].ending[1:]}
    annotators |= {source.options.annotator} if source.options.annotator else set()
    return [*files, source.path, *(source.path.with_name(f"{source.path.stem}.{each}") for each in annotators)]
