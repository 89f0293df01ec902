"""What every Poincaré plot has: a square with the identity line, the clouds' markers and the SD1/SD2 ellipse."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPolygonF

from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Canvas
from tachoscope.gui.plot.chart_painting import paint_veil
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import DECREASING, INCREASING, NEUTRAL, colours, translucent
from tachoscope.gui.views import marks
from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import Analysis

_ROOMY_ELLIPSE_PX = 14


def point_markers(size_px: float, left_out_count: int = 1) -> list[Marker]:
    """One for each kind of pair."""
    rim = colours().surface
    return [
        Marker("up", INCREASING, size_px, rim=rim),
        Marker("down", DECREASING, size_px, rim=rim),
        Marker("circle", NEUTRAL, size_px, rim=rim),
        Marker("square", colours().muted, size_px / 2),
        *marks.left_out_markers(size_px - 1, left_out_count),
    ]


def paint_ellipse(painter: QPainter, frame: Frame, analysis: Analysis) -> None:
    sd1_ms, sd2_ms = analysis.values["sd1_ms"], analysis.values["sd2_ms"]
    if isinstance(sd1_ms, Unavailable) or isinstance(sd2_ms, Unavailable):
        return
    across_px, along_px = sd1_ms * frame.x_scale, sd2_ms * frame.x_scale
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(frame.x_px(analysis.points.a_ms.mean()), frame.y_px(analysis.points.b_ms.mean()))
    painter.rotate(-45)
    for stroke in (pen(translucent(colours().surface, 0.6), 2.6), pen(colours().text, 1.2)):
        painter.setPen(stroke)
        painter.drawEllipse(QRectF(-along_px, -across_px, 2 * along_px, 2 * across_px))
        if across_px > _ROOMY_ELLIPSE_PX:
            painter.drawPolyline(QPolygonF([QPointF(0, -across_px), QPointF(), QPointF(along_px, 0)]))
    painter.restore()


class SquareCanvas(Canvas):
    def __init__(self, name: str, has_caption: bool = False) -> None:
        self.caption = ""
        self._top_px = round(QFontMetricsF(self.plot_font).height()) if has_caption else 4
        super().__init__(name, Axis("bottom", "RR interval (ms)", 2.8), Axis("left", "Next RR interval (ms)", 2.8))
        self.add_layer(self._paint_background, cached=True)

    def show_caption(self, text: str) -> None:
        """Above the square, where it covers no point."""
        if text != self.caption:
            self.caption = text
            self.viewport().update()

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        square = self.box.sceneBoundingRect()
        painter.setFont(self.plot_font)
        painter.setPen(QColor(colours().muted))
        line = QRectF(square.left(), square.top() - self._top_px, square.width(), self._top_px)
        painter.drawText(line, Qt.AlignmentFlag.AlignRight, self.caption)

    def resizeEvent(self, event: object) -> None:
        if hasattr(self, "grid"):
            # Margins keep the drawing area square, so that the identity line runs at 45°.
            width_px = int(self.scene_size.width()) - self.y_axis.maximumWidth() - 4
            height_px = int(self.scene_size.height()) - self.x_axis.maximumHeight() - self._top_px
            side_px = min(width_px, height_px)
            spare_x, spare_y = width_px - side_px, height_px - side_px
            self.grid.setContentsMargins(
                spare_x // 2, self._top_px + spare_y // 2, 4 + spare_x - spare_x // 2, spare_y - spare_y // 2
            )
        super().resizeEvent(event)

    def _paint_background(self, painter: QPainter, frame: Frame) -> None:
        self.paint_grid(painter, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colours().muted, dashed=True))
        painter.drawLine(QLineF(0, frame.y_px(frame.left), frame.width_px, frame.y_px(frame.right)))


class PlainPoincare(SquareCanvas):
    """The clouds and ellipse of an analysis, to look at only."""

    def __init__(self) -> None:
        self.analysis: Analysis | None = None
        self._is_stale = False
        super().__init__("Poincaré plot")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(220, 120)
        self.add_layer(self._paint_points, cached=True)

    def show_points(self, analysis: Analysis, limits_ms: tuple[float, float]) -> None:
        self.analysis = analysis
        self.set_ranges(limits_ms, limits_ms)
        self.redraw()

    def set_stale(self, is_stale: bool) -> None:
        self._is_stale = is_stale
        self.redraw()

    def legend(self) -> list[tuple[Marker, str]]:
        return list(zip(point_markers(9), ("Increasing", "Decreasing", "Neutral"), strict=False))

    def _paint_points(self, painter: QPainter, frame: Frame) -> None:
        if self.analysis:
            points = self.analysis.points
            draw_markers(
                painter, frame, frame.x_px(points.a_ms), frame.y_px(points.b_ms), point_markers(6), points.clouds
            )
            paint_ellipse(painter, frame, self.analysis)
        if self._is_stale:
            paint_veil(painter, frame)
