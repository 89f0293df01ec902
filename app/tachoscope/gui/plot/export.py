"""A plot as PNG, SVG or PDF, or on the clipboard."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.save_place import ask_where_to_save, documents_folder
from tachoscope.gui.theme import colours

if TYPE_CHECKING:
    from tachoscope.gui.plot.canvas import Canvas

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}
_PIXELS_A_POINT = 3
_CAPTION_PX = 20
_MARGIN_PX = 8


def copy_plot(canvas: "Canvas") -> None:
    QApplication.clipboard().setImage(_picture(canvas))


def save_plot(canvas: "Canvas") -> None:
    suggestion = documents_folder() / f"{canvas.accessibleName().replace('/', '-')}.png"
    if path := ask_where_to_save(canvas.window(), "Save the Plot", suggestion, _KINDS):
        try:
            write_atomically(path, _encoded(canvas, path.suffix.lower()))
        except TachoscopeError as error:
            messages.show_refusal(canvas.window(), "The plot was not saved.", error)


def _encoded(canvas: "Canvas", suffix: str) -> bytes:
    buffer, size = QBuffer(), _size(canvas)
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        _picture(canvas).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the smaller profile cannot clip
        drawing.setOutputDevice(buffer)
        drawing.setResolution(canvas.logicalDpiX())
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        drawing.setTitle(canvas.accessibleName())
        _paint(canvas, drawing)
    else:
        page = QPdfWriter(buffer)
        page.setResolution(canvas.logicalDpiX())
        page.setPageSize(
            QPageSize(
                QSizeF(size) / canvas.logicalDpiX(), QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch
            )
        )
        page.setPageMargins(QMarginsF())
        _paint(canvas, page)
    return bytes(buffer.data().data())


def _is_simulated(canvas: "Canvas") -> bool:
    return bool(canvas.window().property("simulated"))


def _size(canvas: "Canvas") -> QSize:
    captions_px = _CAPTION_PX * (bool(canvas.legend()) + _is_simulated(canvas))
    return canvas.size() + QSize(2 * _MARGIN_PX, 2 * _MARGIN_PX + captions_px)


def _picture(canvas: "Canvas") -> QImage:
    image = QImage(_size(canvas) * _PIXELS_A_POINT, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PIXELS_A_POINT)
    _paint(canvas, image)
    return image


def _paint(canvas: "Canvas", device: QPaintDevice) -> None:
    with QPainter(device) as painter:
        painter.fillRect(QRect(0, 0, _size(canvas).width(), _size(canvas).height()), QColor(colours().surface))
        painter.translate(_MARGIN_PX, _MARGIN_PX)
        canvas.paint_uncached(painter)
        painter.setFont(canvas.plot_font)
        line = QRectF(8, canvas.height(), canvas.width() - 8, _CAPTION_PX)
        left_px = line.left()
        for marker, text in canvas.legend():
            marker.paint(painter, QPointF(left_px + 5, line.center().y()))
            painter.setPen(QColor(colours().text))
            painter.drawText(line.adjusted(left_px + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
            left_px += painter.fontMetrics().horizontalAdvance(text) + 22
        if _is_simulated(canvas):
            painter.setPen(QColor(colours().warning))
            painter.drawText(
                line.translated(0, _CAPTION_PX * bool(canvas.legend())), Qt.AlignmentFlag.AlignVCenter, "Simulated data"
            )
