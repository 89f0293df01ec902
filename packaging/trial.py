"""Gives a packaged `tachoscope` command its main job, in an empty folder."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

PATIENCE_S = 300
JOBS = (
    "simulate rest -o ecg.hea",
    "simulate atropine -o rr.txt",
    "analyze ecg.hea --redetect --normal-values -o report.pdf",
    "analyze ecg.hea rr.txt --jobs 2 -o indices.json",
)


def try_command(command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for job in JOBS:
            subprocess.run([*command, *job.split()], cwd=folder, env=environment, check=True, timeout=PATIENCE_S)
        if not Path(folder, "report.pdf").read_bytes().startswith(b"%PDF"):
            sys.exit("The report is not a PDF.")
        if len(json.loads(Path(folder, "indices.json").read_bytes())) != 2:
            sys.exit("The worker processes did not give a result for each recording.")
