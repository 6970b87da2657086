"""Indices: each definition, how its rulebook is read, its tree, and its versions."""

from datetime import date

from PySide6.QtWidgets import QTabWidget, QTreeWidgetItem

from console.calculation.definition import Definition
from console.calculation.families.family import Part
from console.gui.desk import Desk
from console.gui.dialogs import defining
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import button, column, label, menu_button, panel, split
from console.gui.widgets.explanation import tree_widget
from console.gui.widgets.manual import ManualView
from console.gui.widgets.readings import ReadingsView
from console.gui.widgets.table import TableView
from console.operations.in_force import indices
from console.operations.in_force.basis import bound
from console.operations.indices import definitions
from console.operations.runs import runs
from console.operations.types import Workspace
from console.tables import Table

_TREE_TAB = 3


class IndicesScreen(Screen):
    title = "Indices"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.table, self.settings = (
            TableView("Indices", wide="family", many=False),
            TableView("Settings", wide="value"),
        )
        self.versions = TableView(
            "Versions", "The shipped definition is copied in with the first run.", wide="changes"
        )
        self.readings = ReadingsView(desk)
        self.page, self.tree = ManualView(), tree_widget("Sub-indices", ["Node", "What it is"])
        self._name, self.tabs = label("", "heading", wrap=True), QTabWidget()
        self.tabs.setAccessibleName("Details")
        for title, widget in {
            "Settings": self.settings,
            "Readings": self.readings,
            "Formulas and switches": self.page,
            "Sub-indices": self.tree,
            "Versions": self.versions,
        }.items():
            self.tabs.addTab(widget, title)
        more = {
            "Define from TOML files…": lambda: defining.from_files(self, desk),
            "Take over from a state…": lambda: defining.take_over(
                self, desk, self.table.current().id
            ),
            "Terminate…": lambda: defining.terminate(self, desk, self.table.current().id),
        }
        self._changes = [
            menu_button("More", more),
            button("Change…", lambda: defining.edit(self, desk, self.table.current(), new=False)),
            button(
                "New from this…",
                lambda: defining.edit(self, desk, self.table.current(), new=True),
                "primary",
            ),
        ]
        body = split(
            "indices",
            self.table,
            panel(column(self._name, self.tabs, grow=self.tabs)),
            26,
            across=True,
        )
        self.arrange([self.table.filter_box()], [*self._changes], body, grow=body)
        self.table.picked.connect(self._pick)
        self.tree.itemActivated.connect(self._chart)

    def refresh(self) -> None:
        self.desk.read(self, indices.chosen, self._show)

    def _show(self, found: list[Definition]) -> None:
        rows = [
            (d.id, d.family.replace("_", " ") + ", terminated" * bool(d.end_date)) for d in found
        ]
        self.table.show_table(Table(("index", "family"), rows), found)
        self.table.select_first()

    def _pick(self) -> None:
        chosen: Definition | None = self.table.current()
        for control in self._changes:
            control.setEnabled(chosen is not None and self.desk.may("operator"))
        if chosen is None:
            return
        self._name.setText(chosen.name)
        self.settings.show_table(indices.settings(chosen))
        self.readings.show_index(chosen)
        self.page.show_page(f"families/{chosen.family.replace('_', '-')}.md")

        def read(ws: Workspace) -> tuple[Table, list[Part]]:
            return definitions.versions(ws, chosen.id), bound(ws, chosen).family(
                date.max
            ).structure()

        self.desk.read(self, read, self._show_details, "details")

    def _show_details(self, found: tuple[Table, list[Part]]) -> None:
        self.versions.show_table(found[0])
        self.tree.clear()
        parents = [self.tree.invisibleRootItem()]
        for depth, node, text in found[1]:
            parents[depth + 1 :] = [QTreeWidgetItem(parents[depth], [node, text])]
        self.tree.expandAll()
        self.tree.resizeColumnToContents(0)
        self.tree.expandToDepth(1)
        self.tabs.setTabVisible(_TREE_TAB, bool(found[1]))

    def _chart(self, item: QTreeWidgetItem) -> None:
        index, node = self.table.current().id, item.text(0)
        self.desk.read(
            self,
            lambda ws: runs.choose(ws, index),
            lambda run: self.desk.go("Charts", (run, node)),
            "chart",
        )
