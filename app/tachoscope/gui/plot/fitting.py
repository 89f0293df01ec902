"""The scale for intervals, of which a few may be far from the rest."""

import numpy as np

from tachoscope.recording import Floats

_LEAST_SHARE_IN_USE = 0.25
_MARGIN = 0.07
_LEAST_MARGIN_MS = 10.0


def fitted_range_ms(used_ms: Floats, left_out_ms: Floats) -> tuple[float, float]:
    """Holds the body of the intervals in use, and the rest as far as that leaves the body a quarter of the range."""
    main_ms = used_ms if len(used_ms) else left_out_ms
    if not len(main_ms):
        return 600.0, 1000.0
    low_ms, high_ms = np.percentile(main_ms, [2, 98])
    reach_ms = 0.5 * (high_ms - low_ms)
    low_ms, high_ms = max(low_ms - reach_ms, main_ms.min()), min(high_ms + reach_ms, main_ms.max())
    below_ms, above_ms = (
        low_ms - left_out_ms.min(initial=main_ms.min()),
        left_out_ms.max(initial=main_ms.max()) - high_ms,
    )
    spare_ms = max(high_ms - low_ms, 40.0) * (1 / _LEAST_SHARE_IN_USE - 1)
    low_ms -= max(spare_ms / 2, spare_ms - above_ms)
    high_ms += max(spare_ms / 2, spare_ms - below_ms)
    # Room is wasted on a point that would still lie beyond it.
    seen = [each[(each >= low_ms) & (each <= high_ms)] for each in (main_ms, left_out_ms)]
    low_ms, high_ms = seen[1].min(initial=seen[0].min()), seen[1].max(initial=seen[0].max())
    margin_ms = max(_MARGIN * (high_ms - low_ms), _LEAST_MARGIN_MS)
    return float(low_ms - margin_ms), float(high_ms + margin_ms)
