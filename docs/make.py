"""Makes the manual's screenshots, and fills its generated tables from the code."""

import os
import re
import tempfile
from pathlib import Path

from tachoscope.hrv.catalogue import INDICES
from tachoscope.model.parameter import Parameter
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import PARAMETERS
from tachoscope.resource_files import resource_path
from tachoscope.simulate.scenarios import SCENARIOS
from tachoscope.study.protocols import load_protocol

DOCS = Path(__file__).resolve().parent


def allowed(parameter: Parameter) -> str:
    if parameter.choices:
        return ", ".join(parameter.choices)
    if isinstance(parameter.default, bool):
        return "true, false"
    return f"{parameter.limits[0]:g} to {parameter.limits[1]:g}"


def settings_table() -> str:
    rows = [
        f"| `{key}` | {str(parameter.default).lower().removesuffix('.0')} | {allowed(parameter)} "
        f"| {parameter.meaning} |"
        for key, parameter in PARAMETERS.items()
    ]
    return "\n".join(["| Key | Default | Allowed | Meaning |", "|---|---|---|---|", *rows])


def indices_table() -> str:
    rows = [
        f"| `{each.key}` | {each.name} | {each.unit} | {each.meaning} | {each.source} |" for each in INDICES.values()
    ]
    return "\n".join(["| Key | Name | Unit | Meaning | Source |", "|---|---|---|---|---|", *rows])


def presets_table() -> str:
    return "\n".join(
        ["| Preset | Sets |", "|---|---|", *(f"| `{key}` | {each.meaning} |" for key, each in PRESETS.items())]
    )


def protocols_table() -> str:
    keys = sorted(path.stem for path in resource_path("protocols").glob("*.toml"))
    return "\n".join(
        ["| Protocol | Stages |", "|---|---|", *(f"| `{key}` | {load_protocol(key).meaning} |" for key in keys)]
    )


def scenarios_table() -> str:
    return "\n".join(
        ["| Scenario | Shows |", "|---|---|", *(f"| `{key}` | {each.meaning} |" for key, each in SCENARIOS.items())]
    )


TABLES = {
    "protocols": protocols_table,
    "settings": settings_table,
    "indices": indices_table,
    "presets": presets_table,
    "scenarios": scenarios_table,
}


def with_tables(page: str) -> str:
    """The page with what stands between `<!-- name -->` and `<!-- end -->` made anew."""
    marked = re.compile(r"<!-- (\w+) -->\n.*?<!-- end -->", re.DOTALL)
    return marked.sub(lambda match: f"<!-- {match[1]} -->\n{TABLES[match[1]]()}\n<!-- end -->", page)


def take_screenshots() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from tachoscope.gui.application import prepare
    from tachoscope.gui.main_window import MainWindow
    from tachoscope.gui.preferences import Preferences
    from tachoscope.gui.worker import Worker

    def let_it_work() -> None:
        """`QTest.qWait` keeps the interpreter to itself, and starves the workers."""
        loop = QEventLoop()
        QTimer.singleShot(200, loop.quit)
        loop.exec()

    with tempfile.TemporaryDirectory() as folder:
        os.environ["TACHOSCOPE_HOME"] = folder
        preferences = Preferences(Path(folder) / "preferences.ini")
        application = QApplication([])
        prepare(application, preferences)
        window = MainWindow(preferences)
        window.showNormal()
        window.resize(1366, 800)
        window.files.open_example()
        while any(worker.is_busy for worker in window.findChildren(Worker)):
            let_it_work()
        window.commands.abnormal_steps[1].trigger()
        while window.workspace and not window.workspace.tabs.results.is_settled:
            let_it_work()
        let_it_work()  # for the layout
        (DOCS / "images").mkdir(exist_ok=True)
        window.grab().save(str(DOCS / "images" / "window.png"))
        window.close()


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
    take_screenshots()
