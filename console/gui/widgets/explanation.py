"""An explanation as a tree, from the level down to each input's file and row."""

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from console.calculation.results import Step
from console.gui import theme
from console.gui.widgets.controls import column, label, panel, show_text, tooltip
from console.gui.widgets.table_model import displayed

_OPEN_STEPS = 40  # A larger tree starts folded below its first level.


class ExplanationTree(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Explanation")
        self.setHeaderLabels(["Step", "Value", "Section", "Formula or source"])
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setIndentation(14)
        self.setHorizontalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self._detail = label("", "info", wrap=True)
        self.panel = panel(column(self, self._detail, grow=self))
        self._detail.hide()
        self.itemExpanded.connect(self._fit)
        self.currentItemChanged.connect(self._spell_out)

    def show_step(self, step: Step | None) -> None:
        self.clear()
        if step is None:
            return
        root = self._item(step)
        self.addTopLevelItem(root)
        font = root.font(0)
        font.setBold(True)
        for at in (0, 1):
            root.setFont(at, font)
        self.expandToDepth(0 if _size(step) > _OPEN_STEPS else _OPEN_STEPS)
        self.setCurrentItem(root)
        self._fit()

    def _item(self, step: Step) -> QTreeWidgetItem:
        how = "; ".join(filter(None, (step.formula, displayed(step.source))))
        item = QTreeWidgetItem([step.label, step.value, step.section, how])
        item.setToolTip(3, tooltip(how))
        for at in (2, 3):
            item.setForeground(at, theme.colour("muted"))
        item.addChildren([self._item(inner) for inner in step.steps])
        return item

    def _fit(self) -> None:
        for at in range(3):
            self.resizeColumnToContents(at)

    def _spell_out(self, item: QTreeWidgetItem | None) -> None:
        lines = (
            (" = ".join(filter(None, (item.text(0), item.text(1)))), item.text(3)) if item else ()
        )
        show_text(self._detail, "\n".join(filter(None, lines)))


def _size(step: Step) -> int:
    return 1 + sum(map(_size, step.steps))
