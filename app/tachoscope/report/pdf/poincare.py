"""The Poincaré plot with its three clouds, the identity line and the SD1/SD2 ellipse."""

import numpy as np

from tachoscope.hrv.poincare import Cloud
from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import Analysis
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import Scale
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.frame import Key, draw_axes, draw_reason, draw_title
from tachoscope.report.pdf.thinning import distinct_points

_CLOUDS = {
    Cloud.INCREASING: ("Increasing", "#0072B2", "^"),
    Cloud.DECREASING: ("Decreasing", "#D55E00", "v"),
    Cloud.NEUTRAL: ("Neutral", "#8A8F98", "o"),
    Cloud.NONE: ("No cloud", style.MUTED, "+"),
}
_LAYER_COUNT = 8


def draw_poincare(document: Document, box: Box, analysis: Analysis) -> None:
    points = analysis.points
    counts = np.bincount(points.clouds, minlength=len(Cloud))
    keys = [
        Key(f"{name} {counts[cloud]:,}", colour, marker)
        for cloud, (name, colour, marker) in _CLOUDS.items()
        if counts[cloud] or cloud != Cloud.NONE
    ]
    area = draw_title(document, box, "Poincaré plot", keys, own_line=True)
    if not len(points.clouds):
        draw_reason(document, area, "Needs two successive normal intervals.")
        return
    side_pt = min(area.width, area.height)
    ellipse_ms = _ellipse_ms(analysis)
    limits_ms = Scale("").range_of(np.concatenate([points.a_ms, points.b_ms, ellipse_ms.ravel()]), 0.08)
    square = Box(area.left, area.top, side_pt, side_pt)
    axes = draw_axes(document, square, Scale("RR interval (ms)"), Scale("Next RR interval (ms)"), limits_ms, limits_ms)
    axes.plot(limits_ms, limits_ms, color=style.MUTED, linewidth=0.6, dashes=(4, 3), zorder=3)

    size_pt = 3.0 if len(points.clouds) < 1000 else 2.2
    cell_ms = np.ptp(limits_ms) / side_pt * size_pt / 2
    # Each cell shows its first point, and the clouds take turns, so that none is buried under another.
    shown = distinct_points(points.a_ms, points.b_ms, cell_ms, cell_ms)
    for layer in np.array_split(np.sort(shown), _LAYER_COUNT):
        for cloud, (_, colour, marker) in reversed(_CLOUDS.items()):
            own = layer[points.clouds[layer] == cloud]
            edge_pt = 0.4 if cloud == Cloud.NONE else 0  # a cross is all edge
            axes.plot(points.a_ms[own], points.b_ms[own], marker, color=colour, ms=size_pt, mew=edge_pt)
    for colour, width_pt in (("white", 1.8), (style.INK, 0.8)):
        axes.plot(*ellipse_ms, color=colour, linewidth=width_pt, zorder=4)


def _ellipse_ms(analysis: Analysis) -> Floats:
    """The outline, as a row of x and a row of y."""
    sd1_ms, sd2_ms = analysis.values["sd1_ms"], analysis.values["sd2_ms"]
    if isinstance(sd1_ms, Unavailable) or isinstance(sd2_ms, Unavailable):
        return np.empty((2, 0))
    angles = np.linspace(0, 2 * np.pi, 121)
    along_ms, across_ms = sd2_ms * np.cos(angles) / np.sqrt(2), sd1_ms * np.sin(angles) / np.sqrt(2)
    points = analysis.points
    return np.array([points.a_ms.mean() + along_ms - across_ms, points.b_ms.mean() + along_ms + across_ms])
