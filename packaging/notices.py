"""Writes the licences of whatever a frozen application holds, from the installed distributions' own files."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

TEXTS = Path(__file__).resolve().parent / "licences"
LICENCE_NAME = re.compile(r"(licen[cs]e|copying|notice)(?!.*\.pyc?$)", re.IGNORECASE)
Section = tuple[str, str]


def write_notices(target: Path, bundled_files: Iterable[str]) -> None:
    bundled = {Path(file).resolve() for file in bundled_files}
    sections = [
        ("Third-party software in Tachoscope", _read(TEXTS / "preface.txt")),
        _python(),
        *_distributions(bundled),
        *_debian_packages(bundled),
        *((name, _read(TEXTS / f"{name}.txt")) for name in ("LGPL-3.0", "GPL-3.0", "Apache-2.0")),
    ]
    rule = "=" * 100
    target.write_text("\n".join(f"{rule}\n{title}\n{rule}\n\n{text}\n" for title, text in sections), encoding="utf-8")


def _python() -> Section:
    places = [Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    text = next((_read(place) for place in places if place.is_file()), "Licence: PSF-2.0")
    return f"Python {platform.python_version()}", text


def _distributions(bundled: set[Path]) -> Iterator[Section]:
    for distribution in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        files = [Path(file.locate()).resolve() for file in distribution.files or []]
        if distribution.name == "tachoscope" or bundled.isdisjoint(files):
            continue
        texts = [
            f"--- {file.name} ---\n{_read(file)}"
            for file in files
            if (LICENCE_NAME.match(file.name) or file.parent.name == "licenses") and file.is_file()
        ]
        declared = f"Licence: {_declared_licence(distribution)}"
        yield f"{distribution.name} {distribution.version}", "\n\n".join([declared, *dict.fromkeys(texts)])


def _declared_licence(distribution: metadata.Distribution) -> str:
    fields = distribution.metadata
    classifiers = [line.split(" :: ")[-1] for line in fields.get_all("Classifier", []) if line.startswith("License")]
    return ", ".join(fields.get_all("License-Expression") or fields.get_all("License") or classifiers) or "see below"


def _debian_packages(bundled: set[Path]) -> Iterator[Section]:
    """The libraries that were taken from the system."""
    patterns = [f"*/{file.name}" for file in bundled if file.is_relative_to("/usr/lib") and ".so" in file.name]
    if not patterns or not shutil.which("dpkg-query"):
        return
    owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True, check=False).stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (terms := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, _read(terms)


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()
