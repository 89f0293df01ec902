"""Sets Tachoscope up from a checkout, with nothing but Python 3.11 or later.

    python3 packaging/bootstrap.py run [FILE]     open the window
    python3 packaging/bootstrap.py test [ARGS]    run the tests; ARGS go to pytest
    python3 packaging/bootstrap.py lint           run Ruff, mypy and import-linter

The environment is made in .venv on first use, and again when the dependencies change.
"""

from __future__ import annotations  # so that an old Python gets as far as the message in main()

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PINS = ROOT / "packaging" / "pins.txt"
EXTRAS = {"run": "", "test": "[test]", "lint": "[lint]"}
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4"]
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def call(*command: object, folder: Path | None = None, quiet: bool = False) -> int:
    output = subprocess.DEVNULL if quiet else None
    try:
        return subprocess.call([str(part) for part in command], cwd=folder, stdout=output, stderr=output)
    except OSError:
        return 1


def make_environment() -> None:
    print(f"Making an environment in {ENVIRONMENT} ...", flush=True)
    if call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit(
            "Python could not make an environment. Check that this folder can be written to.\n"
            "On Debian and Ubuntu, first run: sudo apt-get install python3-venv"
        )


def install(task: str) -> None:
    recipe = (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / f"installed-{task}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    if call(PYTHON, "-m", "pip", "--version", quiet=True):
        make_environment()
    print("Installing Tachoscope and its libraries. The first time takes a few minutes ...", flush=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{EXTRAS[task]}"]
    if call(*pip, "--constraint", PINS, folder=ROOT):
        print("The tested versions could not be installed. Trying the newest ones ...", flush=True)
        if call(*pip, folder=ROOT):
            sys.exit("The installation failed. Check the network connection and the messages above, then try again.")
    stamp.write_text(fingerprint)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an old Python meets first
        sys.exit(f"Tachoscope needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in EXTRAS:
        print(__doc__, file=sys.stderr)
        return 2
    task, *rest = arguments
    install(task)
    if task == "run":
        return call(PYTHON, "-m", "tachoscope", *rest)
    if task == "lint":
        return max(call(PROGRAMS / name, *options, folder=ROOT) for name, *options in LINTERS)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    return call(PYTHON, "-m", "tachoscope.gui.system_check") or call(
        PYTHON, "-m", "pytest", *(rest or IN_PARALLEL), folder=ROOT
    )


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
