"""The light and the dark look."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from tachoscope.resource_files import resource_path

INCREASING = "#0072B2"
DECREASING = "#D55E00"
NEUTRAL = "#8A8F98"

LOOKS = {"system": "Follow the System", "light": "Light", "dark": "Dark"}
_SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


@dataclass(frozen=True)
class Colours:
    name: str
    window: str
    surface: str
    hover: str
    border: str
    text: str
    muted: str
    disabled: str
    accent: str
    accent_tint: str
    on_accent: str
    warning: str
    warning_tint: str
    selection: str
    paper: str
    paper_fine: str
    paper_bold: str
    grid: str
    trace: str
    labels: tuple[str, str, str, str]
    """N, S, V and Q: none of them is a cloud's colour."""
    series: tuple[str, ...]
    """For the curves and bands of charts."""


LIGHT = Colours(
    name="light",
    window="#F1F3F5",
    surface="#FFFFFF",
    hover="#E3E7EB",
    border="#D3D8DE",
    text="#1C232B",
    muted="#5C6670",
    disabled="#A9B0B8",
    accent="#0F766E",
    accent_tint="#DAEFEC",
    on_accent="#FFFFFF",
    warning="#8A5300",
    warning_tint="#FFF3D6",
    selection="#F2B200",
    paper="#FFFCFB",
    paper_fine="#FAECEA",
    paper_bold="#F0C8C4",
    grid="#EBEEF1",
    trace="#15191E",
    labels=("#24804F", "#7444C8", "#C81E78", "#85691F"),
    series=("#0E8577", "#A8479B", "#A3822E", "#3F6FC4", "#C4563F"),
)
DARK = Colours(
    name="dark",
    window="#15181C",
    surface="#1F2328",
    hover="#30363D",
    border="#383F47",
    text="#E4E8EC",
    muted="#9AA4AF",
    disabled="#5B636C",
    accent="#45C4B5",
    accent_tint="#1C3F3D",
    on_accent="#0B1A19",
    warning="#F0C060",
    warning_tint="#3A3018",
    selection="#FFCB3D",
    paper="#1B1D21",
    paper_fine="#262428",
    paper_bold="#433338",
    grid="#2A2F35",
    trace="#EEF1F4",
    labels=("#62C892", "#B494F5", "#FF74B8", "#CDB36A"),
    series=("#45C4B5", "#E08AD3", "#CDB36A", "#85A9F0", "#F0937E"),
)


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT
        self._look, self._is_applied = "system", False
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def set_look(self, look: str) -> None:
        self._look = look
        QApplication.styleHints().setColorScheme(_SCHEMES[look])  # for title bars and the system's own dialogs
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        colours = DARK if self._look == "dark" or (self._look == "system" and system_is_dark) else LIGHT
        if self._is_applied and colours is self.colours:
            return
        self.colours, self._is_applied = colours, True
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setPalette(_palette(colours))
        sheet = Template(resource_path("style.qss").read_text(encoding="utf-8"))
        application.setStyleSheet(sheet.substitute(asdict(colours), icons=resource_path("icons").as_posix()))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colours() -> Colours:
    return theme().colours


def translucent(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in [
        (colours.text, texts),
        (colours.surface, (role.Base, role.Button, role.ToolTipBase)),
        (colours.window, (role.AlternateBase,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
        (colours.on_accent, (role.HighlightedText,)),
        (colours.muted, (role.PlaceholderText,)),
    ]:
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.disabled))
    return palette
