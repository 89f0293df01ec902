"""Measures, wraps and draws plain text. It goes to the renderer as it is, so none of it can be read as markup."""

import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags

from tachoscope.report.pdf.style import Type

_MEASURED_AT_PT = 100


class Lettering(Artist):
    """All the text of one page, in points from its lower left corner."""

    zorder = 10

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[tuple[float, float, str, Type, float]] = []

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        for x_pt, y_pt, text, style, angle_deg in self.runs:
            context.set_foreground(style.colour)
            renderer.draw_text(context, x_pt, y_pt, text, _font(style.bold, style.size_pt), angle_deg, ismath=False)
        context.restore()


def printable(text: str) -> str:
    """On one line. A character that the font lacks shows as a replacement mark."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        " " if letter.isspace() else letter if ord(letter) in _known_codes() else "\ufffd"
        for letter in unicodedata.normalize("NFC", text)
        if letter.isspace() or unicodedata.category(letter) not in ("Cc", "Cf")
    )


def width_pt(text: str, style: Type) -> float:
    return style.size_pt * sum(_advance(letter, style.bold) for letter in printable(text))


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
        used_pt += style.size_pt * _advance(letter, style.bold)
        if used_pt > room_pt + 1e-6:
            return max(count, 1)
    return len(text)


def _font_file(bold: bool) -> Path:
    """Matplotlib's own copy, which every installation has."""
    return Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


@cache
def _font(bold: bool, size_pt: float) -> FontProperties:
    return FontProperties(fname=_font_file(bold), size=size_pt)


@cache
def _face(bold: bool) -> FT2Font:
    """For measuring only, which happens while a document is open and so on one thread at a time."""
    face = FT2Font(str(_font_file(bold)))
    face.set_size(_MEASURED_AT_PT, 72)
    return face


@cache
def _known_codes() -> frozenset[int]:
    return frozenset(_face(False).get_charmap().keys() & _face(True).get_charmap().keys())


@cache
def _advance(letter: str, bold: bool) -> float:
    """A character's width, as a share of the type size."""
    return _face(bold).load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16 / _MEASURED_AT_PT
