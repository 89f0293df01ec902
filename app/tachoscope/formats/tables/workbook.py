"""The sheets of an xlsx workbook as text, so that they are read like any other table."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.text import NotText, plain
from tachoscope.recording import Alternatives, Recording
from tachoscope.wording import format_time

# Sheets go by number, since people name them after patients.
_SHEET_AND_COLUMN = re.compile(r"sheet (\d{1,4})(?:: (.+))?", re.I)
_MOST_ROWS = 1_048_576


def read_workbook(path: Path, options: ReadOptions, read_text: Callable[[str, ReadOptions], Recording]) -> Recording:
    sheets = {number: text for number, text in enumerate(_sheet_texts(path), 1) if text.strip()}
    if not sheets:
        raise TachoscopeError("The workbook is empty. Choose a file that holds an ECG or RR intervals.")
    wanted = _SHEET_AND_COLUMN.fullmatch(options.channel or "")
    if wanted and int(wanted[1]) not in sheets:
        raise TachoscopeError(f"Sheet {wanted[1]} is missing or empty. Pass another --channel.")
    sheet_options = replace(options, channel=wanted[2]) if wanted else options
    if len(sheets) == 1:
        return read_text(next(iter(sheets.values())), sheet_options)
    names = tuple(f"Sheet {number}" for number in sheets)
    found: dict[int, Recording] = {}
    errors: list[TachoscopeError] = []
    for number in [int(wanted[1])] if wanted else sheets:
        try:
            found[number] = read_text(sheets[number], sheet_options)
        except AmbiguousInput as doubt:
            doubt.alternatives = _on_sheet(doubt.alternatives or Alternatives(), number, names)
            doubt.choices = {
                text: replace(choice, channel=_channel(number, choice.channel))
                for text, choice in doubt.choices.items()
            }
            errors.insert(0, doubt)
        except TachoscopeError as error:
            errors.append(error)
    if not found:
        raise max(errors, key=lambda error: (isinstance(error, AmbiguousInput), not isinstance(error, NotText)))
    if len(found) > 1:
        raise AmbiguousInput(
            f"Several sheets hold a recording: numbers {', '.join(map(str, found))}.",
            f'--channel "Sheet {next(iter(found))}" or the like',
            {f"Sheet {number}": replace(options, channel=_channel(number, options.channel)) for number in found},
            Alternatives(channels=names),
        )
    ((number, recording),) = found.items()
    return replace(
        recording,
        channel=recording.channel if recording.leads else _channel(number, recording.channel),
        alternatives=_on_sheet(recording.alternatives, number, names),
        assumptions=(
            *([] if wanted else [f"Sheet {number} was read, since no other could be."]),
            *recording.assumptions,
        ),
    )


def _channel(sheet: int, column: str | None) -> str:
    return f"Sheet {sheet}: {column}" if column else f"Sheet {sheet}"


def _on_sheet(alternatives: Alternatives, sheet: int, sheets: tuple[str, ...]) -> Alternatives:
    return replace(alternatives, channels=(*sheets, *(_channel(sheet, column) for column in alternatives.channels)))


def _sheet_texts(path: Path) -> list[str]:
    limits.check_bytes(path.stat().st_size, limits.LARGEST_UNPACKED_WORKBOOK_BYTES)
    content = io.BytesIO(path.read_bytes())  # given a name, openpyxl would judge by the extension
    try:
        with zipfile.ZipFile(content) as archive:
            members = archive.infolist()
        if not any(member.filename.startswith("xl/") and member.filename.endswith(".xml") for member in members):
            raise NotText("The file is an archive in no format that Tachoscope reads. Unpack it, or save it as xlsx.")
        limits.check_bytes(sum(member.file_size for member in members), limits.LARGEST_UNPACKED_WORKBOOK_BYTES)
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            workbook = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
            return [_sheet_text(sheet) for sheet in workbook.worksheets]
    except TachoscopeError:
        raise
    except Exception:  # damage surfaces as nearly any exception
        raise TachoscopeError("The workbook is cut short or damaged. Save it again, as xlsx or CSV.") from None


def _sheet_text(sheet: Any) -> str:
    sheet.reset_dimensions()  # the size that a sheet claims may be wrong, or vast
    lines: list[str] = []
    cell_count = 0
    for row in sheet.iter_rows(values_only=True):
        cell_count += len(row)
        limits.check_cells(cell_count)
        if len(lines) >= _MOST_ROWS:
            raise ValueError
        lines.append("\t".join(map(_cell_text, row)).rstrip("\t"))
    # With a tab on every line, no comma in a cell can pass for a separator. Text pasted into one column has none.
    is_pasted = not any("\t" in line for line in lines)
    return plain("".join(line + ("\n" if is_pasted else "\t\n") for line in lines))


def _cell_text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, timedelta):
        return format_time(value.total_seconds(), 3)
    return "" if value is None else re.sub(r"[\x00-\x1f]", " ", str(value))
