"""Pages with a running head and foot, and a cursor that flows from one to the next. Places are points from top left."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import IdentityTransform

from tachoscope.progress import Progress
from tachoscope.report.options import ReportOptions
from tachoscope.report.pdf import style
from tachoscope.report.pdf.lettering import Lettering, at_most, on_one_line, shortened, width_pt, wrapped
from tachoscope.report.pdf.style import Type
from tachoscope.version import __version__

Align = Literal["left", "centre", "right"]

DISCLAIMER = "For research and teaching. Not a certified medical device. This report is no diagnosis."
GUTTER_PT = 18.0
_PAPER_PT = {"a4": (595.28, 841.89), "letter": (612.0, 792.0)}
_MARGIN_PT, _TOP_PT, _BOTTOM_PT = 42.0, 58.0, 52.0
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


class Document:
    def __init__(self, options: ReportOptions) -> None:
        self.options = options
        self._paper_width, self._paper_height = _PAPER_PT[options.paper]
        self.body = Box(
            _MARGIN_PT, _TOP_PT, self._paper_width - 2 * _MARGIN_PT, self._paper_height - _TOP_PT - _BOTTOM_PT
        )
        self.y, self._foot_top = self.body.top, self.body.bottom + 14
        self._pages: list[tuple[Figure, Lettering]] = []
        self._running_head, self._simulated = "", False

    def begin(self, title: str, names: Sequence[str], simulated: bool) -> None:
        """Starts a report on a page of its own. The names stand before the title at the head of every page."""
        self._running_head, self._simulated = "  ·  ".join([*names, title]), simulated
        self.new_page()
        for line in at_most(2, title, style.TITLE, self.body.width):
            self.write(self.body.left, self.y, line, style.TITLE)
            self.y += style.TITLE.line_pt
        self.y += 4

    def new_page(self) -> None:
        figure = Figure(figsize=(self._paper_width / 72, self._paper_height / 72), dpi=72)
        self._figure, self._lettering = figure, Lettering()
        figure.add_artist(self._lettering)
        self._pages.append((figure, self._lettering))
        body, self.y = self.body, self.body.top
        self.write(body.left, 32, shortened(self._running_head, style.NOTE, body.width - 110), style.NOTE)
        if self._simulated:
            self.fill(Box(body.right - 90, 29.5, 90, 14), style.WARNING_TINT)
            self.write(body.right - 45, 31.5, "SIMULATED DATA", replace(style.WARNING_NOTE, bold=True), "centre")
        self.rule(body.left, 46, body.width)
        self.rule(body.left, body.bottom + 10, body.width)
        self.write(body.left, self._foot_top, f"Tachoscope {__version__}  ·  {DISCLAIMER}", style.NOTE)

    def need(self, height_pt: float) -> bool:
        """Turns the page unless this much is left on it, and says whether it did."""
        turns = self.y + height_pt > self.body.bottom and self.y > self.body.top
        if turns:
            self.new_page()
        return turns

    def take(self, height_pt: float, column_count: int = 1) -> list[Box]:
        """The next strip of the page, in columns."""
        self.need(height_pt)
        width = (self.body.width - GUTTER_PT * (column_count - 1)) / column_count
        top, self.y = self.y, self.y + height_pt
        return [Box(self.body.left + at * (width + GUTTER_PT), top, width, height_pt) for at in range(column_count)]

    def heading(self, text: str, keep_pt: float = 60, type_: Type = style.HEADING) -> None:
        """It stays on one page with the `keep_pt` that follow it."""
        if self.y > self.body.top:
            self.y += type_.size_pt
        self.need(type_.line_pt + 3 + keep_pt)
        self.write(self.body.left, self.y, shortened(text, type_, self.body.width), type_)
        self.y += type_.line_pt + 3

    def paragraph(self, text: str, type_: Type = style.BODY) -> None:
        for line in wrapped(text, type_, self.body.width):
            self.need(type_.line_pt)
            self.write(self.body.left, self.y, line, type_)
            self.y += type_.line_pt
        self.y += 3

    def write(self, x: float, top: float, text: str, type_: Type, align: Align = "left") -> None:
        x -= {"left": 0, "centre": 0.5, "right": 1}[align] * width_pt(text, type_)
        self._lettering.add(x, self._paper_height - top - type_.size_pt, text, type_)

    def write_upwards(self, left: float, middle: float, text: str, type_: Type) -> None:
        start = self._paper_height - middle - width_pt(text, type_) / 2
        self._lettering.add(left + type_.size_pt, start, text, type_, upwards=True)

    def rule(self, left: float, y: float, width: float, colour: str = style.RULE) -> None:
        self.fill(Box(left, y - 0.25, width, 0.5), colour)

    def fill(self, box: Box, colour: str, opacity: float = 1.0) -> None:
        corner = (box.left, self._paper_height - box.bottom)
        patch = Rectangle(corner, box.width, box.height, facecolor=colour, alpha=opacity, linewidth=0)
        patch.set_transform(IdentityTransform())
        self._figure.add_artist(patch)

    def mark(self, x: float, y: float, marker: str, colour: str, hollow: bool = False) -> None:
        face = "none" if hollow else colour
        line = Line2D([x], [self._paper_height - y], marker=marker, ms=4, mew=0.6, mec=colour, mfc=face)
        line.set_transform(IdentityTransform())
        self._figure.add_artist(line)

    def axes(self, box: Box) -> Axes:
        width, height = self._paper_width, self._paper_height
        return self._figure.add_axes(
            (box.left / width, 1 - box.bottom / height, box.width / width, box.height / height)
        )

    def finish(self, title: str, progress: Progress) -> bytes:
        buffer = io.BytesIO()
        metadata = {"Title": on_one_line(title), "Creator": f"Tachoscope {__version__}", "CreationDate": None}
        with PdfPages(buffer, metadata=metadata) as pdf:
            for number, (figure, lettering) in enumerate(self._pages, 1):
                self._lettering = lettering
                self.write(self.body.right, self._foot_top, f"Page {number} of {len(self._pages)}", style.NOTE, "right")
                pdf.savefig(figure)
                progress(number / len(self._pages))
        return buffer.getvalue()


@contextmanager
def open_document(options: ReportOptions) -> Iterator[Document]:
    """Matplotlib takes the kind of font only from its global settings, so they are borrowed under a lock."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", style.RC_PARAMS]):
        yield Document(options)
