"""Asks where to write a file, and makes sure that its name has a fitting extension."""

from pathlib import Path

from platformdirs import user_documents_path
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.gui.dialogs import messages


def documents_folder() -> Path:
    folder = user_documents_path()
    return folder if folder.is_dir() else Path.home()


def ask_where_to_save(parent: QWidget, title: str, suggestion: Path, kinds: dict[str, str]) -> Path | None:
    """`kinds` names each allowed extension, the usual one first."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    if not name:
        return None
    path, suffix = Path(name), filters.get(chosen, next(iter(kinds)))
    if path.suffix.lower() not in kinds:
        path = Path(name + suffix)
    elif path.suffix == suggestion.suffix and suffix != next(iter(kinds)):
        path = path.with_suffix(suffix)  # the user picked another kind and left the suggested extension
    # The dialog has checked only the name as it was typed.
    is_taken = path != Path(name) and path.exists()
    if is_taken and not messages.confirm(parent, f"{path.name} exists already. Replace it?"):
        return None
    return path
