"""Finds the files of `resources/`, in an installed package and in a checkout alike."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parents[1] / "resources").joinpath(*parts)
