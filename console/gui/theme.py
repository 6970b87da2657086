"""Colours, light and dark."""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from console.paths import resource

_COLOURS = {  # (light, dark)
    "window": ("#f4f6f9", "#14181f"),
    "surface": ("#ffffff", "#1c222b"),
    "stripe": ("#f9fafc", "#202731"),
    "sidebar": ("#16283f", "#0e1621"),
    "border": ("#dde2ea", "#2e3744"),
    "edge": ("#c1c9d6", "#414d5e"),
    "text": ("#1a2230", "#e4e9f0"),
    "muted": ("#5a6678", "#9aa7b8"),
    "disabled": ("#98a2b1", "#647081"),
    "selection": ("#dceafd", "#26405f"),
    "accent": ("#1c62c9", "#5ea4fa"),
    "on_accent": ("#ffffff", "#0b1524"),
    "good": ("#12693a", "#6fd69b"),
    "good_wash": ("#e0f4e8", "#173626"),
    "warn": ("#7d5200", "#f2c35e"),
    "warn_wash": ("#fdf1d3", "#3a2f14"),
    "bad": ("#b0231f", "#ff918a"),
    "bad_wash": ("#fde7e5", "#44201f"),
    "info": ("#1a54a8", "#8dbffc"),
    "info_wash": ("#e3eefd", "#1b3150"),
    "muted_wash": ("#eaedf2", "#2a323e"),
}
_LINES = (  # Light, dark.
    ("#1c62c9", "#5ea4fa"),
    ("#d9730d", "#ffab5e"),
    ("#0b8a6b", "#4fd1ad"),
    ("#a8409b", "#ec8fe0"),
    ("#6b7280", "#b6bfcc"),
    ("#8a7a00", "#e3d34f"),
    ("#0891b2", "#67dcf5"),
    ("#7c4dd6", "#9d7bf0"),
    ("#9a5b34", "#b98560"),
    ("#dc2626", "#f85555"),
)
CHOICES = ("System", "Light", "Dark")
_ROLE = QPalette.ColorRole
_PALETTE = {
    "window": (_ROLE.Window,),
    "surface": (_ROLE.Base, _ROLE.Button, _ROLE.ToolTipBase),
    "stripe": (_ROLE.AlternateBase,),
    "text": (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText, _ROLE.ToolTipText),
    "muted": (_ROLE.PlaceholderText,),
    "accent": (_ROLE.Highlight, _ROLE.Link, _ROLE.Accent),
    "on_accent": (_ROLE.HighlightedText,),
}


def apply(application: QApplication, *, dark: bool) -> None:
    colours = {name: pair[dark] for name, pair in _COLOURS.items()}
    palette = QPalette(QColor(colours["surface"]), QColor(colours["window"]))
    for name, roles in _PALETTE.items():
        for role in roles:
            palette.setColor(role, QColor(colours[name]))
    for role in _PALETTE["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["disabled"]))
    application.setPalette(palette)
    style = Template(resource("style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(
        style.substitute(
            colours, arrow=resource("arrow.svg").as_posix(), tick=resource("tick.svg").as_posix()
        )
    )


def line_colour(number: int) -> QColor:
    """For the series of a chart. They differ for colour-blind eyes too."""
    return QColor(_LINES[number % len(_LINES)][_is_dark()])


def follow(choice: str) -> None:
    application = QApplication.instance()
    if isinstance(application, QApplication):
        system = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        apply(application, dark=choice == "Dark" or (choice == "System" and system))


def _is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def colour(name: str) -> QColor:
    return QColor(_COLOURS[name][_is_dark()])
