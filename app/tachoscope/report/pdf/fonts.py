"""Which font prints which character: DejaVu Sans, or else one of the system's."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font, LoadFlags, StyleFlags

_MEASURED_AT_PT = 100
_TRUETYPE_VERSION = (1, 0)  # of the table `maxp`; fonts with PostScript outlines have 0.5


@dataclass(frozen=True, eq=False)
class Font:
    path: Path
    codes: frozenset[int]
    is_truetype: bool
    """Matplotlib can embed only these as text."""


@cache
def font_for(letter: str, bold: bool) -> Font | None:
    """The system's fonts are looked through only once a character needs them."""
    if ord(letter) in _own_font(bold).codes:
        return _own_font(bold)
    return next((font for font in map(_font, _installed_files(bold)) if ord(letter) in font.codes), None)


@cache
def advance(letter: str, bold: bool) -> float:
    """A character's width, as a share of the type size. Some font must have it."""
    font = font_for(letter, bold)
    assert font is not None
    glyph = _face(font.path).load_char(ord(letter), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 2**16 / _MEASURED_AT_PT


def _own_font(bold: bool) -> Font:
    """Matplotlib's copy, which every installation has."""
    return _font(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"))


@cache
def _installed_files(bold: bool) -> list[Path]:
    """Those most like DejaVu Sans first, and among them the fullest, so that a name keeps to one font."""
    ranks = {}
    for path in map(Path, font_manager.findSystemFonts()):
        try:
            face = FT2Font(str(path))
        except (OSError, RuntimeError):
            continue
        # Bitmap fonts, such as those of emoji, have no outlines; a last-resort font has a box for every character.
        if face.scalable and "lastresort" not in face.family_name.lower().replace(" ", ""):
            is_other_style = face.style_flags != (StyleFlags.BOLD if bold else StyleFlags.NORMAL)
            ranks[path] = ("sans" not in face.family_name.lower(), is_other_style, -face.num_glyphs, path)
    return sorted(ranks, key=ranks.__getitem__)


@cache
def _font(path: Path) -> Font:
    face = FT2Font(str(path))
    sizes = face.get_sfnt_table("maxp")
    return Font(path, frozenset(face.get_charmap()), sizes is not None and sizes["version"] == _TRUETYPE_VERSION)


@cache
def _face(path: Path) -> FT2Font:
    """For measuring only, which happens while a document is open and so on one thread at a time."""
    face = FT2Font(str(path))
    face.set_size(_MEASURED_AT_PT, 72)
    return face
