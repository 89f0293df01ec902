"""Charts of the response to a manoeuvre."""

import numpy as np

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Unavailable
from tachoscope.report.charts.chart import Band, Chart, Plot, Scale
from tachoscope.study.response import Response


def response_chart(response: Response | Unavailable, key: str) -> Chart:
    index = INDICES[key]
    x, y = Scale("Time from the onset (s)"), Scale(f"Change ({index.unit})" if index.unit else "Change")
    if isinstance(response, Unavailable):
        return Chart(index.name, x, y, missing=response)
    onset_s = response.stimulus.start_s
    at_moments = np.array([np.nan if isinstance(value, Unavailable) else value for value in response.at_moments[key]])
    plots = (
        Plot(response.time_s - onset_s, response.changes[key], joined=response.joined),
        Plot(np.array(response.moments_s) - onset_s, at_moments, "dots", "second", "Moments"),
    )
    return Chart(
        f"{index.name} less its control mean",
        x,
        y,
        plots,
        (Band(0, response.stimulus.duration_s, response.stimulus.name, "first"),),
        level=0,
    )
