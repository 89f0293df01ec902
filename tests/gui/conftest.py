import gc
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QDesktopServices

from support.files import write_record
from support.user import User
from tachoscope.gui.application import prepare
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.theme import theme
from tachoscope.gui.worker import THREAD_NAME
from tachoscope.study.study import Study


@pytest.fixture(scope="session", autouse=True)
def application(qapp, tmp_path_factory):
    prepare(qapp, Preferences(tmp_path_factory.mktemp("preferences") / "first.ini"))
    yield qapp
    gc.enable()


@pytest.fixture
def viewed(monkeypatch):
    """The files that were handed to the desktop, which no test may really do."""
    paths = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: paths.append(Path(url.toLocalFile())) or True)
    return paths


@pytest.fixture
def start(qtbot, application, tmp_path, monkeypatch, viewed):
    """Starts the program; a second call is a restart with the same preferences."""
    users = []
    monkeypatch.setenv("TACHOSCOPE_HOME", str(tmp_path / "home"))

    def start():
        users.append(User(qtbot, Preferences(tmp_path / "preferences.ini")))
        return users[-1]

    theme().set_look("light")
    yield start
    for user in users:
        user.document.open(None)
        if study := user.window.study_window:
            study.session.load(Study(), None)
            study.deleteLater()
        user.window.close()
        user.window.deleteLater()
    threads = [thread for thread in threading.enumerate() if thread.name.startswith(THREAD_NAME)]
    for thread in threads:
        thread.join(30)
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert not any(thread.is_alive() for thread in threads)


@pytest.fixture
def record(tmp_path):
    return write_record(tmp_path)


@pytest.fixture
def user(start, record):
    """With a two-minute ECG open, whose beat 6 is the first V."""
    user = start()
    user.open(record)
    return user
