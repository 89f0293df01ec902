"""Asks which of the stretches between events are to become stages."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from tachoscope.gui.dialogs.dialog import Question
from tachoscope.gui.widgets import label
from tachoscope.model.stages import Stage
from tachoscope.wording import format_time

_MOST_TICKED_AT_FIRST = 8
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def choose_stages(parent: QWidget, offered: list[Stage], remark: str) -> list[Stage]:
    dialog = Question(parent, "Stages from Events")
    listing = QListWidget()
    listing.setSpacing(2)
    listing.setAccessibleName("Possible stages")
    items = [
        QListWidgetItem(f"{format_time(each.start_s)} – {format_time(each.end_s)}    {each.name}", listing)
        for each in offered
    ]

    def tick_all(state: Qt.CheckState) -> None:
        for item in items:
            item.setCheckState(state)

    tick_all(_CHECKED if len(items) <= _MOST_TICKED_AT_FIRST else _UNCHECKED)
    dialog.buttons.addButton("All", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(lambda: tick_all(_CHECKED))
    dialog.buttons.addButton("None", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(
        lambda: tick_all(_UNCHECKED)
    )
    column = QVBoxLayout(dialog)
    column.addWidget(label(f"Tick the stretches that are to become stages.\n{remark}".strip()))
    column.addWidget(listing)
    column.addWidget(dialog.buttons)
    dialog.resize(520, 460)
    accepted = dialog.ask()
    return [stage for stage, item in zip(offered, items, strict=True) if accepted and item.checkState() == _CHECKED]
