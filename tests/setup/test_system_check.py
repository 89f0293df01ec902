import shutil
import subprocess
import sys

import pytest

from tachoscope.gui.system_check import install_advice, missing_libraries, window_obstacle

on_linux = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux lacks Qt's libraries")


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install libegl1 libxcb-cursor0 libxcb-shape0"),
        ("dnf", "sudo dnf install libglvnd-egl libxcb xcb-util-cursor"),
    ],
)
def test_the_advice_names_the_packages(manager, command):
    assert command in install_advice(["libEGL.so.1", "libxcb-cursor.so.0", "libxcb-shape.so.0"], manager)


@on_linux
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler to make a library with missing dependencies")
def test_every_missing_library_is_found(tmp_path):
    def build(name, *needed):
        command = ["cc", "-shared", "-x", "c", "-", "-x", "none", f"-Wl,-soname,{name},--no-as-needed", *needed]
        subprocess.run([*command, "-o", name], input=b"int nothing;", cwd=tmp_path, check=True)

    build("libabsent.so.1")
    build("libgone.so.0")
    build("libplugin.so", "libabsent.so.1", "libgone.so.0")
    assert missing_libraries([tmp_path / "libplugin.so"]) == ["libabsent.so.1", "libgone.so.0"]
    assert missing_libraries([tmp_path / "libgone.so.0"]) == []


@on_linux
def test_with_no_display_the_command_line_is_suggested():
    assert "tachoscope analyze" in window_obstacle({})
    assert window_obstacle({"QT_QPA_PLATFORM": "offscreen"}) is None
