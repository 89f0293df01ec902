"""The report on one review, or on several in one file."""

from collections.abc import Sequence

from tachoscope.model.review import Review
from tachoscope.progress import Progress, ignore_progress, in_steps, part_of
from tachoscope.report.anonymity import numbered_name
from tachoscope.report.methods_text import methods_paragraph
from tachoscope.report.options import ReportOptions
from tachoscope.report.pdf import sections, style
from tachoscope.report.pdf.document import Document, open_document
from tachoscope.report.pdf.first_page import draw_first_page
from tachoscope.report.pdf.settings import draw_settings
from tachoscope.report.pdf.time_varying import draw_time_varying
from tachoscope.report.review_content import ReviewContent, review_content

_SECTIONS = (
    sections.all_indices,
    sections.time_irreversibility,
    draw_time_varying,
    sections.heart_timing,
    sections.complexity_charts,
    sections.stages,
    sections.response,
    sections.trends,
    sections.ecg_strips,
    sections.markers,
)


def review_report(reviews: Sequence[Review], options: ReportOptions, progress: Progress = ignore_progress) -> bytes:
    computing = in_steps(reviews, part_of(progress, 0, 0.6))
    contents = [review_content(review, options.identifiers, step) for review, step in computing]
    return report_of(contents, options, part_of(progress, 0.6, 1))


def report_of(
    contents: Sequence[ReviewContent | None], options: ReportOptions, progress: Progress = ignore_progress
) -> bytes:
    """None stands for a file that failed: the others keep their numbers, which may be all that tells them apart."""
    title = options.title.strip() or "Heart rate variability report"
    with open_document(options) as document:
        for number, (content, step) in enumerate(in_steps(contents, part_of(progress, 0, 0.4)), 1):
            if content is None:
                continue
            recording = content.analysis.state.recording
            names = [f"{numbered_name(number)} of {len(contents)}"] if len(contents) > 1 else []
            if options.identifiers:
                names.append(recording.name)
            document.begin(title, names, recording.simulated)
            _draw_review(document, content, step)
        return document.finish(title, part_of(progress, 0.4, 1))


def _draw_review(document: Document, content: ReviewContent, progress: Progress) -> None:
    state = content.analysis.state
    further_notices = draw_first_page(document, content)
    document.new_page()
    if further_notices:
        document.heading("Further notices")
        document.paragraph("\n".join(further_notices), style.WARNING_NOTE)
    for at, section in enumerate(_SECTIONS):
        progress(at / len(_SECTIONS))
        section(document, content)
    if state.comment.strip():
        document.heading("Comment", 30)
        document.paragraph(state.comment.strip())
    document.heading("Methods")
    document.paragraph(methods_paragraph(state))
    draw_settings(document, state.settings)
