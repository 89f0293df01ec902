import configparser
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return lambda name: runpy.run_path(str(ROOT / "packaging" / f"{name}.py"))


def test_the_wheel_check_names_the_files_that_are_missing(script, tmp_path):
    package = shutil.copytree(ROOT / "app" / "tachoscope", tmp_path / "tachoscope")
    shutil.copytree(ROOT / "resources", package / "resources")
    shutil.copytree(ROOT / "docs", package / "resources" / "manual")
    lost = ["cli/study.py", "resources/icons/tachoscope.svg", "resources/manual/reviewing.md"]
    for name in lost:
        (package / name).unlink()
    assert script("check_wheel")["missing_files"](package) == lost


def test_the_notices_hold_the_licences_of_what_is_bundled_and_no_others(script, tmp_path):
    script("notices")["write_notices"](tmp_path / "notices.txt", [numpy.__file__])
    text = (tmp_path / "notices.txt").read_text(encoding="utf-8")
    assert f"\nnumpy {numpy.__version__}\n" in text
    assert "NumPy Developers" in text
    assert f"\npytest {pytest.__version__}\n" not in text


@pytest.mark.skipif(sys.platform != "linux", reason="a Linux package")
def test_the_archive_adds_itself_to_the_desktop_and_leaves_it_again(script, tmp_path):
    frozen = tmp_path / "frozen"
    (frozen / "_internal").mkdir(parents=True)
    for name in ("tachoscope", "_internal/LICENSE", "_internal/THIRD-PARTY-NOTICES.txt"):
        (frozen / name).touch()
    archive, *_ = script("linux_packages")["make_linux_packages"](frozen, "1.0", tmp_path)
    subprocess.run(["tar", "-xf", archive, "--one-top-level=my programs"], cwd=tmp_path, check=True)
    folder, data = tmp_path / "my programs" / "tachoscope", tmp_path / "data"

    def integrate(action):
        environment = {**os.environ, "XDG_DATA_HOME": str(data)}
        subprocess.run([folder / "desktop-integration", action], env=environment, check=True)

    integrate("add")
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(data / "applications" / "tachoscope.desktop")
    assert entry["Desktop Entry"]["Exec"] == f'"{folder}/tachoscope" %f'
    integrate("remove")
    assert not list(data.rglob("tachoscope.*"))
