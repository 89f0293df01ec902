import os
import sys

import pytest
from PySide6.QtGui import QDesktopServices

from tachoscope.gui.viewer import open_in_viewer

SET = {"LD_LIBRARY_PATH": "bundle", "QT_PLUGIN_PATH": "bundle/plugins"}


@pytest.mark.parametrize(
    ("is_frozen", "expected"), [(True, {"LD_LIBRARY_PATH": "own", "QT_PLUGIN_PATH": None}), (False, SET)]
)
def test_a_viewer_inherits_nothing_of_the_frozen_bundle(monkeypatch, tmp_path, is_frozen, expected):
    def variables():
        return {name: os.environ.get(name) for name in SET}

    for name, value in (SET | {"LD_LIBRARY_PATH_ORIG": "own"}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys, "frozen", is_frozen, raising=False)
    inherited = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: inherited.append(variables()))
    open_in_viewer(tmp_path / "report.pdf")
    assert (inherited, variables()) == ([expected], SET)
