"""One recording's results as plain data. Its keys are public: this is the JSON of `tachoscope analyze`."""

from typing import Any

from tachoscope.hrv.value import Value
from tachoscope.model.analysis import Analysis
from tachoscope.model.methods import compute_all_values
from tachoscope.progress import Progress, ignore_progress, in_steps, part_of
from tachoscope.report.record_parts import add_details, add_stages, add_time_varying, add_trends, index_parts
from tachoscope.report.source_text import source_warnings
from tachoscope.version import __version__

Record = dict[str, Any]


def result_record(file: str, analysis: Analysis, progress: Progress = ignore_progress) -> Record:
    """Runs the costly methods, and adds the parts that the settings ask for."""
    settings = analysis.state.settings
    asked = {
        add_stages: bool(analysis.state.stages),
        add_time_varying: settings.time_varying,
        add_trends: settings.trends,
        add_details: settings.details,
    }
    parts = [add for add, is_asked in asked.items() if is_asked]
    share = 1 / (len(parts) + 1)
    record = record_of(file, analysis, compute_all_values(analysis, part_of(progress, 0, share)))
    for add, step in in_steps(parts, part_of(progress, share, 1)):
        add(record, analysis, step)
    return record


def record_of(file: str, analysis: Analysis, values: dict[str, Value]) -> Record:
    state = analysis.state
    recording, span = state.recording, state.analysed_span
    return {
        "file": file,
        "version": __version__,
        "settings": state.settings.as_dict(),
        "source": {
            "kind": recording.kind,
            "format": recording.format_name,
            "channel": recording.channel,
            "rate_hz": recording.rate_hz,
            "duration_s": recording.duration_s,
            "marker_count": len(recording.markers),
            "simulated": recording.simulated,
            "assumptions": list(recording.assumptions),
        },
        "span": {"from_s": span.start_s, "to_s": span.end_s},
        "beat_count": len(state.beats),
        **index_parts(values),
        "warnings": [*source_warnings(recording), *analysis.warnings],
    }
