"""A real window that edits and saves without end, and prints how many steps it has taken after each."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tachoscope.gui.application import prepare
from tachoscope.gui.main_window import MainWindow
from tachoscope.gui.preferences import Preferences
from tachoscope.recording import Label


def labels_after(step_count, beat_count):
    """Of every five steps, three label the next beat Q, one undoes the last of those, and one redoes it."""
    labelled = 3 * (step_count // 5) + (0, 1, 2, 3, 2)[step_count % 5]
    return [Label.Q] * labelled + [Label.N] * (beat_count - labelled)


if __name__ == "__main__":
    review_path, preferences = Path(sys.argv[1]), Preferences(Path(sys.argv[2]))
    application = QApplication([])
    prepare(application, preferences)
    window = MainWindow(preferences)
    window.show()
    window.files.open(review_path)
    while not window.document.is_open:
        application.processEvents()
    for step in range(2000):
        if step % 5 < 3:
            window.document.go_to_beat(3 * (step // 5) + step % 5)
            window.editor.label(Label.Q)
        else:
            (window.document.undo if step % 5 == 3 else window.document.redo)()
        print(step + 1, flush=True)
        if step % 7 == 6:
            print("saving", flush=True)
            window.files.saver.save()
