"""What the window says about an index."""

from tachoscope.gui.widgets import tooltip
from tachoscope.hrv.catalogue import Index
from tachoscope.hrv.value import Unavailable, Value


def index_tooltip(index: Index, value: Value) -> str:
    reason = f"Not available. {value.reason}" if isinstance(value, Unavailable) else ""
    return tooltip(index.meaning, reason, f"Source: {index.source}", heading=index.title)
