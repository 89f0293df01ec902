"""WFDB records: a header with its signal files and annotation files, or an annotation file alone."""

from dataclasses import replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.annotated import DETECTED_INSTEAD, with_beats
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.rates import check_rate_option, is_rate, settled_rate_hz
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.wfdb_header import read_header
from tachoscope.formats.signal_files.wfdb_marks import REVIEWED_ANNOTATORS, USUAL_ANNOTATORS, Marks, read_marks
from tachoscope.formats.signal_files.wfdb_signals import gather_signals
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import Alternatives, Label, Recording

_MOST_FAULTS_SHOWN = 5


def read_wfdb(header_path: Path, options: ReadOptions) -> Recording:
    header, folder = read_header(header_path), Folder(header_path.parent)
    takes_rate = not is_rate(header.frame_rate_hz)
    frame_rate_hz = settled_rate_hz(header.frame_rate_hz, options) if takes_rate else header.frame_rate_hz
    signals = gather_signals(header, folder, frame_rate_hz)
    annotations = _annotations(folder.with_stem(header_path.stem), {header_path, *signals.files})
    annotators = tuple(name for name, marks in annotations.items() if _offers_beats(name, marks, frame_rate_hz))
    alternatives = Alternatives(
        annotators=annotators, kinds=("ecg", "beats") if annotators and signals.channels else (), takes_rate=takes_rate
    )
    if signals.channels and options.kind in (None, "ecg"):
        try:
            recording = ecg_recording(header_path, "WFDB", signals.channels, options)
        except AmbiguousInput as doubt:
            raise _with_record_choices(doubt, alternatives, signals.faults, options) from None
        alternatives = replace(
            alternatives, channels=recording.alternatives.channels, takes_unit=recording.alternatives.takes_unit
        )
    elif annotators:
        recording = Recording(header_path.name, "beats", 0.0, "WFDB annotations", rate_hz=frame_rate_hz)
    elif signals.channels:
        raise TachoscopeError("The record has no beat annotations. Leave --kind out to read its signal.")
    else:
        cause = signals.faults[0] if signals.faults else "The record has no signal and no beat annotations."
        raise TachoscopeError(f"{cause} Copy all files of the record into the folder of its header.")
    if options.rate_hz not in (frame_rate_hz, recording.rate_hz):
        check_rate_option(frame_rate_hz, options)
    # Files without beats hold the events of an experiment.
    events = (marks for name, marks in annotations.items() if name not in annotators)
    recording = replace(
        recording,
        files=(header_path, *dict.fromkeys(signals.files if recording.leads else ())),
        markers=tuple(marker for marks in events for marker in marks.markers(_tick_rate_hz(marks, frame_rate_hz))),
        start_time=header.start_time,
        simulated=header.simulated,
        alternatives=alternatives,
        warnings=_shortened([*header.faults, *signals.faults]),
    )
    annotator, assumption = _choose_annotator(annotators, bool(recording.leads), options)
    if assumption:
        recording = replace(recording, assumptions=(*recording.assumptions, assumption))
    return _with_marks(recording, annotator, annotations[annotator], frame_rate_hz) if annotator else recording


def read_lone_annotations(path: Path, marks: Marks, options: ReadOptions) -> Recording:
    try:
        rate_hz = settled_rate_hz(marks.tick_rate_hz, options)
    except AmbiguousInput as doubt:
        raise AmbiguousInput(
            f"This WFDB annotation file gives no sampling rate, and its header {path.stem}.hea is missing.",
            "--rate with the rate in Hz, or put the header beside it",
            {},
            doubt.alternatives,
        ) from None
    alternatives = Alternatives(takes_rate=not is_rate(marks.tick_rate_hz))
    recording = Recording(
        path.name, "beats", 0.0, "WFDB annotations", rate_hz=rate_hz, files=(path,), alternatives=alternatives
    )
    return _with_marks(recording, path.suffix[1:], marks, rate_hz)


def _shortened(faults: list[str]) -> tuple[str, ...]:
    distinct = tuple(dict.fromkeys(faults))
    if len(distinct) <= _MOST_FAULTS_SHOWN:
        return distinct
    return (*distinct[:_MOST_FAULTS_SHOWN], f"The record has {len(distinct) - _MOST_FAULTS_SHOWN:,} more such faults.")


def _annotations(paths: list[Path], others: set[Path]) -> dict[str, Marks]:
    """By annotator, the most trusted first. Only a usual extension vouches for a file that is not whole."""
    found = {}
    for path in paths:
        if path not in others and path.suffix.lower() not in (".hea", ".dat"):
            try:
                marks = read_marks(path)
            except PermissionError:
                if path.suffix[1:].lower() in USUAL_ANNOTATORS:
                    raise
                continue
            if marks.is_whole or path.suffix[1:].lower() in USUAL_ANNOTATORS:
                found[path.suffix[1:]] = marks
    rank = {name: at for at, name in enumerate(USUAL_ANNOTATORS)}
    return dict(sorted(found.items(), key=lambda item: (not item[1].is_whole, rank.get(item[0].lower(), len(rank)))))


def _tick_rate_hz(marks: Marks, frame_rate_hz: float) -> float:
    return marks.tick_rate_hz if is_rate(marks.tick_rate_hz) else frame_rate_hz


def _offers_beats(annotator: str, marks: Marks, frame_rate_hz: float) -> bool:
    """A damaged file counts, so that the user hears of it."""
    if marks.is_whole:
        return len(marks.beats(_tick_rate_hz(marks, frame_rate_hz))) > 0
    return annotator.lower() in USUAL_ANNOTATORS


def _choose_annotator(annotators: tuple[str, ...], has_leads: bool, options: ReadOptions) -> tuple[str, str]:
    """The annotator and what was assumed; either may be empty."""
    listed = ", ".join(annotators)
    if options.annotator is not None:
        wanted = options.annotator.lstrip(".")
        matches = [name for name in annotators if name.casefold() == wanted.casefold()]
        if not matches:
            remedy = f"Pass --annotator with one of: {listed}." if annotators else "Leave --annotator out."
            raise TachoscopeError(f"The record has no beats in a .{wanted} file. {remedy}")
        return wanted if wanted in matches else matches[0], ""
    # An unknown annotator may have marked only some beats, or those of a foetus.
    usable = [name for name in annotators if name.lower() in USUAL_ANNOTATORS or not has_leads]
    if not usable:
        assumption = f"The annotations ({listed}) were not used; --annotator takes the beats from them."
        return "", assumption if annotators else ""
    assumption = f"Of the annotators {listed}, the beats are those of {usable[0]}."
    return usable[0], assumption if len(annotators) > 1 else ""


def _with_marks(recording: Recording, annotator: str, marks: Marks, frame_rate_hz: float) -> Recording:
    damage = f"The annotation file (.{annotator}) is damaged or cut short."
    if not marks.is_whole and recording.leads:
        return recording.with_warning(f"{damage} {DETECTED_INSTEAD}")
    rate_hz = _tick_rate_hz(marks, frame_rate_hz)
    beats = marks.beats(rate_hz)
    if not len(beats):
        cause = "The annotation file marks no beats." if marks.is_whole else damage
        raise TachoscopeError(f"{cause} Copy the record again, or open its file of beats.")
    if not marks.is_whole:
        recording = recording.with_warning(f"{damage} Only the beats before the damage were read.")
    labelled = annotator.lower() in REVIEWED_ANNOTATORS or bool((beats.labels != Label.N).any())
    return with_beats(replace(recording, markers=recording.markers + marks.markers(rate_hz)), beats, labelled)


def _with_record_choices(
    doubt: AmbiguousInput, alternatives: Alternatives, faults: list[str], options: ReadOptions
) -> AmbiguousInput:
    option, choices = "--channel with the name of the ECG", doubt.choices
    if alternatives.annotators:
        option += ", or --kind beats for the annotated beats alone"
        choices = {**choices, "The annotated beats alone": replace(options, kind="beats")}
    channels = doubt.alternatives.channels if doubt.alternatives else ()
    problem = " ".join([*faults[:1], doubt.problem])
    return AmbiguousInput(problem, option, choices, replace(alternatives, channels=channels))
