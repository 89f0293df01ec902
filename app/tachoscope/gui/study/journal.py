"""A copy of the unsaved study among a window's recovery journals. A study is small, so it is written whole."""

import json
from datetime import datetime
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.model.journal import LeftWork
from tachoscope.study.study import Study
from tachoscope.study.study_file import SUFFIX, load_study, save_study

_STUDY, _PLACE = f"unsaved{SUFFIX}", "place.json"


def keep_study(folder: Path, study: Study, path: Path | None) -> None:
    """`path` is the file that the user opened it from. Raises `TachoscopeError` or `OSError` where it cannot write."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_atomically(folder / _PLACE, json.dumps(path and str(path.resolve())).encode())
    save_study(study, folder / _STUDY)


def left_study_in(folder: Path) -> LeftWork | None:
    try:
        written_at = datetime.fromtimestamp((folder / _STUDY).stat().st_mtime)
    except OSError:
        return None
    path = _place_in(folder)
    return LeftWork(folder, f"the study {path.name}" if path else "a new study", written_at)


def recover_study(folder: Path) -> tuple[Study, Path | None]:
    try:
        return load_study(folder / _STUDY), _place_in(folder)
    except TachoscopeError as error:
        raise TachoscopeError(f"The recovery copy is damaged. It was left in {folder}.") from error


def _place_in(folder: Path) -> Path | None:
    try:
        name = json.loads((folder / _PLACE).read_bytes())
    except (OSError, ValueError):
        return None
    return Path(name) if isinstance(name, str) else None
