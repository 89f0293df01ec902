"""`tachoscope beats`: each file's beats as CSV."""

import argparse
from functools import partial
from pathlib import Path

from tachoscope.cli.batch import add_batch_arguments, run_batch
from tachoscope.cli.output import deliver, tell
from tachoscope.cli.overwriting import refuse_overwriting
from tachoscope.cli.reading_options import add_reading_options, reading_options
from tachoscope.cli.setting_options import add_setting_options, setting_changes
from tachoscope.errors import TachoscopeError
from tachoscope.progress import Progress
from tachoscope.report.beat_table import beats_csv
from tachoscope.report.request import Request
from tachoscope.report.source_text import source_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="write DIR/STEM.csv for each file")
    add_setting_options(parser)
    add_reading_options(parser)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> int:
    changes = setting_changes(parser, arguments)
    outputs = {file: arguments.output / f"{Path(file).stem}.csv" for file in arguments.files if arguments.output}
    if len(set(outputs.values())) < len(outputs):
        parser.error("two files have the same name, so one CSV would replace the other; run them into separate folders")
    refuse_overwriting(parser, outputs.values(), arguments.files)
    if arguments.output:
        try:
            arguments.output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise TachoscopeError(f"{arguments.output} cannot be used as a folder: {error.strerror}.") from error

    job = partial(_table_and_remarks, Request(reading_options(arguments), arguments.redetect, changes=changes))
    failed = False
    for file, outcome in run_batch(job, arguments.files, arguments.jobs):
        if isinstance(outcome, TachoscopeError):
            failed = True
            continue
        table, remarks = outcome
        for remark in remarks:
            tell(f"{file}: {remark}")
        deliver(table, outputs.get(file))
    return int(failed)


def _table_and_remarks(request: Request, file: str, progress: Progress) -> tuple[bytes, list[str]]:
    state = request.review(file, progress).state
    return beats_csv(state), [*state.recording.assumptions, *source_warnings(state.recording)]
