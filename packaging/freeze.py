"""Makes a frozen Tachoscope for the system that this runs on, with nothing but Python 3.11 or later.

Linux gets a .tar.gz and a .deb, Windows an installer, and macOS a disk image.
"""

import argparse
import os
import platform
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

from linux_packages import make_linux_packages
from trial import try_command

RECIPES = Path(__file__).resolve().parent
ROOT = RECIPES.parent
VERSION: str = runpy.run_path(str(ROOT / "app" / "tachoscope" / "version.py"))["__version__"]


def run(*command: object) -> None:
    subprocess.run([str(part) for part in command], check=True)


def install(environment: Path) -> Path:
    """The Python of an environment that holds Tachoscope as its wheel has it, and no test tools to be swept up."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        run(sys.executable, "-m", "venv", environment)
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run(*pip, "--constraint", RECIPES / "pins.txt", "pyinstaller", ROOT)
    return python


def make_windows_installer(frozen: Path, output: Path) -> list[Path]:
    name = f"tachoscope-{VERSION}-windows-setup"
    compiler = shutil.which("iscc") or shutil.which(os.path.expandvars(r"%ProgramFiles(x86)%\Inno Setup 6\ISCC.exe"))
    if compiler is None:
        sys.exit(f"The application is in {frozen}. For an installer, install Inno Setup 6 and run this again.")
    script = RECIPES / "windows" / "tachoscope.iss"
    run(compiler, f"/DVersion={VERSION}", f"/DFrozen={frozen}", f"/O{output}", f"/F{name}", script)
    return [output / f"{name}.exe"]


def make_disk_image(bundle: Path, output: Path) -> list[Path]:
    image = output / f"tachoscope-{VERSION}-macos-{platform.machine()}.dmg"
    run("hdiutil", "create", "-ov", "-format", "UDZO", "-volname", "Tachoscope", "-srcfolder", bundle, image)
    return [image]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=ROOT / "build", help="for intermediate files (default: build)")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="for the packages (default: dist)")
    arguments = parser.parse_args()
    work, output = arguments.work.resolve(), arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)

    python = install(work / "environment")
    folders = ["--distpath", work / "frozen", "--workpath", work / "pyinstaller"]
    run(python, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders, RECIPES / "tachoscope.spec")
    frozen = work / "frozen" / "tachoscope"
    try_command([str(frozen / "tachoscope")])

    if sys.platform == "win32":
        packages = make_windows_installer(frozen, output)
    elif sys.platform == "darwin":
        packages = make_disk_image(frozen.with_name("Tachoscope.app"), output)
    else:
        packages = make_linux_packages(frozen, VERSION, output)
    for package in packages:
        print(f"{package} ({package.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"This failed, for the reason above: {' '.join(error.cmd)}")
