"""Charts of the response to a manoeuvre."""

import numpy as np

from tachoscope.hrv.catalogue import INDICES, Index
from tachoscope.hrv.value import Unavailable
from tachoscope.report.charts.chart import Band, Chart, Plot, Scale, drawable
from tachoscope.study.response import Response


def change_title(index: Index) -> str:
    return f"Change ({index.unit})" if index.unit else "Change"


def response_chart(response: Response | Unavailable, key: str) -> Chart:
    index = INDICES[key]
    x, y = Scale("Time from the onset (s)"), Scale(change_title(index))
    if isinstance(response, Unavailable):
        return Chart(index.name, x, y, missing=response)
    onset_s = response.stimulus.start_s
    at_moments = drawable(response.at_moments[key])
    plots = (
        Plot(response.time_s - onset_s, response.changes[key], joined=response.joined),
        Plot(np.array(response.moments_s) - onset_s, at_moments, "dots", "second", "Moments"),
    )
    stimulus = Band(0, response.stimulus.duration_s, response.stimulus.name, "first")
    return Chart(f"{index.name} less its control mean", x, y, plots, (stimulus,), level=0)
