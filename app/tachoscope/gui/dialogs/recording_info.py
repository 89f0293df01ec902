"""What is known about the open recording: its format, what was assumed, and its event markers."""

from PySide6.QtWidgets import QFormLayout, QWidget

from tachoscope.gui.dialogs.dialog import Sheet
from tachoscope.gui.document import Document
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import label, paragraph
from tachoscope.report.source_text import describe_source
from tachoscope.wording import format_time


class RecordingInfo(Sheet):
    def __init__(self, parent: QWidget, document: Document) -> None:
        recording = document.recording
        super().__init__(parent, f"About {recording.name}")
        form = QFormLayout(self)
        remarks = {
            "Simulated": "This is no recording of a person." if recording.simulated else "",
            "Assumed": "\n".join(recording.assumptions),
            "Warnings": "\n".join(filter(None, (recording.missing_trace, *recording.warnings))),
        }
        for name, text in (describe_source(recording) | remarks).items():
            if text:
                form.addRow(label(name, "muted"), paragraph(text))
        markers = recording.markers
        self.markers = Table(
            "Event markers",
            {"Time": "00:00:00.0", "Event marker (a double click goes there)": ""},
            lambda position: (format_time(markers[position].time_s, 1), markers[position].text),
        )
        self.markers.empty_text = "The file has no event markers."
        self.markers.show_rows(len(markers))
        self.markers.activated.connect(lambda index: document.go_to(markers[index.row()].time_s))
        form.addRow(self.markers)
        form.addRow(self.buttons)
        self.setMinimumWidth(520)
        document.opened.connect(self.reject)
