# PyInstaller's recipe. freeze.py runs it in an environment where Tachoscope's wheel is installed.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)
from icon import render_icon
from notices import write_notices

from tachoscope.version import __version__

# Optional imports of the libraries, on paths that Tachoscope never takes.
UNUSED_MODULES = [
    *("aiohttp", "fsspec", "pandas", "pytest", "_pytest", "setuptools", "pkg_resources"),
    *("curses", "readline", "tkinter", "pyqtgraph.opengl", "PySide6.QtNetwork"),
]
UNUSED_FILES = re.compile(
    r"qtawesome/fonts/(?!materialdesignicons6)|mpl-data/sample_data|PySide6/(Qt/)?translations"
    r"|plugins/(egldeviceintegrations|generic)/|libq(gtk3|eglfs|linuxfb|minimalegl|vkkhrdisplay|vnc|pdf)\."
    r"|libQt6(EglFS|EglFs|Network)"
)
# The desktop's own libraries must match its drivers and fonts. Only Python's, and those that desktops lack, come along.
CARRIED_SYSTEM_LIBRARIES = [
    *(f"lib{name}.so*" for name in ("ssl", "crypto", "ffi", "bz2", "lzma", "sqlite3", "uuid", "expat")),
    *(f"libxcb-{name}.so*" for name in ("cursor", "icccm", "image", "keysyms", "render-util", "util")),
]


def used(entries):
    return [entry for entry in entries if not UNUSED_FILES.search(Path(entry[0]).as_posix())]


analysis = Analysis(
    ["launch.py"],
    datas=collect_data_files("tachoscope"),
    # Subcommands are imported by name, and QtAwesome is only looked up, for its font.
    hiddenimports=[*collect_submodules("tachoscope"), "qtawesome", "PySide6.QtSvg"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "svg"]}},
    excludes=UNUSED_MODULES,
)
if sys.platform == "linux":
    analysis.exclude_system_libraries(CARRIED_SYSTEM_LIBRARIES)
binaries, datas = used(analysis.binaries), used(analysis.datas)

notices = Path(workpath, "THIRD-PARTY-NOTICES.txt")
write_notices(notices, [source for _, source, _ in (*analysis.pure, *analysis.scripts, *binaries, *datas) if source])
datas += [(notices.name, str(notices), "DATA"), ("LICENSE", str(Path(SPECPATH).parent / "LICENSE"), "DATA")]

icon = None if sys.platform == "linux" else str(render_icon(Path(workpath, "tachoscope.png")))
modules = PYZ(analysis.pure)


def executable(name, console):
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


if sys.platform == "win32":
    # A windowed executable cannot write to a terminal, so the subcommands get their own.
    executables = [executable("tachoscope-window", console=False), executable("tachoscope", console=True)]
else:
    executables = [executable("tachoscope", console=sys.platform != "darwin")]
folder = COLLECT(*executables, binaries, datas, name="tachoscope", upx=False)

if sys.platform == "darwin":
    documents = [
        {"CFBundleTypeName": name, "CFBundleTypeExtensions": [extension], "CFBundleTypeRole": "Editor"}
        for extension, name in (("tacho", "Tachoscope review"), ("tachostudy", "Tachoscope study"))
    ]
    BUNDLE(
        folder,
        name="Tachoscope.app",
        icon=icon,
        bundle_identifier="tachoscope",
        version=__version__,
        info_plist={"CFBundleDocumentTypes": documents},
    )
