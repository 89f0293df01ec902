"""Finds out whether Qt can start, before it tries: on Linux it aborts with a message that helps no one."""

import ctypes
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

_INSTALL_COMMANDS = {
    "apt-get": "sudo apt-get install",
    "dnf": "sudo dnf install",
    "pacman": "sudo pacman -S",
}
# Library name to its package, for each of the managers above. Debian's other names follow a rule.
_PACKAGES = {
    "libEGL": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11": ("libx11-6", "libX11", "libx11"),
    "libX11-xcb": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype": ("libfreetype6", "freetype", "freetype2"),
    "libglib-2.0": ("libglib2.0-0", "glib2", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2", "glib2"),
    "libwayland-client": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libz": ("zlib1g", "zlib", "zlib"),
    "libzstd": ("libzstd1", "libzstd", "zstd"),
}


def window_obstacle(environment: Mapping[str, str] = os.environ) -> str | None:
    """What keeps the window from opening, with the remedy; None if nothing does."""
    if not sys.platform.startswith("linux"):
        return None
    platform = _platform(environment)
    if platform is None:
        return (
            "Tachoscope cannot open its window, because there is no display. "
            "Start it from a desktop, or use `tachoscope analyze FILE`, which needs none."
        )
    missing = missing_libraries(_qt_files(platform))
    manager = next((name for name in _INSTALL_COMMANDS if shutil.which(name)), "apt-get")
    return install_advice(missing, manager) if missing else None


def missing_libraries(files: Iterable[Path]) -> list[str]:
    """The shared libraries that these ones need and the system lacks."""
    missing: set[str] = set()
    for file in files:
        try:
            ctypes.CDLL(str(file), mode=os.RTLD_LAZY)
        except OSError as error:
            # The loader names only the first; ldd names them all, which saves the user many rounds.
            missing.update(re.findall(r"(lib[\w.+-]+\.so[\d.]*): cannot open", str(error)))
            if shutil.which("ldd"):
                listing = subprocess.run(["ldd", file], capture_output=True, text=True, check=False).stdout
                missing.update(re.findall(r"(\S+) => not found", listing))
    return sorted(missing)


def install_advice(libraries: list[str], manager: str) -> str:
    packages = sorted({_package(library, manager) for library in libraries})
    return (
        f"Tachoscope cannot open its window, because the system lacks {', '.join(libraries)}.\n"
        f"Install what is missing, then start Tachoscope again:\n\n"
        f"    {_INSTALL_COMMANDS[manager]} {' '.join(packages)}\n"
    )


def _package(library: str, manager: str) -> str:
    name, _, version = library.partition(".so")
    if name in _PACKAGES:
        return _PACKAGES[name][list(_INSTALL_COMMANDS).index(manager)]
    if manager == "apt-get":
        return name.lower() + ("-" if name[-1].isdigit() else "") + version.lstrip(".")
    return "libxcb" if name.startswith("libxcb") else name


def _platform(environment: Mapping[str, str]) -> str | None:
    if chosen := environment.get("QT_QPA_PLATFORM"):
        return re.split("[;:]", chosen)[0]
    if environment.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if environment.get("DISPLAY") else None


def _qt_files(platform: str) -> list[Path]:
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        return []
    qt = Path(spec.origin).parent / "Qt"
    files = [qt / "lib" / "libQt6Widgets.so.6", qt / "plugins" / "platforms" / f"libq{platform}.so"]
    return [file for file in files if file.exists()]


if __name__ == "__main__":
    sys.exit(window_obstacle())
