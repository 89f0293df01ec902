"""What a recording is, in words."""

from tachoscope.recording import UNKNOWN_DATE, Recording
from tachoscope.wording import format_time

KIND_NAMES = {"ecg": "ECG", "rr": "RR intervals", "beats": "Beat times"}
SIMULATED_WARNING = "Simulated data: this is no recording of a person."


def describe_source(recording: Recording) -> dict[str, str]:
    facts = {"Format": recording.format_name, "Holds": KIND_NAMES[recording.kind]}
    if recording.kind == "ecg":
        facts["Leads"] = ", ".join(lead.name for lead in recording.leads) or recording.channel or ""
        facts["Sampling rate"] = f"{recording.rate_hz:.6g} Hz"
    else:
        facts["Column"] = recording.channel or ""
    facts["Duration"] = format_time(recording.duration_s)
    if start := recording.start_time:
        facts["Started"] = f"{start:%H:%M:%S}" if start.date() == UNKNOWN_DATE else f"{start:%Y-%m-%d %H:%M:%S}"
    if recording.gaps:
        facts["Gaps"] = f"{len(recording.gaps):,}, {format_time(sum(gap.duration_s for gap in recording.gaps))} in all"
    return {name: text for name, text in facts.items() if text}


def source_warnings(recording: Recording) -> list[str]:
    return [*([SIMULATED_WARNING] if recording.simulated else []), *recording.warnings]
