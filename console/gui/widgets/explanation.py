"""An explanation: a tree from the level down to each input's file and row, and the day's tables."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from console.gui import theme
from console.gui.widgets.controls import column, label, panel, show_text, tooltip
from console.gui.widgets.table_model import displayed
from console.gui.widgets.tabs import TableTabs
from console.operations.runs.explaining import Explained, Line

_OPEN_LINES = 22  # The tree opens as deep as it can without getting longer than this.
_PLACE = Qt.ItemDataRole.UserRole


def tree_widget(name: str, headings: list[str]) -> QTreeWidget:
    tree = QTreeWidget()
    tree.setAccessibleName(name)
    tree.setHeaderLabels(headings)
    tree.setUniformRowHeights(True)
    tree.setAlternatingRowColors(True)
    tree.setIndentation(14)
    tree.setHorizontalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
    return tree


class ExplanationView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tree = tree_widget("Explanation", ["Step", "Value", "§", "Formula or source"])
        self.tree.header().setMinimumSectionSize(20)
        self._lines: list[Line] = []
        self._detail, self._notes = label("", "info", wrap=True), label("", "warn", wrap=True)
        self.tabs = TableTabs(panel(column(self.tree, self._detail, grow=self.tree)), "Steps")
        self.setLayout(column(self.tabs, self._notes, grow=self.tabs))
        self.tree.itemExpanded.connect(self._expanded)
        self.tree.currentItemChanged.connect(self._spell_out)
        self.show_explained(None)

    def show_explained(self, explained: Explained | None) -> None:
        self.tree.clear()
        self._lines = explained.lines if explained else []
        self.tabs.show_tables(explained.tables if explained else {})
        show_text(self._notes, " ".join(explained.notes) if explained else "")
        self._detail.hide()
        if explained:
            root = self._item(0)
            self.tree.addTopLevelItem(root)
            font = root.font(0)
            font.setBold(True)
            for at in (0, 1):
                root.setFont(at, font)
            self._open(root)
            self.tree.setCurrentItem(root)

    def _open(self, root: QTreeWidgetItem) -> None:
        shown, level = 1, [root]
        while level:
            below = sum(len(self._children(item.data(0, _PLACE))) for item in level)
            if shown + below > _OPEN_LINES and shown > 3:
                return
            shown += below
            for item in level:
                item.setExpanded(True)
            level = [
                child
                for item in level
                for at in range(item.childCount())
                if (child := item.child(at))
            ]

    def _children(self, place: int) -> list[int]:
        depth, found = self._lines[place].depth, []
        for at in range(place + 1, len(self._lines)):
            if self._lines[at].depth <= depth:
                break
            found += [at] * (self._lines[at].depth == depth + 1)
        return found

    def _item(self, place: int) -> QTreeWidgetItem:
        """Its children are made when it is opened: a rebalancing day has thousands of steps."""
        line = self._lines[place]
        how = "; ".join(filter(None, (line.step.working(), displayed(line.origin))))
        item = QTreeWidgetItem([line.step.title, line.step.shown, line.step.section, how])
        item.setData(0, _PLACE, place)
        item.setToolTip(3, tooltip(how))
        for at in (2, 3):
            item.setForeground(at, theme.colour("muted"))
        if line.source and line.source.origin != "import":
            item.setForeground(3, theme.colour("warn"))
        if self._lines[place + 1 : place + 2] and self._lines[place + 1].depth > line.depth:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return item

    def _expanded(self, item: QTreeWidgetItem) -> None:
        if not item.childCount():
            item.addChildren([self._item(at) for at in self._children(item.data(0, _PLACE))])
        for at in range(3):
            self.tree.resizeColumnToContents(at)

    def _spell_out(self, item: QTreeWidgetItem | None) -> None:
        lines = (
            (" = ".join(filter(None, (item.text(0), item.text(1)))), item.text(3)) if item else ()
        )
        show_text(self._detail, "\n".join(filter(None, lines)))
