"""The colours and type of the printed page. They are those of the window's light look."""

from dataclasses import dataclass

from tachoscope.report.charts.chart import Tone

INK = "#1C232B"
MUTED = "#5C6670"
RULE = "#D3D8DE"
GRID = "#EBEEF1"
ACCENT = "#0F766E"
ACCENT_TINT = "#DAEFEC"
WARNING = "#8A5300"
WARNING_TINT = "#FFF3D6"
LABEL_COLOURS = ("#24804F", "#7444C8", "#C81E78", "#85691F")
TONES: dict[Tone, str] = {
    "ink": INK,
    "faint": "#8A8F98",
    "first": "#0E8577",
    "second": "#A8479B",
    "third": "#A3822E",
    "fourth": "#3F6FC4",
    "fifth": "#C4563F",
}


@dataclass(frozen=True)
class Type:
    size_pt: float
    colour: str = INK
    bold: bool = False

    @property
    def line_pt(self) -> float:
        return 1.4 * self.size_pt


TITLE = Type(15, bold=True)
HEADING = Type(10, ACCENT, bold=True)
CAPTION = Type(8, bold=True)
BODY = Type(8)
CELL = Type(7.5)
COLUMN_HEAD = Type(7.5, ACCENT, bold=True)
NOTE = Type(7, MUTED)
WARNING_NOTE = Type(7.5, WARNING)

RC_PARAMS = {
    "pdf.fonttype": 42,  # TrueType, so that text can be selected and searched
    "text.parse_math": False,
    "font.size": 6.5,
    "axes.edgecolor": RULE,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    **{f"{axis}tick.color": RULE for axis in "xy"},
    **{f"{axis}tick.labelcolor": MUTED for axis in "xy"},
    **{f"{axis}tick.major.size": 2 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
}
