"""Keeps an output from replacing an input, before any work is done."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from tachoscope.formats.signal_files.wfdb_marks import USUAL_ANNOTATORS
from tachoscope.model.review_file import source_path_in

_COMPANION_SUFFIXES = (".hea", ".dat", ".mat", ".ann", *(f".{name}" for name in USUAL_ANNOTATORS))


def refuse_overwriting(
    parser: argparse.ArgumentParser, outputs: Iterable[Path | None], files: Iterable[str | Path]
) -> None:
    """Inputs are the files, a review's recording, and the header, signal and annotations that share their name."""
    inputs = {Path(file).resolve() for file in files}
    existing = [output for output in outputs if output and (output.exists() or output.resolve() in inputs)]
    if not existing:
        return
    inputs |= {source for file in inputs if (source := source_path_in(file))}
    stems = {file.parent / file.stem for file in inputs}
    for output in existing:
        target = output.resolve()
        if target in inputs or (target.parent / target.stem in stems and target.suffix.lower() in _COMPANION_SUFFIXES):
            parser.error(f"{output} belongs to the input, which is never written to; choose another output")
