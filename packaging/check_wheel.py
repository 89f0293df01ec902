"""Builds the wheel, and checks that it is complete and works away from the checkout.

It borrows the libraries of the Python that runs it: use that of bootstrap.py's environment.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from trial import try_command

ROOT = Path(__file__).resolve().parents[1]
# A folder of the checkout, the files in it that must be shipped, and their place in the package.
SHIPPED = (
    ("app/tachoscope", "**/*.py", ""),
    ("resources", "**/*.*", "resources"),
    ("docs", "*.md", "resources/manual"),
    ("docs/images", "*.*", "resources/manual/images"),
)


def missing_files(package: Path) -> list[str]:
    expected = (
        Path(place, file.relative_to(ROOT / folder))
        for folder, pattern, place in SHIPPED
        for file in (ROOT / folder).glob(pattern)
        if not file.name.startswith(".")
    )
    return sorted(file.as_posix() for file in expected if not (package / file).is_file())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
        subprocess.run([*pip, "--target", folder, str(ROOT)], check=True)
        if missing := missing_files(Path(folder, "tachoscope")):
            sys.exit(f"The wheel lacks {', '.join(missing)}")
        # PYTHONPATH is searched before the environment's editable install.
        try_command([sys.executable, "-m", "tachoscope"], {**os.environ, "PYTHONPATH": folder})
    print("The wheel is complete, and works.")


if __name__ == "__main__":
    main()
