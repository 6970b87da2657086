"""Reading files from end to end."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from console.importing import mappings
from console.importing.columns import Body
from console.importing.header import Header, find_header
from console.importing.layouts import LAYOUTS, TICKS
from console.importing.options import Context, Options, Problem, Saved, UnreadableError
from console.importing.reading import LISTED, Part, Reading, drop_repeats
from console.importing.shapes import Shape, ShapeFinder
from console.importing.sheets import Cells, Sheet, block, grid, in_parts
from console.importing.source import Source, expanded
from console.importing.strip_reader import StripReader
from console.importing.text import Text
from console.importing.values import Values
from console.importing.vocabulary import is_statistic
from console.importing.workbooks import read_workbook
from console.wording import count, listed, suggestion

_NOTES = 8
_SAMPLE_ROWS = 40
_NO_TABLE = (
    "has no table with a column of dates. Give --header-row and --map date=HEADER, or use a header "
    f"such as {','.join(LAYOUTS['settlements'].columns)}."
)


def read_files(
    given: Sequence[Path | Source], options: Options | Sequence[Options], context: Context
) -> Reading:
    """`options` are for all of the files, or one for each."""
    reading = Reading()
    each = [options] * len(given) if isinstance(options, Options) else options
    for item, own in zip(given, each, strict=True):
        name = item.name
        try:
            for file in expanded([item]):
                name = file.name
                source = file if isinstance(file, Source) else Source.of(file)
                reading.sources.append(source)
                _FileReader(source, own, context, reading).read()
        except UnreadableError as error:
            reading.problems.append(Problem(name, "", str(error)))
    for kind in dict.fromkeys(part.kind for part in reading.parts):
        reading.problems += drop_repeats([part for part in reading.parts if part.kind == kind])
    return reading


class _FileReader:
    def __init__(
        self, source: Source, options: Options, context: Context, reading: Reading
    ) -> None:
        self._source, self._options, self._context, self._reading = (
            source,
            options,
            context,
            reading,
        )

    def read(self, *, packed: bool = False) -> None:
        try:
            kind = self._source.format()
            if kind == "zip":
                self._read_archive(packed)
            elif kind == "text":
                self._read_text(Text(self._source))
            else:
                self._read_sheets(read_workbook(self._source, kind))
        except UnreadableError as error:
            self._reading.problems.append(Problem(self._source.name, "", str(error)))

    def _read_archive(self, packed: bool) -> None:
        if packed:
            raise UnreadableError("is an archive inside an archive. Unpack it, and import that.")
        left_out: list[str] = []
        members = 0
        for member in self._source.members(left_out):
            members += 1
            _FileReader(member, self._options, self._context, self._reading).read(packed=True)
        if not members:
            raise UnreadableError("holds no workbook and no text file. Check what was packed.")
        self._note(self._source.name, [f"Left out: {listed(left_out)}."] * bool(left_out))

    def _read_text(self, text: Text) -> None:
        head, label = text.head(), self._source.name
        self._reading.samples[label] = head.cells[:_SAMPLE_ROWS]
        if text.encoding == "cp1252":
            self._note(label, ["It is not UTF-8, and its letters are read as Windows-1252."])
        # Ticks may not fit in memory, so they are told from the first rows alone.
        if (found := self._table(head, label, ticks_only=True)) is not None:
            header, options, shape = found[:3]
            blocks = (block(rows, head.cells.shape[1]) for rows in text.parts())
            self._read_ticks(header, options, shape, blocks, label)
        elif not self._read_sheet(text.sheet(grid(text.parts())), label):
            raise UnreadableError(_NO_TABLE)

    def _read_sheets(self, sheets: list[Sheet]) -> None:
        wanted, found = self._options.sheet, False
        if wanted and wanted.lower() not in (sheet.name.lower() for sheet in sheets):
            raise UnreadableError(
                f"has no sheet {wanted!r}. {suggestion(wanted, (s.name for s in sheets))}"
            )
        for sheet in sheets:
            label = f"{self._source.name} [{sheet.name}]"
            if (wanted and wanted.lower() != sheet.name.lower()) or not (
                sheet.cells[:1000] != ""
            ).any():
                continue
            if sheet.hidden and not wanted:
                self._note(label, ["It is hidden, and is left out."])
                continue
            if is_statistic(sheet.name) and len(sheets) > 1 and not wanted:
                self._note(label, ["By its name it has no closing prices, and is left out."])
                continue
            self._reading.samples[label] = sheet.cells[:_SAMPLE_ROWS]
            try:
                read = self._read_sheet(sheet, label)
            except UnreadableError as error:
                cure = " Or leave it out, with --sheet." * (len(sheets) > 1 and not wanted)
                self._reading.problems.append(Problem(label, "", f"{error}{cure}"))
                read = True
            found |= read
            self._note(label, ["It has no table with dates, and is left out."] * (not read))
        if not found:
            raise UnreadableError(_NO_TABLE)

    def _table(
        self, sheet: Sheet, label: str, *, ticks_only: bool = False
    ) -> tuple[Header, Options, Shape, bool] | None:
        recalled = mappings.recall(sheet, self._source, self._options, self._context)
        options = recalled.options
        header = find_header(sheet, options)
        if header is None or (
            options.sheet and options.sheet.lower() != (sheet.name or options.sheet).lower()
        ):
            return None
        try:
            shape = ShapeFinder(
                header, [sheet.name, self._source.stem], options, self._context
            ).find()
        except UnreadableError:
            if ticks_only:
                return None
            raise
        if ticks_only and shape.strips[0].kind != TICKS:
            return None
        if options != self._options:
            shape.notes.append(f"Read with its saved mapping: {mappings.flags(options)}")
        if mappings.is_worth_saving(self._options, shape):
            answers = Saved(replace(options, allow_future=False), self._source.pattern)
            self._reading.mappings.setdefault(recalled.shape, []).append(answers)
        self._note(label, shape.notes)
        return header, options, shape, recalled.assumed_series

    def _read_sheet(self, sheet: Sheet, label: str) -> bool:
        if (found := self._table(sheet, label)) is None:
            return False
        header, options, shape, assumed = found
        cells = header.sheet.cells
        if shape.strips[0].kind == TICKS:
            self._read_ticks(
                header, options, shape, (cells[part] for part in in_parts(len(cells))), label
            )
            return True
        body = Body(header, cells[header.first :], header.first, label, options)
        readers = [StripReader(body, strip, self._context) for strip in shape.strips]
        read = [pair for reader in readers for pair in reader.read()]
        refused = int(body.refused.sum())
        for kind in dict.fromkeys(kind for kind, _ in read) or [shape.strips[0].kind or "unknown"]:
            values = Values.joined([values for own, values in read if own == kind])
            self._reading.parts.append(Part(label, self._source, kind, values, refused, 0, assumed))
            refused = 0
        if empty := sum(reader.empty for reader in readers):
            body.notes.append(f"Left out, as they have no value: {count(empty, 'cell')}.")
        self._finish(body)
        return True

    def _read_ticks(
        self, header: Header, options: Options, shape: Shape, blocks: Iterable[Cells], label: str
    ) -> None:
        from console.importing.ticks import TickReducer  # It needs pandas, which is slow to import.

        reducer, refused, done = TickReducer(shape.strips[0], self._context), 0, 0
        make = partial(Body, header, label=label)
        for cells in blocks:
            skipped = min(max(header.first - done, 0), len(cells))
            body = make(cells[skipped:], done + skipped, options=options)
            reducer.add(body)
            # The order that one part's dates prove holds for the parts after it.
            options = replace(options, date_order=options.date_order or body.date_order)
            done, refused = done + len(cells), refused + int(body.refused.sum())
            self._finish(body)
            if refused > LISTED:
                break
        self._reading.parts.append(Part(label, self._source, "vwaps", reducer.values(), refused))
        self._note(
            label, [f"Of {count(reducer.ticks, 'tick')}, {reducer.used:,} lie in a VWAP window."]
        )

    def _finish(self, body: Body) -> None:
        self._reading.problems += dict.fromkeys(body.problems)
        if rows := sorted(body.left_out):
            text = body.left_out[rows[0]][:40]
            body.notes.append(
                f"Left out, as no data: row {listed(rows, 4)}, starting with {text!r}."
            )
        self._note(body.label, body.notes)

    def _note(self, label: str, notes: list[str]) -> None:
        distinct = list(dict.fromkeys(notes))
        if len(distinct) > _NOTES:
            distinct[_NOTES - 1 : -1] = [f"{len(distinct) - _NOTES:,} more notes are like these."]
        lines = (f"{label}: {note}" for note in distinct)
        self._reading.notes += [line for line in lines if line not in self._reading.notes[-20:]]
