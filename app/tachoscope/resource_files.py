"""Finds the files of `resources/` and `docs/`, in an installed package and in a checkout alike."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource_path(*parts: str) -> Path:
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "resources").joinpath(*parts)


def manual_folder() -> Path:
    installed = resource_path("manual")
    return installed if installed.is_dir() else _PACKAGE.parents[1] / "docs"
