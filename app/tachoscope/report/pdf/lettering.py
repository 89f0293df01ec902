"""Measures, wraps and draws plain text. It goes to the renderer as it is, so none of it can be read as markup.

`textwrap` would count characters, where a proportional font needs their widths.
"""

import unicodedata
from dataclasses import dataclass
from itertools import groupby

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from tachoscope.report.pdf.fonts import Font, advance, font_for
from tachoscope.report.pdf.style import Type


@dataclass(frozen=True)
class _Run:
    text: str
    font: Font
    style: Type
    x_pt: float
    y_pt: float
    angle_deg: float


class Lettering(Artist):
    """All the text of one page, in points from its lower left corner."""

    zorder = 10

    def __init__(self) -> None:
        super().__init__()
        self._runs: list[_Run] = []

    def add(self, x_pt: float, y_pt: float, text: str, style: Type, upwards: bool = False) -> None:
        """The place is the start of the baseline."""
        for font, letters in groupby(printable(text), lambda letter: font_for(letter, style.bold)):
            assert font is not None
            piece = "".join(letters)
            self._runs.append(_Run(piece, font, style, x_pt, y_pt, 90 if upwards else 0))
            length_pt = width_pt(piece, style)
            x_pt, y_pt = (x_pt, y_pt + length_pt) if upwards else (x_pt + length_pt, y_pt)

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        context.set_linewidth(0)
        for run in self._runs:
            context.set_foreground(run.style.colour)
            properties = FontProperties(fname=run.font.path, size=run.style.size_pt)
            if run.font.is_truetype:
                renderer.draw_text(context, run.x_pt, run.y_pt, run.text, properties, run.angle_deg, ismath=False)
            else:
                vertices, codes = text_to_path.get_text_path(properties, run.text, ismath=False)
                scale = run.style.size_pt / text_to_path.FONT_SCALE
                placed = Affine2D().scale(scale).rotate_deg(run.angle_deg).translate(run.x_pt, run.y_pt)
                renderer.draw_path(context, Path(vertices, codes), placed, to_rgb(run.style.colour))
        context.restore()


def on_one_line(text: str) -> str:
    """And without control characters."""
    return "".join(
        " " if letter.isspace() else letter
        for letter in unicodedata.normalize("NFC", text)
        if letter.isspace() or unicodedata.category(letter) not in ("Cc", "Cf", "Cs")
    )


def printable(text: str) -> str:
    """On one line. A character that no font has shows as a replacement mark."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        letter if font_for(letter, False) and font_for(letter, True) else "\ufffd" for letter in on_one_line(text)
    )


def width_pt(text: str, style: Type) -> float:
    return style.size_pt * sum(advance(letter, style.bold) for letter in printable(text))


def wrapped(text: str, style: Type, room_pt: float) -> list[str]:
    """At least one line. A word that is longer than a line is broken."""
    lines = []
    for paragraph in text.splitlines() or [""]:
        line = ""
        for word in printable(paragraph).split():
            if line and width_pt(f"{line} {word}", style) > room_pt:
                lines.append(line)
                line = ""
            line = f"{line} {word}" if line else word
            while (count := _fitting_count(line, style, room_pt)) < len(line):
                lines.append(line[:count])
                line = line[count:]
        lines.append(line)
    return lines


def shortened(text: str, style: Type, room_pt: float) -> str:
    text = printable(text)
    if width_pt(text, style) <= room_pt:
        return text
    return text[: _fitting_count(text, style, room_pt - width_pt("…", style))].rstrip() + "…"


def at_most(line_count: int, text: str, style: Type, room_pt: float) -> list[str]:
    lines = wrapped(printable(text), style, room_pt)
    return [*lines[: line_count - 1], shortened(" ".join(lines[line_count - 1 :]), style, room_pt)][: len(lines)]


def _fitting_count(text: str, style: Type, room_pt: float) -> int:
    used_pt = 0.0
    for count, letter in enumerate(text):
        used_pt += style.size_pt * advance(letter, style.bold)
        if used_pt > room_pt + 1e-6:
            return max(count, 1)
    return len(text)
