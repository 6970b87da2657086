"""An index's settings as people read them, and a field of the right kind for each."""

from collections.abc import Callable, Iterable
from datetime import date, time
from typing import Any, Literal, get_args, get_origin

from PySide6.QtCore import QEvent, QObject, Qt, QTime
from PySide6.QtWidgets import QGridLayout, QScrollArea, QTabWidget, QTimeEdit, QWidget

from console.calculation import labels
from console.calculation.definition import Definition
from console.calculation.labels import Label
from console.calculation.model.documents import Document, as_written, flattened, parse_settings
from console.gui.widgets.controls import STRETCH, Choice, DayEdit, button, label, line, panel, row
from console.tables import Table
from console.wording import plain

_TABS = {"parameters": "Parameters", "checks": "Checks", "policy": "Policy"}
_FIELD_WIDTH = 210


def readable(table: Table) -> Table:
    """A table of settings with their labels in the place of their keys. Any other is as it was."""
    if not {"setting", "label"} <= set(table.columns):
        return table
    columns = [name for name in table.columns if name != "label"]
    columns.sort(key=lambda name: name in ("note", "help"))  # The unit follows the values.
    places = [table.columns.index("label" if name == "setting" else name) for name in columns]
    return Table(tuple(columns), [tuple(own[at] for at in places) for own in table.rows])


class SettingsEditor(QTabWidget):
    def __init__(self, definition: Definition, tables: Iterable[str] = _TABS) -> None:
        super().__init__()
        self.setTabBarAutoHide(True)
        self.setAccessibleName("Settings")
        self._family, self._grids = definition.family, {}
        self._readers: dict[str, tuple[Callable[[], object], object]] = {}
        document = definition.document()
        for table in tables:
            title = _TABS[table]
            self._grids[table] = grid = QGridLayout()
            grid.setAlignment(Qt.AlignmentFlag.AlignTop)
            grid.setHorizontalSpacing(10)
            grid.setColumnStretch(3, 1)
            scroll = QScrollArea(widgetResizable=True)
            scroll.setAccessibleName(title)
            scroll.setFrameShape(QScrollArea.Shape.NoFrame)
            scroll.setWidget(panel(grid))
            self.addTab(scroll, title)
            for name, value in flattened(document[table], f"{table}."):
                if value != {}:
                    self._add(name, value)

    def changes(self) -> Document:
        """By dotted names."""
        return {name: new for name, (read, old) in self._readers.items() if (new := read()) != old}

    def adder(self, refuse: Callable[[str], object]) -> QWidget | None:
        """For a setting that one market has of its own, if the family has any."""
        names = {
            labels.label(self._family, name.format("a market")).title: name
            for name in labels.by_market(self._family)
        }
        if not names:
            return None
        which, market = Choice("Setting of a market", list(names)), line("Root", "Root, such as ES")

        def add() -> None:
            root = market.text().strip().upper()
            name = names[which.currentText()].format(root)
            if not root.isalnum():
                refuse("Give the root of one market, such as ES.")
            elif name in self._readers:
                refuse(f"{labels.label(self._family, name).title} is among the parameters already.")
            else:
                self.setCurrentIndex(0)
                field = self._add(name, None)
                # Even a choice that is left as it is offered is a change.
                self._readers[name] = (self._readers[name][0], None)
                field.setFocus()
                for scroll in self.findChildren(QScrollArea):
                    if scroll.isAncestorOf(field):
                        bar = scroll.verticalScrollBar()
                        once = Qt.ConnectionType.SingleShotConnection
                        bar.rangeChanged.connect(lambda _, end, b=bar: b.setValue(end), once)

        return panel(row(which, market, button("Add the setting", add), STRETCH))

    def _add(self, name: str, value: Any) -> QWidget:
        about, grid = labels.label(self._family, name), self._grids[name.partition(".")[0]]
        field, read = _field(about, value)
        field.setFixedWidth(_FIELD_WIDTH)
        field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        field.installEventFilter(self)
        at = grid.rowCount()
        cells = label(about.title), field, label(about.unit), label(about.help, "muted", wrap=True)
        for place, cell in enumerate(cells):
            grid.addWidget(cell, at, place)
        self._readers[name] = read, read()
        return field

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling past a field must not change its value."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False


def _field(about: Label, value: Any) -> tuple[QWidget, Callable[[], object]]:
    if about.kind is date:
        day = DayEdit(about.title, date.fromisoformat(value))
        return day, lambda: str(day.day())
    if about.kind is time:
        hour = QTimeEdit(QTime.fromString(value[:8], "HH:mm:ss"))
        hour.setAccessibleName(about.title)
        hour.setDisplayFormat("HH:mm")
        hour.setButtonSymbols(QTimeEdit.ButtonSymbols.NoButtons)
        return hour, lambda: hour.time().toString("HH:mm:ss")
    if about.kind is bool or get_origin(about.kind) is Literal:
        ways = {_word(way): way for way in get_args(about.kind) or (True, False)}
        choice = Choice(about.title, list(ways), _word(value))
        return choice, lambda: ways[choice.currentText()]
    several = get_origin(about.kind) is tuple
    text = line(about.title, "None" if about.optional else "With commas between" * several)
    text.setText(", ".join(map(as_written, value)) if several else _plain(value))
    text.setCursorPosition(0)

    def read() -> object:
        typed = text.text().strip()
        if not several and (not typed or about.kind is str):
            return typed or None
        return parse_settings([f"value={typed}"], {"value": [] if several else ""})["value"]

    return text, read


def _plain(value: object) -> str:
    return plain(value) if isinstance(value, float) else as_written(value)


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    text = str(value).replace("_", " ")
    return text[:1].upper() + text[1:]
