"""Exports of apps that are ordinary tables, known by their headings or their file's name."""

import re
from dataclasses import replace
from pathlib import Path

from tachoscope.formats.tables.clocks import moment_of
from tachoscope.formats.tables.headings import words_of
from tachoscope.formats.tables.table import Table
from tachoscope.recording import Recording

_HEADINGS = {
    "Polar Sensor Logger": r"phone (data rx )?timestamp\|.*",
    "Polar Flow": r"duration\|offline",
    "HRV Logger": r"(date|timestamp)\|.*since ?start.*",
}
_ELITE_HRV_NAME = re.compile(r"(\d{4}-\d\d-\d\d)[ _](\d\d)-(\d\d)-(\d\d)")


def with_app(recording: Recording, path: Path, table: Table) -> Recording:
    headings = "|".join(words_of(column.heading) for column in table.columns)
    if name := next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, headings)), None):
        return replace(recording, format_name=name)
    if recording.leads and any("movesense" in line.lower() for line in table.titles):
        return replace(recording, format_name="Movesense")
    if recording.kind == "rr" and not headings and (named := _ELITE_HRV_NAME.fullmatch(path.stem)):
        return replace(
            recording,
            format_name="Elite HRV",
            start_time=moment_of("{} {}:{}:{}".format(*named.groups())),
            assumptions=(*recording.assumptions, "The start time was taken from the file's name."),
        )
    return recording
