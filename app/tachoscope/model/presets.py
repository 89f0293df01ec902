"""Named sets of settings, from resources/presets.toml."""

import tomllib
from dataclasses import dataclass, field

from tachoscope.resource_files import resource_path


@dataclass(frozen=True)
class Preset:
    name: str
    meaning: str
    panel: str | None = None
    settings: dict[str, object] = field(default_factory=dict)


PRESETS = {
    key: Preset(**entry) for key, entry in tomllib.loads(resource_path("presets.toml").read_text("utf-8")).items()
}
