"""The parts of a result record that are there only when asked for, or when the review has stages."""

import math
from typing import Any

from tachoscope.hrv.catalogue import values_in
from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Floats
from tachoscope.study.response import MOMENTS, RESPONSE_KEYS, run_response
from tachoscope.study.stage_results import run_stages
from tachoscope.study.trends import run_trends
from tachoscope.wording import Cell

_CURVE_KEYS = ("time_s", *RESPONSE_KEYS)
_IRREVERSIBILITY_KEYS = ("porta_pct", "guzik_pct", "costa_a", "ehlers")


def index_parts(values: dict[str, Value]) -> dict[str, Any]:
    return {
        "indices": {key: _plain(value) for key, value in values.items()},
        "unavailable": {key: value.reason for key, value in values.items() if isinstance(value, Unavailable)},
    }


def moment_columns(at_moments: dict[str, list[Value]]) -> dict[str, Any]:
    return {"moment": list(MOMENTS), **{key: list(map(_plain, values)) for key, values in at_moments.items()}}


def length_columns(by_length: dict[int, dict[str, Value]]) -> dict[str, Any]:
    columns = {key: [_plain(values[key]) for values in by_length.values()] for key in _IRREVERSIBILITY_KEYS}
    return {"intervals": list(by_length), **columns}


def curve_columns(curves: TimeVarying) -> dict[str, list[float | None]]:
    return {key: _listed(getattr(curves, key)) for key in _CURVE_KEYS}


def add_stages(record: dict[str, Any], analysis: Analysis, progress: Progress) -> None:
    record["stages"] = [
        {
            "name": result.stage.name,
            "role": result.stage.role,
            "span": {"from_s": result.analysis.state.analysed_span.start_s, "to_s": result.stage.end_s},
            **index_parts(result.values),
            "changes": result.changes,
            "warnings": list(result.analysis.warnings),
        }
        for result in run_stages(analysis, part_of(progress, 0, 0.8))
    ]
    response = run_response(analysis, part_of(progress, 0.8, 1))
    if isinstance(response, Unavailable):
        record["unavailable"]["response"] = response.reason
    else:
        record["response"] = {"time_s": list(response.moments_s), **moment_columns(response.at_moments)}


def add_trends(record: dict[str, Any], analysis: Analysis, progress: Progress) -> None:
    bins = run_trends(analysis, progress)
    record["trends"] = {
        "from_s": [each.span.start_s for each in bins],
        "to_s": [each.span.end_s for each in bins],
        **{key: [getattr(each, key) for each in bins] for key in ("beat_count", "s_count", "v_count")},
        **{key: [_plain(each.values[key]) for each in bins] for key in (bins[0].values if bins else ())},
    }


def add_time_varying(record: dict[str, Any], analysis: Analysis, progress: Progress) -> None:
    result = methods.run_time_varying(analysis, progress)
    if isinstance(result, Unavailable):
        record["time_varying"] = {key: [] for key in _CURVE_KEYS}
        record["unavailable"]["time_varying"] = result.reason
    else:
        record["time_varying"] = curve_columns(result)


def add_details(record: dict[str, Any], analysis: Analysis, progress: Progress) -> None:
    surrogates: dict[str, Any] = {}
    for key, test in methods.run_surrogates(analysis, part_of(progress, 0, 0.6)).items():
        if isinstance(test, Unavailable):
            surrogates[key] = None
            record["unavailable"][f"surrogates.{key}"] = test.reason
        else:
            surrogates[key] = {"low": test.low, "high": test.high, "outside": bool(test.is_outside)}
    profile = methods.run_profile(analysis, part_of(progress, 0.6, 0.7))
    by_length = {length: values_in(result) for length, result in profile.by_length.items()}
    record["unavailable"] |= {
        f"by_length.{length}": values["porta_pct"].reason
        for length, values in by_length.items()
        if isinstance(values["porta_pct"], Unavailable)
    }
    entropies = methods.run_multiscale_entropy(analysis, part_of(progress, 0.7, 1))
    record["details"] = {
        "surrogates": surrogates,
        "by_length": length_columns(by_length),
        "multiscale_irreversibility": {
            "lag": [int(lag) for lag in profile.multiscale.x],
            **{key: _listed(getattr(profile.multiscale, key)) for key in _IRREVERSIBILITY_KEYS},
        },
        "multiscale_entropy": {"scale": list(range(1, len(entropies) + 1)), "sampen": list(map(_plain, entropies))},
    }


def extra_tables(record: dict[str, Any]) -> dict[str, dict[str, list[Cell]]]:
    """The curves and details that were asked for, each as columns under a title."""
    tables = {"Time-varying": record["time_varying"]} if "time_varying" in record else {}
    if details := record.get("details"):
        tests = details["surrogates"]
        tables["Surrogate test"] = {
            "index": list(tests),
            **{part: [test and test[part] for test in tests.values()] for part in ("low", "high", "outside")},
        }
        tables["First intervals"] = details["by_length"]
        tables["Multiscale irreversibility"] = details["multiscale_irreversibility"]
        tables["Multiscale entropy"] = details["multiscale_entropy"]
    return tables | {key.capitalize(): record[key] for key in ("response", "trends") if key in record}


def _plain(value: Value) -> float | None:
    return None if isinstance(value, Unavailable) else value


def _listed(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
