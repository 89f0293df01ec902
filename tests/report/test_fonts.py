"""With fonts made here, in which each character is a square as wide as the type is high."""

import io

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from pypdf import PdfReader

from tachoscope.progress import ignore_progress
from tachoscope.report.options import ReportOptions
from tachoscope.report.pdf import fonts
from tachoscope.report.pdf.document import open_document
from tachoscope.report.pdf.lettering import width_pt
from tachoscope.report.pdf.style import Type

NAME = "张伟"
EM = 1000


def square(pen):
    pen.moveTo((0, 0))
    for corner in ((0, EM), (EM, EM), (EM, 0)):
        pen.lineTo(corner)
    pen.closePath()
    return pen


def write_font(path):
    names, builder = [".notdef", "first", "second"], FontBuilder(EM, isTTF=path.suffix == ".ttf")
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict(zip(map(ord, NAME), names[1:], strict=True)))
    if builder.isTTF:
        builder.setupGlyf({name: square(TTGlyphPen(None)).glyph() for name in names})
    else:
        builder.setupCFF("Squares", {}, {name: square(T2CharStringPen(EM, None)).getCharString() for name in names}, {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (EM, 0)))
    builder.setupHorizontalHeader(ascent=EM, descent=0)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular", "psName": "Squares"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return path


@pytest.fixture
def installed(monkeypatch, tmp_path):
    """The system's font files. At first there is only a damaged one."""

    def forget_fonts():
        for remembering in (fonts.font_for, fonts.advance, fonts._installed_files):
            remembering.cache_clear()

    files = [tmp_path / "damaged.ttf"]
    files[0].write_bytes(b"no font")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    forget_fonts()
    yield files
    forget_fonts()


def pdf_with(text):
    with open_document(ReportOptions()) as document:
        document.new_page()
        document.write(100, 200, text, Type(20))
        return PdfReader(io.BytesIO(document.finish(text, ignore_progress)))


def test_without_a_font_a_character_is_marked_and_the_title_stays_whole(installed):
    pdf = pdf_with(f"Dr {NAME}")
    assert ("Dr \ufffd\ufffd" in pdf.pages[0].extract_text(), pdf.metadata.title) == (True, f"Dr {NAME}")


def test_an_installed_truetype_font_prints_it_as_text(installed, tmp_path):
    installed.append(write_font(tmp_path / "squares.ttf"))
    assert f"Dr{NAME},rest" in "".join(pdf_with(f"Dr {NAME}, rest").pages[0].extract_text().split())
    assert width_pt(NAME, Type(20, bold=True)) == pytest.approx(40)


def test_an_installed_postscript_font_prints_it_as_outlines(installed, tmp_path):
    installed.append(write_font(tmp_path / "squares.otf"))
    [page] = pdf_with(NAME).pages
    points = np.array([operands for operands, operator in page.get_contents().operations if operator == b"l"], float)
    baseline_pt = float(page.mediabox.height) - 220
    near = points[np.abs(points[:, 1] - baseline_pt) < 50]
    assert [*near.min(axis=0), *near.max(axis=0)] == pytest.approx([100, baseline_pt, 140, baseline_pt + 20], abs=0.1)
