"""The Poincaré plot with its three clouds, the identity line and the SD1/SD2 ellipse."""

import numpy as np
from matplotlib.patches import Ellipse

from tachoscope.hrv.poincare import Cloud
from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import Analysis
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
    area = draw_title(document, box, "Poincaré plot", keys)
    if not len(points.clouds):
        draw_reason(document, area, "Needs two successive normal intervals.")
        return
    side_pt = min(area.width, area.height)
    limits_ms = Scale("").range_of(np.concatenate([points.a_ms, points.b_ms]), 0.08)
    square = Box(area.left, area.top, side_pt, side_pt)
    axes = draw_axes(document, square, Scale("RR interval (ms)"), Scale("Next RR interval (ms)"), limits_ms, limits_ms)
    axes.plot(limits_ms, limits_ms, color=style.MUTED, linewidth=0.6, dashes=(4, 3), zorder=3)

    size_pt = 3.0 if len(points.clouds) < 600 else 1.8
    cell_ms = np.ptp(limits_ms) / side_pt * size_pt / 2
    # Each cell shows its first point, and the clouds take turns, so that none is buried under another.
    shown = distinct_points(points.a_ms, points.b_ms, cell_ms, cell_ms)
    for layer in np.array_split(np.sort(shown), _LAYER_COUNT):
        for cloud, (_, colour, marker) in reversed(_CLOUDS.items()):
            own = layer[points.clouds[layer] == cloud]
            edge_pt = 0.4 * (cloud == Cloud.NONE)
            axes.plot(points.a_ms[own], points.b_ms[own], marker, color=colour, ms=size_pt, mew=edge_pt)

    sd1_ms, sd2_ms = analysis.values["sd1_ms"], analysis.values["sd2_ms"]
    if not isinstance(sd1_ms, Unavailable) and not isinstance(sd2_ms, Unavailable):
        centre_ms = (float(points.a_ms.mean()), float(points.b_ms.mean()))
        for colour, width_pt in (("white", 1.8), (style.INK, 0.8)):
            axes.add_patch(
                Ellipse(centre_ms, 2 * sd2_ms, 2 * sd1_ms, angle=45, fill=False, ec=colour, lw=width_pt, zorder=4)
            )
