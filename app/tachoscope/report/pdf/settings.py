"""The settings that close every report."""

from tachoscope.model.settings import OUTPUT, PARAMETERS, Settings
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Document
from tachoscope.version import __version__


def draw_settings(document: Document, settings: Settings) -> None:
    changed = settings.differences_from(Settings())
    document.heading("Settings and version", keep_pt=300)
    preset = PARAMETERS["preset"].show(settings.preset)
    document.paragraph(f"Tachoscope {__version__}. Preset: {preset}. A star marks what differs from the standard.")
    for group in dict.fromkeys(each.group for each in PARAMETERS.values() if each.group not in ("", OUTPUT)):
        entries = (
            f"{parameter.label}: {parameter.show(getattr(settings, key))}{'*' if key in changed else ''}"
            for key, parameter in PARAMETERS.items()
            if parameter.group == group
        )
        document.need(4 * style.NOTE.line_pt)
        document.write(document.body.left, document.y, group, style.Type(7, bold=True))
        document.y += style.NOTE.line_pt
        document.paragraph("; ".join(entries) + ".", style.NOTE)
