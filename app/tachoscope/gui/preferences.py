"""What the application remembers between runs, in an INI file in the user's configuration folder."""

import json
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from tachoscope.errors import TachoscopeError
from tachoscope.gui.theme import LOOKS
from tachoscope.model.settings import Settings

_RECENT_COUNT = 10
_REMEMBERED_REVIEW_COUNT = 500


class Preferences:
    def __init__(self, file: Path | None = None) -> None:
        ini = QSettings.Format.IniFormat
        self._store = (
            QSettings(str(file), ini) if file else QSettings(ini, QSettings.Scope.UserScope, "Tachoscope", "Tachoscope")
        )

    @property
    def look(self) -> str:
        stored = str(self._store.value("look"))
        return stored if stored in LOOKS else "system"

    @look.setter
    def look(self, look: str) -> None:
        self._set("look", look)

    @property
    def recent_files(self) -> list[Path]:
        return [Path(name) for name in self._json("recent_files", list) if isinstance(name, str)]

    @recent_files.setter
    def recent_files(self, paths: list[Path]) -> None:
        self._set("recent_files", json.dumps([str(path) for path in dict.fromkeys(paths)][:_RECENT_COUNT]))

    @property
    def default_settings(self) -> Settings:
        """For recordings that have no review yet."""
        try:
            return Settings().with_values(dict(self._json("default_settings", dict)))
        except TachoscopeError:
            return Settings()

    @default_settings.setter
    def default_settings(self, settings: Settings) -> None:
        self._set("default_settings", json.dumps(settings.differences_from(Settings())))

    def review_of(self, source: Path) -> Path | None:
        """Where a review of this recording was last saved."""
        name = dict(self._json("reviews", dict)).get(str(source))
        return Path(name) if isinstance(name, str) else None

    def remember_review(self, source: Path, review: Path) -> None:
        others = [item for item in dict(self._json("reviews", dict)).items() if item[0] != str(source)]
        self._set("reviews", json.dumps(dict([*others[-_REMEMBERED_REVIEW_COUNT:], (str(source), str(review))])))

    def layout(self, name: str) -> QByteArray:
        stored = self._store.value(f"layout/{name}")
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def remember_layout(self, name: str, state: QByteArray) -> None:
        self._set(f"layout/{name}", state)

    def forget_layouts(self) -> None:
        self._store.remove("layout")

    def _set(self, key: str, value: object) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def _json(self, key: str, kind: type[list] | type[dict]) -> list | dict:
        try:
            value = json.loads(str(self._store.value(key)))
        except ValueError:
            return kind()
        return value if isinstance(value, kind) else kind()
