"""A page of the manual."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextBlockFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser

from console.gui import theme
from console.paths import manual


class ManualView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Manual")
        self.setOpenLinks(False)
        self.anchorClicked.connect(self._follow)
        self._page = manual("")

    def show_page(self, page: str) -> None:
        self._open(manual(page))

    def _follow(self, link: QUrl) -> None:
        if (
            link.isRelative()
            and (path := self._page.parent / link.path()).suffix == ".md"
            and path.is_file()
        ):
            self._open(path)

    def _open(self, path: Path) -> None:
        if path == self._page:
            return
        self._page = path
        lines = path.read_text(encoding="utf-8").splitlines()
        document = self.document()
        document.setMarkdown("\n".join(line for line in lines if not line.startswith("![")))
        document.setDocumentMargin(16)
        _space_out(document)
        self.moveCursor(QTextCursor.MoveOperation.Start)


def _space_out(document: QTextDocument) -> None:
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            spacing = QTextBlockFormat()
            spacing.setTopMargin(18)
            spacing.setBottomMargin(6)
            QTextCursor(block).mergeBlockFormat(spacing)
        block = block.next()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            look = frame.format()
            look.setBorder(1)
            look.setBorderBrush(theme.colour("border"))
            look.setBorderCollapse(True)
            look.setCellPadding(5)
            frame.setFormat(look)
