"""The files beside a recording. Copies from old media and from Windows change the letter case of names."""

import os
from functools import cached_property
from pathlib import Path


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def names(self) -> list[str]:
        """Of its regular files: reading a pipe would wait for ever."""
        try:
            with os.scandir(self.path) as entries:
                return sorted(entry.name for entry in entries if entry.is_file())
        except OSError:
            return []

    def find(self, name: str) -> Path | None:
        if (self.path / name).is_file():
            return self.path / name
        return self._by_folded_name.get(name.casefold())

    def with_stem(self, stem: str) -> list[Path]:
        folded = stem.casefold()
        return [self.path / name for name in self.names if name.rpartition(".")[0].casefold() == folded]

    @cached_property
    def _by_folded_name(self) -> dict[str, Path]:
        return {name.casefold(): self.path / name for name in self.names}
