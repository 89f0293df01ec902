"""Writing the open review's report and exports. They are made on a worker, from a copy of the review."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from tachoscope.atomic_file import write_atomically
from tachoscope.gui.commands.saver import Saver
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.save_place import ask_where_to_save
from tachoscope.gui.document import Document
from tachoscope.gui.viewer import open_in_viewer
from tachoscope.gui.worker import Worker
from tachoscope.model.span_edits import set_comment
from tachoscope.progress import Progress


def write_in_background(
    worker: Worker,
    window: QWidget,
    path: Path,
    make: Callable[[Progress], bytes],
    tell: Callable[[str], object],
    then_open: bool = False,
) -> None:
    def finish(_: None) -> None:
        lacks_viewer = then_open and not open_in_viewer(path)
        tell(f"Wrote {path.name}" + (", but found no program to open it with." if lacks_viewer else ""))

    worker.start(
        f"Writing {path.name}",
        lambda progress: write_atomically(path, make(progress)),
        finish,
        partial(messages.show_refusal, window, f"{path.name} was not written."),
    )


class ExportCommands(QObject):
    """The report package loads SciPy, so it is imported only once a review is open."""

    def __init__(self, window: QWidget, document: Document, saver: Saver) -> None:
        super().__init__(window)
        self._window, self._document, self._saver = window, document, saver
        self.worker = Worker(self)

    def write_report(self) -> None:
        from tachoscope.gui.dialogs.report import ReportDialog

        dialog = ReportDialog(self._window, self._document.committed.comment)
        accepted, options, then_open = dialog.ask(), dialog.options, dialog.then_open.isChecked()
        # What was typed is kept even after Cancel; Undo takes it back.
        self._document.apply(set_comment(self._document.committed, dialog.comment.toPlainText()))
        review = self._document.review.copy()

        def make(progress: Progress) -> bytes:
            from tachoscope.report.pdf.review import review_report  # Matplotlib is slow to import

            return review_report([review], options, progress)

        if accepted:
            self._write("PDF report", "-report.pdf", make, then_open)

    def list_exports(self, menu: QMenu) -> None:
        from tachoscope.report.exports import EXPORTS

        menu.clear()
        for key, export in EXPORTS.items():
            menu.addAction(f"{export.title}…", partial(self._export, key))

    def copy_methods(self) -> None:
        from tachoscope.report.methods_text import methods_paragraph

        QApplication.clipboard().setText(methods_paragraph(self._document.committed))
        self._document.told.emit("The methods paragraph is on the clipboard.")

    def _export(self, key: str) -> None:
        from tachoscope.report.exports import EXPORTS

        export, review = EXPORTS[key], self._document.review.copy()
        may_name = export.may_name and not review.state.recording.simulated
        identifiers = may_name and messages.ask_for_identifiers(self._window, "the file")
        if identifiers is not None:
            self._write(export.title, export.ending, lambda progress: export.make(review, progress, identifiers))

    def _write(self, title: str, ending: str, make: Callable[[Progress], bytes], then_open: bool = False) -> None:
        from tachoscope.report.exports import source_files

        suggestion, review = self._saver.suggested_path(ending), self._document.review
        path = ask_where_to_save(self._window, title, suggestion, {suggestion.suffix: title})
        if path and path.resolve() in [each.resolve() for each in source_files(review)]:
            messages.show_problem(
                self._window, "That file belongs to the recording.", "It is never written to. Choose another name."
            )
        elif path:
            write_in_background(self.worker, self._window, path, make, self._document.told.emit, then_open)
