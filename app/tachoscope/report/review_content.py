"""Everything that a review's report shows, computed before any page is drawn."""

from dataclasses import dataclass, replace
from typing import Any

from tachoscope.hrv.value import Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.review import Review
from tachoscope.progress import Progress
from tachoscope.report.anonymity import anonymous_review
from tachoscope.report.corrections import Corrections, corrections_in
from tachoscope.report.ecg_strips import Strip, typical_strips
from tachoscope.report.source_text import describe_source
from tachoscope.study.response import run_response
from tachoscope.study.stage_results import run_stages
from tachoscope.study.trends import run_trends

_TRENDS_FROM_S = 2 * 3600


@dataclass(frozen=True, eq=False)
class ReviewContent:
    analysis: Analysis
    """Without the leads, so that a report on many long recordings does not hold all their samples."""
    results: dict[methods.Method, Any]
    values: dict[str, Value]
    source_facts: dict[str, str]
    corrections: Corrections
    strips: list[Strip]


def review_content(review: Review, identifiers: bool, progress: Progress) -> ReviewContent:
    state = (review if identifiers else anonymous_review(review)).state
    analysis = analyse(replace(state, recording=replace(state.recording, leads=())))
    wanted: list[methods.Method] = [
        *methods.INDEX_METHODS,
        methods.run_time_varying,
        methods.run_surrogates,
        methods.run_profile,
        methods.run_multiscale_entropy,
    ]
    if state.stages:
        wanted += [run_stages, run_response]
    if state.settings.trends or state.analysed_span.duration_s >= _TRENDS_FROM_S:
        wanted.append(run_trends)
    results = methods.run_methods(analysis, wanted, progress)
    values = methods.all_values(analysis, {method: results[method] for method in methods.INDEX_METHODS})
    facts = describe_source(state.recording)
    return ReviewContent(analysis, results, values, facts, corrections_in(state, review.done), typical_strips(state))
