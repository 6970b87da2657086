"""Telling the importer what it could not tell from a file."""

import re
from datetime import date

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

from console.calculation.model.settings import known_zone
from console.gui.dialogs.form import form_layout
from console.gui.dialogs.running import pairs
from console.gui.widgets.controls import Choice, line, set_role
from console.importing.cells.sheets import Cells, letters, text_of
from console.importing.layouts.canonical import KINDS, ROLES
from console.importing.options import Options

_AUTO = "Automatic"
_WORDS = {
    "date_order": {"Day first": "dmy", "Month first": "mdy", "Year first": "ymd"},
    "decimal": {"Point: 1,234.5": "point", "Comma: 1.234,5": "comma"},
    "date_system": {"1900": "1900", "1904": "1904"},
    "kind": {kind.replace("_", " "): kind for kind in KINDS},
}
_FIELDS = {  # By the flag that a refusal names.
    "--kind": "Kind",
    "--series": "Series",
    "--column": "Value column",
    "--map date": "Date column",
    "--map name": "Name column",
    "--map month": "Month column",
    "--rows": "Only rows",
    "--map": "Other columns",
    "--sheet": "Sheet",
    "--header-row": "Header row",
    "--date-order": "Date order",
    "--decimal": "Decimal mark",
    "--date-system": "Excel dates",
    "--timezone": "Time zone",
    "--allow-future": "Future dates",
    "--for-day": "For the day",
}
_FLAG = re.compile(
    rf"({'|'.join(_FIELDS)})(?:=LETTER| dmy or mdy(?:, or ymd)?| point or comma|"
    rf"[ =]([a-z_]+=[A-Z]+|[A-Z]+(?:=TEXT)?|all|{'|'.join(KINDS)})\b)?"
)


def _field(match: re.Match[str]) -> str:
    answer = (match[2] or "").replace("_", " ") if match[1] == "--kind" else match[2]
    return f"“{_FIELDS[match[1]]}”" + (f" ({answer})" if answer else "")


def as_question(message: str) -> str:
    """A refusal, with the dialog's fields in place of the command's flags."""
    return (
        _FLAG.sub(_field, message)
        .replace("--second-source", "“Second source”")
        .replace("Give “", "Set “")
        .replace("give “", "set “")
    )


class MappingPanel(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._choices = {
            name: Choice(_FIELDS[f"--{name.replace('_', '-')}"], [_AUTO, *words])
            for name, words in _WORDS.items()
        }
        self._columns = {
            role: Choice(f"{role.capitalize()} column", [_AUTO])
            for role in ("value", "date", "name", "month")
        }
        self._lines = {
            "series": line("Series", "As the file says"),
            "rows": line("Only rows", "All, or such as B=Front"),
            "sheet": line("Sheet", "All"),
            "timezone": line("Time zone", "Europe/London"),
            "others": line("Other columns", "period=C; size=F"),
            "for_day": line("For the day", "2026-12-17"),
        }
        self._header, self._future = (
            QSpinBox(maximum=1000),
            QCheckBox("Allow"),
        )
        self._header.setSpecialValueText(_AUTO)
        self._header.setAccessibleName("Header row")
        self._future.setAccessibleName("Future dates")
        widgets: list[QWidget] = [
            *self._choices.values(),
            *self._columns.values(),
            *self._lines.values(),
            self._header,
            self._future,
        ]
        named = {widget.accessibleName(): widget for widget in widgets}
        self._fields = {name: named[name] for name in _FIELDS.values()}
        layout = form_layout(self._fields)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        self.setLayout(layout)
        self.setFixedWidth(self.fontMetrics().height() * 19)
        for choice in (*self._choices.values(), *self._columns.values()):
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            choice.currentIndexChanged.connect(self.edited)
        for text in self._lines.values():
            text.textEdited.connect(self.edited)
        self._header.valueChanged.connect(self.edited)
        self._future.toggled.connect(self.edited)

    def offer_columns(self, sample: Cells | None) -> None:
        names = []
        for at in range(min(sample.shape[1], 200)) if sample is not None else ():
            texts = (
                [text for text in map(text_of, sample[:, at]) if text] if sample is not None else []
            )
            names.append(f"{letters(at)}: {', '.join(texts[:3])[:36]}")
        for choice in self._columns.values():
            with QSignalBlocker(choice):
                chosen = choice.currentIndex()
                choice.offer([_AUTO, *names])
                choice.setCurrentIndex(min(chosen, choice.count() - 1))

    def point_out(self, messages: list[str]) -> None:
        asked = {_FIELDS[flag] for message in messages for flag, _ in _FLAG.findall(message)}
        for name, widget in self._fields.items():
            set_role(widget, "asked" if name in asked else "")

    def options(self) -> Options:
        """Raises ValueError for what cannot be an option."""
        words = {
            name: _WORDS[name].get(choice.currentText(), "")
            for name, choice in self._choices.items()
        }
        texts = {name: text.text().strip() for name, text in self._lines.items()}
        roles = {
            r: letters(c.currentIndex() - 1)
            for r, c in self._columns.items()
            if c.currentIndex() > 0
        }
        for pair in pairs(texts["others"]):
            role, _, header = (part.strip() for part in pair.partition("="))
            if role not in ROLES or not header:
                raise ValueError(
                    f"Other columns takes a role and a column. The roles are {', '.join(ROLES)}."
                )
            roles[role] = header
        try:
            zone = texts["timezone"] and known_zone(texts["timezone"])
        except ValueError as error:
            raise ValueError(f"{texts['timezone']!r} {error}.") from None
        try:
            day = date.fromisoformat(texts["for_day"]) if texts["for_day"] else None
        except ValueError:
            raise ValueError(f"{texts['for_day']!r} is no date. Write it as 2026-12-17.") from None
        return Options(
            *(words["kind"], texts["series"], roles.pop("value", ""), texts["sheet"]),
            *(words["date_order"], words["date_system"], words["decimal"], zone),
            self._header.value(),
            roles,
            self._future.isChecked(),
            for_day=day,
            rows=texts["rows"],
        )
