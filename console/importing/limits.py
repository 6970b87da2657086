"""How much the importer takes, so that a wrong file is refused before it fills the memory."""

from zipfile import ZipFile

from console.importing.problems import UnreadableError

FILE_BYTES = 4 << 30  # Tick files are streamed.
WORKBOOK_BYTES = 1 << 30  # Unpacked.
ROWS = 5_000_000
CELLS = 50_000_000
ARCHIVE_MEMBERS = 10_000


def require_bytes(size: int, limit: int, what: str = "is") -> None:
    if size > limit:
        raise UnreadableError(
            f"{what} {size / (1 << 20):,.0f} MB, and the limit is {limit >> 20:,} MB. Split it."
        )


def require_archive(archive: ZipFile, limit: int) -> None:
    """zipfile never gives more than a member's stated size, so the stated sizes can be trusted."""
    members = archive.infolist()
    if len(members) > ARCHIVE_MEMBERS:
        raise UnreadableError(f"holds more than {ARCHIVE_MEMBERS:,} files, the limit. Split it.")
    require_bytes(sum(member.file_size for member in members), limit, "unpacks to")


def require_grid(rows: int, columns: int) -> None:
    if rows > ROWS or rows * columns > CELLS:
        raise UnreadableError(
            f"has {rows:,} rows or more, of {columns:,} columns. The limits are {ROWS:,} rows and "
            f"{CELLS:,} cells. Split it, or clear stray cells far from the table."
        )


class Allowance:
    """The limits on rows and cells hold for all the sheets that are read of one workbook."""

    def __init__(self) -> None:
        self._rows = self._cells = 0

    def take(self, rows: int, columns: int) -> None:
        require_grid(rows, columns)
        if self._rows + rows > ROWS or self._cells + rows * columns > CELLS:
            raise UnreadableError(
                f"takes the workbook over its limits of {ROWS:,} rows and {CELLS:,} cells, with "
                f"{rows:,} rows of {columns:,} columns. Split it, or read one sheet with --sheet."
            )
        self._rows, self._cells = self._rows + rows, self._cells + rows * columns
