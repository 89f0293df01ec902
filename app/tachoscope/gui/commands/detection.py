"""Finding and labelling the open review's beats again."""

from functools import partial

from PySide6.QtWidgets import QWidget

from tachoscope.gui.dialogs import messages
from tachoscope.gui.document import Document
from tachoscope.gui.worker import Worker
from tachoscope.model.automatic_step import detect_again
from tachoscope.model.edit import Edit


def find_beats_again(window: QWidget, document: Document, worker: Worker, lead_alone: bool = False) -> None:
    state, lead = document.committed, document.lead

    def take(edit: Edit | None) -> None:
        if document.committed is not state:  # the user has edited meanwhile, and those edits must be kept too
            find_beats_again(window, document, worker, lead_alone)
        elif edit:
            document.apply(edit)
            document.told.emit("These are the automatic beats. J goes to the next suspect among them.")
        else:
            document.told.emit("The beats and their labels came out the same.")

    work = partial(detect_again, state, document.review.done, lead.name if lead and lead_alone else None)
    worker.start(
        "Finding beats", work, take, partial(messages.show_refusal, window, "The beats were left as they are.")
    )
