"""The stages on the tachogram: a lane of named bars under the analysis span, which can be drawn and dragged."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tachoscope.gui.document import Document
from tachoscope.gui.plot.canvas import Canvas, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.gestures import EditGesture
from tachoscope.gui.views.tachogram.span_bar import BAR_PX, edge_at
from tachoscope.model import stage_edits
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import COLOURS, Stage
from tachoscope.recording import Event

LANE_PX = 16


def paint_stages(painter: QPainter, frame: Frame, state: Snapshot) -> None:
    lane = QRectF(0, BAR_PX + 1, frame.width_px, LANE_PX - 1)
    painter.fillRect(lane, QColor(colours().window))
    painter.setPen(QColor(colours().muted))
    if not state.stages:
        painter.drawText(lane, Qt.AlignmentFlag.AlignCenter, "Drag here to draw a stage")
    painter.setPen(QColor(colours().text))
    for stage in state.stages:
        band, colour = frame.band(stage.start_s, stage.end_s), COLOURS[stage.colour]
        bar = band.intersected(lane)
        painter.fillRect(band.adjusted(0, BAR_PX + LANE_PX, 0, 0), translucent(colour, 0.1))
        painter.fillRect(bar, translucent(colour, 0.45))
        painter.fillRect(QRectF(band.left(), lane.top(), 1.5, lane.height()), QColor(colour))
        name = painter.fontMetrics().elidedText(stage.name, Qt.TextElideMode.ElideRight, int(bar.width()) - 4)
        if len(name) > 2 or name == stage.name:
            painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, name)


def events_beside_stages(state: Snapshot) -> list[Event]:
    """Without the markers that a stage of the same name already shows."""
    shown = {(stage.name, round(stage.start_s)) for stage in state.stages}
    return [event for event in state.recording.markers if (event.text, round(event.time_s)) not in shown]


def stage_at(frame: Frame, state: Snapshot, position: QPointF) -> Stage | None:
    """Of stages that overlap, the shortest."""
    time_s = frame.x_at(position.x())
    return min(
        (each for each in state.stages if each.start_s <= time_s <= each.end_s),
        key=lambda each: each.duration_s,
        default=None,
    )


def cursor_at(frame: Frame, state: Snapshot, position: QPointF) -> Qt.CursorShape:
    if _boundary_at(frame, state, position) is not None:
        return Qt.CursorShape.SplitHCursor
    return Qt.CursorShape.OpenHandCursor if stage_at(frame, state, position) else Qt.CursorShape.IBeamCursor


def _boundary_at(frame: Frame, state: Snapshot, position: QPointF) -> float | None:
    edges_s = [edge_s for stage in state.stages if (edge_s := edge_at(frame, stage, position)) is not None]
    return min(edges_s, key=lambda edge_s: abs(frame.x_px(edge_s) - position.x()), default=None)


class DragStage(EditGesture):
    """Moves an edge or a stage, or with Shift all stages. On a free stretch of the lane it draws a new one."""

    def __init__(self, document: Document, canvas: Canvas, start: QPointF) -> None:
        super().__init__(document)
        self._canvas, self._grip_s = canvas, canvas.frame.x_at(start.x())
        self._boundary_s = _boundary_at(canvas.frame, document.state, start)
        self._stage = stage_at(canvas.frame, document.state, start)

    def edit_at(self, position: QPointF, modifiers: Modifiers) -> Edit | None:
        state, time_s = self.document.committed, self._canvas.frame.x_at(position.x())
        shift_s = round(time_s - self._grip_s)
        if modifiers & Modifiers.ShiftModifier and state.stages:
            return stage_edits.move_stages(state, state.stages, shift_s)
        if self._boundary_s is not None:
            return stage_edits.move_boundary(state, self._boundary_s, round(time_s))
        if self._stage:
            return stage_edits.move_stages(state, [self._stage], shift_s)
        start_s, end_s = sorted((round(self._grip_s), round(time_s)))
        return stage_edits.add_stages(state, [Stage(start_s, end_s, "Stage")])
